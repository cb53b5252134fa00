
#include <tessera/base/internal/errors.h>
#include <tessera/methods/bddc/internal/primal_space.h>
#include <tessera/methods/bddc/precondition_bddc.h>
#include <tessera/substructuring/internal/coarse_problem.h>
#include <tessera/substructuring/internal/local_solvers.h>
#include <tessera/substructuring/internal/partition_of_unity.h>

namespace tessera
{
  using namespace internal;

  struct PreconditionBDDC::Operators
  {
    Operators(const Substructures &substructures, const AdditionalData &data);


    LocalSolvers local_solvers;

    /** D_i Phi_i. */
    std::vector<MatrixView> coarse_bases;
    Arena                   arena;

    std::unique_ptr<const CoarseProblem> coarse_problem;

    Statistics statistics;
  };


  PreconditionBDDC::Operators::Operators(const Substructures  &substructures,
                                         const AdditionalData &data)
    : local_solvers(substructures)
    , coarse_bases(substructures.subdomains.size())
  {
    auto weights =
      partition_of_unity(substructures, data.weights, data.weight_exponent);
    const PrimalSpace primal(substructures,
                             weights,
                             local_solvers.generalized_inverses(),
                             data.constraints,
                             data.threshold);

    std::vector<DenseMatrix> coarse_matrices(coarse_bases.size());
    local_solvers.constrain(
      [&](const unsigned int s) {
        return primal.constraints(substructures.interface.subdomains[s], s);
      },
      weights,
      [&](const unsigned int s, ConstrainedInverse &local) {
        coarse_bases[s]    = copy_to_arena(local.basis, arena);
        coarse_matrices[s] = std::move(local.basis_energy);
      });
    weights.clear();

    coarse_problem = std::make_unique<CoarseProblem>(*substructures.layout,
                                                     primal.locally_owned,
                                                     primal.unknowns,
                                                     coarse_matrices);

    statistics = {coarse_problem->size(), primal.n_added_for_regularity};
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


  void
  PreconditionBDDC::vmult_interface(InterfaceVector       &dst,
                                    const InterfaceVector &src) const
  {
    Operators &parts = initialized(operators);
    parts.local_solvers.vmult(
      dst, src, [&](auto &local_dst, const auto &local_src) {
        parts.coarse_problem->add_correction(
          parts.coarse_bases, local_dst, local_src);
      });
  }


  const PreconditionBDDC::Statistics &
  PreconditionBDDC::statistics() const
  {
    return initialized(operators).statistics;
  }
} // namespace tessera
