#pragma once

// What lets a singular subdomain matrix be inverted.

#include <tessera/algebra/internal/dense_matrix.h>

#include <deal.II/lac/sparse_matrix.h>

namespace tessera::internal
{
  /**
   * Whether A z = 0, in every row relative to the terms of that row. A small
   * pivot could not tell a kernel from a region of low coefficient.
   */
  bool
  is_in_kernel(const dealii::SparseMatrix<double> &A,
               const std::vector<double>          &z);

  /**
   * Makes S definite by adding one entry of @p stiffness to its diagonal for
   * each column of its @p kernel. The inverse of the result is a generalized
   * inverse of S. The stiffest unknowns are taken, which keeps that inverse
   * small.
   */
  void
  pin_kernel(MatrixView                 S,
             DenseMatrix                kernel,
             const std::vector<double> &stiffness);
} // namespace tessera::internal
