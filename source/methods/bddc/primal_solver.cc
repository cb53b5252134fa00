#include "methods/bddc/primal_solver.h"

#include "base/errors.h"
#include "methods/bddc/coarse_levels.h"

namespace tessera::internal
{
  PrimalSolver::PrimalSolver(const Substructures &substructures,
                             const PreconditionBDDC::AdditionalData &data)
    : local_solvers(substructures, LocalSolvers::Purpose::preconditioner)
  {
    // Each large array is freed before the next step allocates.
    auto schur_blocks = schur_blocks_for(substructures, data.constraints);
    auto weights =
      std::make_shared<const PartitionOfUnity>(substructures,
                                               data.weights,
                                               data.weight_exponent,
                                               local_solvers.may_round,
                                               schur_blocks.get());
    const PrimalSpace primal(substructures,
                             *weights,
                             local_solvers,
                             data.constraints,
                             data.threshold,
                             schur_blocks.get());
    schur_blocks.reset();

    auto elements = constrain(substructures, primal, std::move(weights));
    set_up_coarse_problem(substructures, primal, std::move(elements), data);
  }


  PrimalSolver::PrimalSolver(const Substructures &substructures,
                             const PreconditionBDDC::AdditionalData &data,
                             const PartitionOfUnity                 &weights,
                             const ClassBlocks *const schur_blocks)
    : local_solvers(substructures, LocalSolvers::Purpose::solver)
  {
    const PrimalSpace primal(substructures,
                             weights,
                             local_solvers,
                             data.constraints,
                             data.threshold,
                             schur_blocks);
    set_up_coarse_problem(
      substructures, primal, constrain(substructures, primal, nullptr), data);
  }


  std::vector<CoarseProblem::Element>
  PrimalSolver::constrain(const Substructures                    &substructures,
                          const PrimalSpace                      &primal,
                          std::shared_ptr<const PartitionOfUnity> weights)
  {
    const auto found_vectors = weights ? LocalSolvers::FoundVectors::positive :
                                         LocalSolvers::FoundVectors::exact;
    can_jump.resize(substructures.subdomains.size());
    local_coarse_values.resize(can_jump.size());
    std::vector<CoarseProblem::Element> elements(can_jump.size());
    local_solvers.constrain(
      [&](const unsigned int s) {
        const LocalInterface &interface = substructures.interface.subdomains[s];
        for (unsigned int p = 0; p < interface.parts.size(); ++p)
          can_jump[s].push_back(!primal.fixes_class(s, p));
        return primal.constraints(interface, s);
      },
      std::move(weights),
      found_vectors,
      [&](const unsigned int s, ConstrainedInverse &local) {
        const LocalInterface &interface = substructures.interface.subdomains[s];
        const DenseMatrix     modes =
          select_rows(from_columns(substructures.layout->subdomains()[s].modes),
                      interface.unknowns);
        elements[s] = {primal.unknowns[s],
                       std::move(local.basis_energy),
                       transposed(
                         evaluate(primal.constraints(interface, s), modes)),
                       substructures.subdomains[s].kernel_combinations};
      });
    return elements;
  }


  void
  PrimalSolver::set_up_coarse_problem(
    const Substructures                    &substructures,
    const PrimalSpace                      &primal,
    std::vector<CoarseProblem::Element>     elements,
    const PreconditionBDDC::AdditionalData &data)
  {
    coarse_problem = std::make_unique<CoarseProblem>(
      *substructures.layout,
      primal.locally_owned,
      std::move(elements),
      [&](const SubassembledMatrix &matrix) {
        return invert_coarse_matrix(
          matrix, data, statistics.coarse_unknowns_by_level);
      });
    statistics.n_subdomains      = substructures.layout->n_global_subdomains();
    statistics.n_coarse_unknowns = coarse_problem->size();
    statistics.n_added_for_regularity = primal.n_added_for_regularity;
    statistics.adaptive_constraints   = primal.n_adaptive;
  }

  void
  PrimalSolver::solve(SubdomainVectors &dst, const SubdomainVectors &src) const
  {
    for (unsigned int s = 0; s < dst.size(); ++s)
      std::copy(src[s].begin(), src[s].end(), dst[s].begin());
    solve(views_of(dst), 1);
  }


  void
  PrimalSolver::solve(const SubdomainViews &X, const unsigned int n_loads) const
  {
    const std::vector<CompactMatrix> &bases = local_solvers.coarse_bases();
    coarse_problem->solve(
      n_loads,
      [&](const unsigned int s, const MatrixView loads) {
        bases[s].add_product_to(loads, Op::transposed, X[s]);
        DenseMatrix &values = local_coarse_values[s];
        if (values.n_columns() != n_loads)
          values = DenseMatrix(loads.n_rows, n_loads);
        local_solvers.solve_without_basis(s, X[s], loads, values);
      },
      [&](const unsigned int s, const MatrixView solution) {
        DenseMatrix values(solution);
        values.add(1, local_coarse_values[s]);
        bases[s].add_product_to(X[s], Op::plain, values);
      });
  }


  std::size_t
  PrimalSolver::memory_consumption() const
  {
    return local_solvers.memory_consumption() +
           coarse_problem->memory_consumption();
  }
} // namespace tessera::internal
