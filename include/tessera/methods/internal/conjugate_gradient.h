#pragma once

#include <tessera/base/internal/vector_view.h>
#include <tessera/methods/iteration.h>

#include <deal.II/lac/solver_control.h>

#include <functional>
#include <optional>

namespace tessera::internal
{
  /** A symmetric positive definite operator, and its preconditioner. */
  struct PreconditionedSystem
  {
    using Operator =
      std::function<void(DistributedVector &, const DistributedVector &)>;

    Operator matrix;
    Operator preconditioner;
  };

  struct IterationResult
  {
    bool converged = false;

    /** Whether it was given up because rounding allows no more progress. */
    bool stagnated = false;

    /** The Lanczos estimate, if there was at least one step. */
    std::optional<Spectrum> spectrum;
  };

  /**
   * Conjugate gradients from the start @p solution. deal.II's SolverCG does not
   * serve here, because it can stop on the l2 norm only. Throws ExcBreakdown if
   * an operator turns out not to be positive definite.
   */
  IterationResult
  conjugate_gradient(const PreconditionedSystem &system,
                     DistributedVector          &solution,
                     const DistributedVector    &rhs,
                     dealii::SolverControl      &control,
                     StoppingNorm                norm);

  /**
   * The extreme eigenvalues to 0.1 %, by the Lanczos method from a seeded
   * random load. @p diagonal, roughly that of the matrix, scales the load so
   * that stiff and soft regions are excited alike.
   */
  std::optional<Spectrum>
  converged_spectrum(const PreconditionedSystem &system,
                     const DistributedVector    &diagonal);
} // namespace tessera::internal
