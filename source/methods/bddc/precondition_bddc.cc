#include <tessera/algebra/internal/blas.h>
#include <tessera/algebra/internal/factorizations.h>
#include <tessera/algebra/internal/semidefinite.h>
#include <tessera/base/internal/errors.h>
#include <tessera/base/internal/threads.h>
#include <tessera/methods/bddc/internal/primal_space.h>
#include <tessera/methods/bddc/precondition_bddc.h>
#include <tessera/substructuring/internal/coarse_problem.h>
#include <tessera/substructuring/internal/partition_of_unity.h>

namespace tessera
{
  using namespace internal;

  struct PreconditionBDDC::Operators
  {
    Operators(const Substructures &substructures, const AdditionalData &data);

    Arena arena;

    /** D_i N_i D_i^T. */
    std::vector<PackedMatrix> local_inverses;

    /** D_i Phi_i. */
    std::vector<MatrixView> coarse_bases;

    std::unique_ptr<const CoarseProblem> coarse_problem;
    Statistics                           statistics;

    SubdomainVectors local_src;
    SubdomainVectors local_dst;
    SubdomainVectors coarse_values;
  };


  PreconditionBDDC::Operators::Operators(const Substructures  &substructures,
                                         const AdditionalData &data)
    : local_inverses(substructures.subdomains.size())
    , coarse_bases(substructures.subdomains.size())
    , local_src(substructures.interface.restriction->create_vectors())
    , local_dst(substructures.interface.restriction->create_vectors())
  {
    const Interface &interface          = substructures.interface;
    const auto       for_each_subdomain = [&](const auto &work) {
      fail_together(interface.communicator,
                    [&] { parallel_for(local_inverses.size(), work); });
    };

    auto weights =
      partition_of_unity(substructures, data.weights, data.weight_exponent);

    // One generalized inverse serves the eigenproblems and the local solves.
    // It lies where the final operator will.
    for_each_subdomain([&](const unsigned int s) {
      const Substructure &subdomain = substructures.subdomains[s];
      DenseMatrix         S = subdomain.schur_complement.lower_triangle();
      pin_kernel(S, subdomain.kernel, subdomain.stiffness);
      local_inverses[s] = PackedMatrix(S.n_rows(), arena);
      local_inverses[s].assign(inverse(std::move(S)));
    });

    const PrimalSpace primal(
      substructures, weights, local_inverses, data.constraints, data.threshold);

    std::vector<DenseMatrix> coarse_matrices(local_inverses.size());
    for_each_subdomain([&](const unsigned int s) {
      const LocalInterface &parts = interface.subdomains[s];
      ConstrainedInverse    local(local_inverses[s],
                               substructures.subdomains[s].kernel,
                               primal.constraints(parts, s));
      apply_weights_symmetrically(parts, weights[s], local.inverse);
      apply_weights(parts, weights[s], local.basis);
      weights[s].clear();
      local_inverses[s].assign(local.inverse);
      coarse_bases[s]    = copy_to_arena(local.basis, arena);
      coarse_matrices[s] = std::move(local.basis_energy);
    });

    coarse_problem = std::make_unique<CoarseProblem>(*substructures.layout,
                                                     primal.locally_owned,
                                                     primal.unknowns,
                                                     coarse_matrices);
    coarse_values  = coarse_problem->create_vectors();
    statistics     = {coarse_problem->size(), primal.n_added_for_regularity};
  }


  PreconditionBDDC::PreconditionBDDC() = default;

  PreconditionBDDC::~PreconditionBDDC() = default;


  void
  PreconditionBDDC::initialize(const SubassembledMatrix &matrix,
                               const AdditionalData     &data)
  {
    if (!(data.threshold >= 1))
      reject("The threshold of BDDC bounds a condition number, so it must be "
             "at least 1, not ",
             data.threshold,
             ".");

    operators.reset();
    initialize_schur_complement(matrix);
    operators =
      std::make_unique<Operators>(schur_complement().substructures(), data);
  }


  void
  PreconditionBDDC::initialize(const SubassembledMatrix &matrix)
  {
    initialize(matrix, AdditionalData());
  }


  PreconditionBDDC::Operators &
  PreconditionBDDC::initialized_operators() const
  {
    if (!operators)
      reject("The preconditioner is not set up. Call initialize() first.");
    return *operators;
  }


  void
  PreconditionBDDC::vmult_interface(InterfaceVector       &dst,
                                    const InterfaceVector &src) const
  {
    Operators         &m = initialized_operators();
    const Restriction &restriction =
      *schur_complement().substructures().interface.restriction;

    restriction.gather(read_view(src), m.local_src);
    parallel_for(m.local_src.size(), [&](const unsigned int s) {
      m.local_inverses[s].vmult(m.local_dst[s].begin(), m.local_src[s].begin());
      std::fill(m.coarse_values[s].begin(), m.coarse_values[s].end(), 0.);
      add_product(1,
                  m.coarse_bases[s],
                  Op::transposed,
                  m.local_src[s].begin(),
                  m.coarse_values[s].begin());
    });
    m.coarse_problem->solve(m.coarse_values);
    parallel_for(m.local_src.size(), [&](const unsigned int s) {
      add_product(1,
                  m.coarse_bases[s],
                  Op::plain,
                  m.coarse_values[s].begin(),
                  m.local_dst[s].begin());
    });
    restriction.sum(m.local_dst, write_view(dst));
  }


  const PreconditionBDDC::Statistics &
  PreconditionBDDC::statistics() const
  {
    return initialized_operators().statistics;
  }
} // namespace tessera
