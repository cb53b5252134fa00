#pragma once

// Dense factorizations, most of them by LAPACK. Of a symmetric matrix they read
// the lower triangle only.

#include <tessera/algebra/internal/dense_matrix.h>

namespace tessera::internal
{
  /** Throws the ExcBreakdown that explains a pivot that is not positive. */
  [[noreturn]] void
  throw_not_positive_definite();

  /**
   * Overwrites the lower triangle of A with L, where A = L L^T. Returns whether
   * A was positive definite. Further rows B below A become B L^-T.
   */
  [[nodiscard]] bool
  try_cholesky(MatrixView A);

  /** The L of A = L L^T, with zeros above the diagonal. */
  DenseMatrix
  cholesky_factor(DenseMatrix A);

  /** The lower triangle of the inverse of a positive definite matrix. */
  DenseMatrix
  inverse(DenseMatrix A);

  /** Orthonormal eigenvectors of A to all eigenvalues above @p bound. */
  DenseMatrix
  eigenvectors_above(DenseMatrix A, double bound);

  /** The largest lambda of A x = lambda B x, where B is positive definite. */
  double
  largest_eigenvalue(DenseMatrix A, DenseMatrix B);

  /**
   * An orthonormal basis of the span of the columns, however they are scaled.
   * Columns that are within @p dependence of the others add nothing.
   */
  DenseMatrix
  orthonormal_basis(DenseMatrix columns, double dependence = 1e-13);

  /** The same for modes, which carry the rounding of coordinates. */
  inline DenseMatrix
  basis_of_modes(const ConstMatrixView modes)
  {
    return orthonormal_basis(DenseMatrix(modes), 1e-8);
  }

  /** Of a matrix with few columns: one value for each, descending. */
  struct SingularValues
  {
    explicit SingularValues(DenseMatrix A);

    std::vector<double> values;
    DenseMatrix         right_vectors;
  };

  struct RitzValue
  {
    double value;
    /** The last entry of the normalized eigenvector. */
    double last_component;
  };

  /** Eigenvalue number @p index, in ascending order, of a tridiagonal matrix.
   */
  RitzValue
  tridiagonal_eigenvalue(std::vector<double> diagonal,
                         std::vector<double> off_diagonal,
                         unsigned int        index);
} // namespace tessera::internal
