#pragma once

#include <tessera/base/internal/vector_view.h>
#include <tessera/methods/iteration.h>

#include <functional>
#include <optional>

#include "methods/krylov/stopping_rule.h"

namespace tessera::internal
{
  /** A symmetric positive definite operator, and its preconditioner. */
  struct PreconditionedSystem
  {
    using Operator =
      std::function<void(DistributedVector &, const DistributedVector &)>;

    Operator matrix;
    Operator preconditioner;

    bool is_symmetric = true;

    /**
     * A projection onto the range of the matrix, set if the operators are only
     * semidefinite. It removes rounding errors from a residual that no
     * iteration could reduce.
     */
    std::function<void(DistributedVector &)> project_to_range = nullptr;

    /** For a dual system: the l2 norm of the residual of the original one. */
    StoppingRule::Norm original_residual_norm = nullptr;

    /** For a dual system: an upper bound on the energy norm of the original
     * one's initial error, from the current iterate. */
    StoppingRule::Norm initial_error = nullptr;

    /** The two operators on several vectors at once, if that is faster. */
    BlockOperator block_matrix = nullptr, block_preconditioner = nullptr;

    /**
     * May correct the initial guess from its residual, and returns whether it
     * did. A relative tolerance still refers to the residual before.
     */
    std::function<bool(DistributedVector &, const DistributedVector &)>
      correct_guess = nullptr;
  };

  struct IterationResult
  {
    bool converged = false;

    /**
     * Whether the iteration stopped because rounding errors allow no more
     * progress.
     */
    bool stagnated = false;

    /** The Lanczos estimate, if conjugate gradients took a step. */
    std::optional<Spectrum> spectrum;

    /**
     * The last residual. That of conjugate gradients is updated recursively, so
     * it does not show their rounding errors.
     */
    DistributedVector residual;

    /** The rule that turned residuals into the values for the SolverControl. */
    StoppingRule stopping_rule;

    /** The result of check_rounding(), once a solver has called it. */
    std::optional<double> rounding_error;
  };

  /**
   * The factor by which the preconditioner can underestimate the inverse. It is
   * large without a good coarse space.
   */
  inline double
  inverse_underestimate(const IterationResult &result)
  {
    return result.spectrum ? std::max(1., 1 / result.spectrum->lambda_min) : 1;
  }

  /**
   * A pseudorandom right-hand side that is the same on any number of ranks. It
   * is scaled by the square root of @p diagonal, which approximates that of the
   * matrix, so that regions of large and small coefficient count alike.
   */
  DistributedVector
  random_load(const DistributedVector &diagonal);
} // namespace tessera::internal
