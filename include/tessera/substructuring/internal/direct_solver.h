#pragma once

#include <tessera/algebra/internal/sparse_cholesky.h>
#include <tessera/substructuring/subassembled_matrix.h>

namespace tessera::internal
{
  /**
   * The inverse of a SubassembledMatrix, by assembling and factorizing it on
   * rank 0. Memory and time there are those of the whole factor. It keeps no
   * reference to the matrix. All functions are collective.
   */
  class DirectSolver
  {
  public:
    /** Copies a SubassembledMatrix or a GroundedMatrix. */
    template <typename Matrix>
    explicit DirectSolver(const Matrix &matrix);

    void
    factorize();

    /** Overwrites the locally owned entries of a load with the solution's. */
    void
    solve(const dealii::ArrayView<double> &x) const;

  private:
    MPI_Comm     communicator;
    unsigned int dimension;

    // These are on rank 0 only.
    std::unique_ptr<SparseCholesky> factorization;
    std::vector<int>                n_owned;
    std::vector<int>                first_owned;
    mutable std::vector<double>     whole_vector;
  };
} // namespace tessera::internal
