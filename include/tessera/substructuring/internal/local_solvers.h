#pragma once

#include <tessera/algebra/internal/constrained_inverse.h>
#include <tessera/base/internal/vector_view.h>
#include <tessera/substructuring/internal/substructures.h>

#include <functional>

namespace tessera::internal
{
  /**
   * The sum of weighted Neumann solves, sum_i R_i^T D_i N_i D_i^T R_i, where
   * N_i inverts the i-th Schur complement under constraints. It is made in two
   * steps in the same storage: one generalized inverse serves whatever chooses
   * the constraints, and then becomes the final operator. The substructures
   * must outlive it. All functions are collective.
   */
  class LocalSolvers
  {
  public:
    /** Inverts the Schur complements. */
    explicit LocalSolvers(const Substructures &substructures);

    /** Valid until constrain(). */
    const std::vector<PackedMatrix> &
    generalized_inverses() const
    {
      return matrices;
    }

    using Constraints =
      std::function<std::vector<ConstraintBlock>(unsigned int subdomain)>;

    /** Gets a subdomain's result, with the basis already weighted. */
    using Consumer =
      std::function<void(unsigned int subdomain, ConstrainedInverse &)>;

    /** Both functions run on threads; @p consume may be empty. */
    void
    constrain(const Constraints          &constraints,
              const PerPart<DenseMatrix> &weights,
              const Consumer             &consume = {});

    /** Adds to the local results before they are summed, given the local loads.
     */
    using Addition =
      std::function<void(SubdomainVectors &dst, const SubdomainVectors &src)>;

    void
    vmult(DistributedVector       &dst,
          const DistributedVector &src,
          const Addition          &add = {}) const;

  private:
    const Substructures      &substructures;
    Arena                     arena;
    std::vector<PackedMatrix> matrices;
    mutable SubdomainVectors  local_src;
    mutable SubdomainVectors  local_dst;
  };
} // namespace tessera::internal
