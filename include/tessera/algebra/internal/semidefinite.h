#pragma once

// What lets a singular subdomain matrix be inverted.

#include <tessera/algebra/internal/dense_matrix.h>

#include <deal.II/lac/sparse_matrix.h>

#include <functional>

namespace tessera::internal
{
  /** A matrix, and columns among which its kernel is sought. */
  struct KernelCandidates
  {
    const dealii::SparseMatrix<double> &matrix;
    DenseMatrix                         modes;
  };

  /**
   * The combinations of the modes that the matrix sends to zero, in every row
   * relative to the terms of that row, as columns of coefficients. A small
   * pivot could not tell a kernel from a region of low coefficient.
   */
  DenseMatrix
  kernel_combinations(const KernelCandidates &candidates);

  /**
   * Those that all @p blocks send to zero. @p gather stands for blocks that are
   * elsewhere: it joins the columns of its argument with theirs.
   */
  DenseMatrix
  kernel_combinations(
    const std::vector<KernelCandidates>                   &blocks,
    unsigned int                                           n_modes,
    const std::function<DenseMatrix(const DenseMatrix &)> &gather);

  /**
   * One unknown for each column of a @p kernel, such that no vector in it
   * vanishes at all of them. The stiffest are taken, which keeps the inverse of
   * the pinned matrix small.
   */
  std::vector<unsigned int>
  choose_pins(DenseMatrix kernel, const std::vector<double> &stiffness);

  /**
   * Makes S definite by adding the stiffness to its diagonal at choose_pins().
   * The inverse of the result is a generalized inverse of S.
   */
  void
  pin_kernel(MatrixView                 S,
             const DenseMatrix         &kernel,
             const std::vector<double> &stiffness);
} // namespace tessera::internal
