#pragma once

#include <deque>

#include "methods/krylov/preconditioned_system.h"

namespace tessera::internal
{
  /**
   * A space W of earlier solutions of one matrix A, with W^T A W = I. The best
   * correction of a guess from it, in the energy norm, is W W^T r for the
   * residual r. It stores one vector for each solution. All
   * functions are collective.
   */
  class RecycledSolutions
  {
  public:
    RecycledSolutions(unsigned int capacity, std::uint64_t matrix_revision);

    /** Adds W W^T r to the @p solution. Returns whether there is a space yet.
     */
    bool
    correct(DistributedVector       &solution,
            const DistributedVector &residual) const;

    /** Costs two products. A full space starts anew with this solution. */
    void
    add(DistributedVector                     solution,
        const PreconditionedSystem::Operator &matrix);

    const std::uint64_t matrix_revision;

  private:
    const unsigned int            capacity;
    std::deque<DistributedVector> basis;
  };
} // namespace tessera::internal
