#pragma once


#include <deal.II/lac/solver_control.h>

#include "methods/krylov/preconditioned_system.h"


namespace tessera::internal
{
  /**
   * Conjugate gradients with @p solution as the initial guess. deal.II's
   * SolverCG is not used, because it can stop on the l2 norm only. Throws
   * ExcBreakdown if an operator turns out not to be positive definite.
   */
  IterationResult
  conjugate_gradient(const PreconditionedSystem &system,
                     DistributedVector          &solution,
                     const DistributedVector    &rhs,
                     dealii::SolverControl      &control,
                     StoppingNorm                norm);

  /**
   * The same for several loads. Their iterations are independent, but take each
   * step together, so that the operators are applied to all at once. A load
   * that has reached its goal stops. The control sees the value of the load
   * that is furthest from its own goal.
   */
  std::vector<IterationResult>
  conjugate_gradient(const PreconditionedSystem &system,
                     const VectorList           &solutions,
                     const ConstVectorList      &loads,
                     dealii::SolverControl      &control,
                     StoppingNorm                norm);

  /**
   * The extreme eigenvalues to 0.1 %, by the Lanczos method with
   * random_load(diagonal) as the initial vector.
   */
  std::optional<Spectrum>
  converged_spectrum(const PreconditionedSystem &system,
                     const DistributedVector    &diagonal);
} // namespace tessera::internal
