#pragma once

#include <tessera/methods/internal/preconditioned_system.h>
#include <tessera/substructuring/schur_complement.h>

#include <deal.II/lac/solver_control.h>

namespace tessera::internal
{
  /**
   * Iterates from the start @p solution: by conjugate gradients, or by GMRES if
   * the preconditioner is not symmetric.
   */
  IterationResult
  iterate(const PreconditionedSystem &system,
          DistributedVector          &solution,
          const DistributedVector    &rhs,
          dealii::SolverControl      &control,
          StoppingNorm                norm);

  /** The norm of a residual that iterate() stops on. */
  double
  stopping_norm(const PreconditionedSystem &system,
                const DistributedVector    &residual,
                StoppingNorm                norm);

  /** Throws on all ranks unless the set-up is current and the vectors usable.
   */
  void
  check_solver_arguments(const SubassembledMatrix              &matrix,
                         const SchurComplement                 &schur,
                         const dealii::ArrayView<const double> &solution,
                         const dealii::ArrayView<const double> &rhs);
} // namespace tessera::internal
