#pragma once

#include "algebra/dense/dense_matrix.h"
#include "base/memory.h"

namespace tessera::internal
{
  /**
   * A symmetric matrix that stores its lower triangle, n (n + 1) / 2 numbers. A
   * product is bound by memory bandwidth, so this also halves its time. The
   * entries are stored in an Arena, which must outlive the matrix, and copies
   * share them.
   */
  class PackedMatrix
  {
  public:
    PackedMatrix() = default;

    /**
     * Allocates from the @p arena. The entries are undefined until assign().
     */
    PackedMatrix(unsigned int size, Arena &arena);

    /** Uses storage_size() numbers of the caller's. */
    PackedMatrix(unsigned int size, double *storage);

    static std::size_t
    storage_size(const std::size_t size)
    {
      return size * (size + 1) / 2;
    }

    /** Copies the lower triangle of @p matrix. */
    void
    assign(ConstMatrixView matrix);

    /**
     * Copies with a permutation: entry (i, j) is taken from (order[i],
     * order[j]).
     */
    void
    assign(ConstMatrixView matrix, const std::vector<unsigned int> &order);

    unsigned int
    size() const
    {
      return n;
    }

    /** A block on the diagonal, with both its triangles. */
    DenseMatrix
    block(unsigned int first, unsigned int block_size) const;

    DenseMatrix
    unpacked() const
    {
      return block(0, n);
    }

    /** The lower triangle, with zeros above it. */
    DenseMatrix
    lower_triangle() const;

    double
    diagonal(const unsigned int i) const
    {
      return *column(i);
    }

    void
    vmult(double *dst, const double *src) const;

    double *
    data() const
    {
      return values;
    }

  private:
    /** Column @p j, from the diagonal down. */
    const double *
    column(const std::size_t j) const
    {
      return values + j * (2 * n + 1 - j) / 2;
    }

    unsigned int n      = 0;
    double      *values = nullptr;
  };
} // namespace tessera::internal
