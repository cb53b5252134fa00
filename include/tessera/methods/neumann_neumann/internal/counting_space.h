#pragma once

#include <tessera/substructuring/internal/coarse_problem.h>
#include <tessera/substructuring/internal/substructures.h>

namespace tessera::internal
{
  /**
   * The coarse space with one function for each chosen subdomain, theta_i =
   * R_i^T D_i 1, and its Galerkin solve Theta (Theta^T S Theta)^-1 Theta^T. The
   * substructures must outlive it. All functions are collective.
   */
  class CountingSpace
  {
  public:
    /** S is the Schur complement of the @p substructures. */
    CountingSpace(const Substructures        &substructures,
                  const PerPart<DenseMatrix> &weights,
                  bool                        floating_only);

    dealii::types::global_dof_index
    size() const;

    void
    solve(DistributedVector &dst, const DistributedVector &src) const;

  private:
    const Restriction &restriction;

    /** D_i 1, as a column; none for a subdomain that is not chosen. */
    std::vector<MatrixView> functions;
    Arena                   arena;

    std::unique_ptr<const CoarseProblem> problem;
    mutable SubdomainVectors             local_src;
    mutable SubdomainVectors             local_dst;
  };
} // namespace tessera::internal
