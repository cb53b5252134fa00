#pragma once

#include <tessera/methods/bddc/precondition_bddc.h>

#include "methods/bddc/primal_space.h"
#include "substructuring/coarse/coarse_problem.h"

namespace tessera::internal
{
  /**
   * Solves the partially assembled problem, whose functions are continuous in
   * the primal constraints only. Its inverse is N + Phi K^-1 Phi^T in the
   * notation of PreconditionBDDC, so a solve costs one constrained solve in
   * each subdomain and one coarse solve. BDDC and FETI-DP both use it. The
   * substructures must outlive it. All functions are collective.
   */
  class PrimalSolver
  {
  public:
    /**
     * BDDC's preconditioner. It applies the weights D on both sides, and makes
     * negative energies positive.
     */
    PrimalSolver(const Substructures                    &substructures,
                 const PreconditionBDDC::AdditionalData &data);

    /**
     * FETI-DP's solver, which is exact. The @p weights and the result of
     * schur_blocks_for() serve to choose adaptive constraints.
     */
    PrimalSolver(const Substructures                    &substructures,
                 const PreconditionBDDC::AdditionalData &data,
                 const PartitionOfUnity                 &weights,
                 const ClassBlocks                      *schur_blocks);

    void
    solve(SubdomainVectors &dst, const SubdomainVectors &src) const;

    /** Overwrites the loads, of which each subdomain has @p n_loads columns. */
    void
    solve(const SubdomainViews &X, unsigned int n_loads) const;

    /** Whether a part has fewer constraints than unknowns. */
    PerPart<bool> can_jump;

    Statistics statistics;

    LocalSolvers local_solvers;

    /** In bytes, on this rank. */
    std::size_t
    memory_consumption() const;

  private:
    /** Imposes the constraints, and returns the parts of the coarse matrix. */
    std::vector<CoarseProblem::Element>
    constrain(const Substructures                    &substructures,
              const PrimalSpace                      &primal,
              std::shared_ptr<const PartitionOfUnity> weights);

    void
    set_up_coarse_problem(const Substructures                    &substructures,
                          const PrimalSpace                      &primal,
                          std::vector<CoarseProblem::Element>     elements,
                          const PreconditionBDDC::AdditionalData &data);

    std::unique_ptr<const CoarseProblem> coarse_problem;

    /** The coarse values that the local solves leave to be added. */
    mutable std::vector<DenseMatrix> local_coarse_values;
  };


} // namespace tessera::internal
