#pragma once

#include <tessera/methods/combination.h>
#include <tessera/methods/internal/conjugate_gradient.h>

namespace tessera::internal
{
  /** A matrix with a coarse and a local solver, in a Combination. */
  struct TwoLevel
  {
    using Operator = PreconditionedSystem::Operator;

    void
    vmult(DistributedVector &dst, const DistributedVector &src) const
    {
      if (combination == Combination::additive)
        {
          correction.reinit(src, true);
          local(dst, src);
          coarse(correction, src);
          dst.add(coarse_factor, correction);
          return;
        }
      coarse(dst, src);
      correct(local, dst, src);
      correct(coarse, dst, src);
    }

    /** x += solver (b - A x). */
    void
    correct(const Operator          &solver,
            DistributedVector       &x,
            const DistributedVector &b) const
    {
      residual.reinit(b, true);
      correction.reinit(b, true);
      matrix(residual, x);
      residual.sadd(-1, 1, b);
      solver(correction, residual);
      x += correction;
    }

    Operator    matrix;
    Operator    coarse;
    Operator    local;
    Combination combination = Combination::hybrid;

    /** On the coarse term of the additive combination. */
    double coarse_factor = 1;

    mutable DistributedVector residual;
    mutable DistributedVector correction;
  };
} // namespace tessera::internal
