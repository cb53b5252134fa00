#pragma once

// Estimates of the error that rounding, in the matrix entries and in the
// factorizations, causes in a solution. All errors are in the maximum norm,
// relative to the solution's. All functions are collective.

#include <tessera/substructuring/subassembled_matrix.h>

#include "methods/krylov/preconditioned_system.h"

namespace tessera::internal
{
  /** A solution whose rounding error is above this is refused. */
  constexpr double largest_rounding_error = 0.03;

  /**
   * The effect of an error of one unit in the last place of every diagonal
   * entry, all of one sign: epsilon times an estimate of Skeel's condition
   * number [Skeel 1979]. It is computed as epsilon ||M diag(A)||, with one
   * application of the @p preconditioner M, which acts on the whole system, and
   * it holds for every load.
   */
  double
  rounding_bound(const SubassembledMatrix             &matrix,
                 const PreconditionedSystem::Operator &preconditioner);

  /**
   * Solves the whole system from a zero initial guess, to the control's
   * tolerance. If @p is_residual, the load is the true residual of the solution
   * being checked. This function must then first subtract the iteration's own
   * last residual, since it is due to the tolerance and not to rounding.
   */
  using RoughSolve = std::function<void(DistributedVector       &solution,
                                        const DistributedVector &load,
                                        bool                     is_residual,
                                        dealii::ReductionControl &)>;

  /**
   * Returns the @p bound if that is small. Otherwise returns the error,
   * measured by an approximate solve with the accurate_residual() as the
   * right-hand side; if that solve does not converge, at least the bound.
   * Throws ExcBreakdown if it is above largest_rounding_error, and names the
   * unknown that matters most.
   *
   * The last iterate of a solve that has not converged is checked too if the
   * bound exceeds largest_rounding_error. Unless that check throws, such a
   * solve gets no estimate.
   */
  std::optional<double>
  check_rounding(const SubassembledMatrix              &matrix,
                 const dealii::ArrayView<const double> &solution,
                 const dealii::ArrayView<const double> &rhs,
                 bool                                   has_converged,
                 double                                 bound,
                 const RoughSolve                      &solve);

  /**
   * Calls rounding_bound() and check_rounding(), after an iteration on the
   * whole @p system.
   */
  std::optional<double>
  check_rounding(const SubassembledMatrix   &matrix,
                 const PreconditionedSystem &system,
                 const DistributedVector    &solution,
                 const DistributedVector    &rhs,
                 const IterationResult      &result);
} // namespace tessera::internal
