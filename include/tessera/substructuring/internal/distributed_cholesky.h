#pragma once

#include <tessera/algebra/internal/sparse_cholesky.h>

#include <deal.II/base/mpi.h>

namespace tessera::internal
{
  /**
   * The Cholesky factorization of a sparse matrix by MUMPS, on several ranks.
   * All functions are collective on them, the destructor too.
   */
  class DistributedCholesky
  {
  public:
    /** Takes over the @p communicator, and this rank's entries of the lower
     * triangle, which add up. */
    DistributedCholesky(MPI_Comm                                  communicator,
                        std::size_t                               size,
                        const std::vector<SparseCholesky::Entry> &entries);

    ~DistributedCholesky();

    /** Throws ExcBreakdown unless the matrix is positive definite. */
    void
    factorize();

    /** Overwrites a right-hand side on the first rank with the solution. */
    void
    solve(double *x) const;

  private:
    struct Mumps;
    std::unique_ptr<Mumps> mumps;
  };
} // namespace tessera::internal
