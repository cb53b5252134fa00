#pragma once

#include <tessera/base/internal/vector_view.h>
#include <tessera/methods/iteration.h>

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

    bool is_symmetric = true;

    /**
     * Given if both are only semidefinite: a projection onto the range of the
     * matrix. It rids a residual of the rounding that no step could remove.
     */
    std::function<void(DistributedVector &)> project_to_range = nullptr;
  };

  struct IterationResult
  {
    bool converged = false;

    /** Whether it was given up because rounding allows no more progress. */
    bool stagnated = false;

    /** The Lanczos estimate, if conjugate gradients took a step. */
    std::optional<Spectrum> spectrum;
  };

  /**
   * A seeded load that is the same on any number of ranks. @p diagonal, roughly
   * that of the matrix, scales it so that stiff and soft regions are excited
   * alike.
   */
  DistributedVector
  random_load(const DistributedVector &diagonal);
} // namespace tessera::internal
