#pragma once

// BLAS products and triangular solves on matrix views, which may be empty.
// Small matrices are handled by DenseKernels instead.

#include "algebra/dense/dense_matrix.h"

namespace tessera::internal
{
  /** Whether an operand enters as it is or transposed. */
  enum class Op : char
  {
    plain      = 'N',
    transposed = 'T'
  };

  /** C += factor op(A) op(B). */
  void
  add_product(double          factor,
              ConstMatrixView A,
              Op              op_A,
              ConstMatrixView B,
              Op              op_B,
              MatrixView      C);

  /** C += op(A) B, for an A in single precision. */
  void
  add_product(BasicMatrixView<const float> A,
              Op                           op_A,
              ConstMatrixView              B,
              MatrixView                   C);

  /** op(A) op(B). */
  DenseMatrix
  product(ConstMatrixView A, Op op_A, ConstMatrixView B, Op op_B);

  /** y += factor op(A) x. */
  void
  add_product(double          factor,
              ConstMatrixView A,
              Op              op_A,
              const double   *x,
              double         *y);

  /**
   * C += factor A A^T on and below the diagonal. Entries above it may change
   * too. If C has fewer columns than rows, it gets the leading columns of the
   * product.
   */
  void
  add_outer_product(double factor, ConstMatrixView A, MatrixView C);

  /** B = op(L)^-1 B, for a lower triangular L. */
  void
  solve_from_left(ConstMatrixView L, Op op_L, MatrixView B);

  /** B = B op(L)^-1, for a lower triangular L. */
  void
  solve_from_right(ConstMatrixView L, Op op_L, MatrixView B);

} // namespace tessera::internal
