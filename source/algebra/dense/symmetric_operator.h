#pragma once

#include <functional>
#include <optional>

#include "algebra/dense/packed_matrix.h"

namespace tessera::internal
{
  /**
   * A symmetric matrix on a subdomain's interface, either stored as a
   * PackedMatrix or given by its action on vectors. Copies share their entries.
   */
  class SymmetricOperator
  {
  public:
    /** Sets `dst` to the product of the matrix with `src`. */
    using Action = std::function<void(MatrixView dst, ConstMatrixView src)>;

    /**
     * Returns the submatrix of the given rows and columns, or nothing if
     * products are the better way to it.
     */
    using Submatrix = std::function<std::optional<DenseMatrix>(
      const std::vector<unsigned int> &indices)>;

    SymmetricOperator() = default;

    SymmetricOperator(const PackedMatrix &matrix);

    SymmetricOperator(unsigned int size,
                      Action       action,
                      Submatrix    submatrix = nullptr);

    /**
     * The matrix whose entry (i, j) is @p factor times entry (order[i],
     * order[j]) of this one. It shares the storage.
     */
    SymmetricOperator
    rearranged(std::vector<unsigned int> order, double factor) const;

    unsigned int
    size() const
    {
      return n;
    }

    /** The stored matrix, or null if only its action is known. */
    const PackedMatrix *
    stored() const;

    void
    vmult(double *dst, const double *src) const;

    /** The product with several columns. */
    void
    apply(MatrixView dst, ConstMatrixView src) const;

    DenseMatrix
    times(ConstMatrixView columns) const;

    /** A diagonal block. At worst, this costs one product for each column. */
    DenseMatrix
    block(unsigned int first, unsigned int block_size) const;

    /** The rows and columns of the given @p indices, at the cost of block(). */
    DenseMatrix
    compute_submatrix(const std::vector<unsigned int> &indices) const;

  private:
    unsigned int n = 0;
    PackedMatrix matrix;
    Action       action;
    Submatrix    submatrix;
  };
} // namespace tessera::internal
