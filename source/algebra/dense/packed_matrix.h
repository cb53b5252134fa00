#pragma once

#include "algebra/dense/dense_matrix.h"
#include "base/memory.h"

namespace tessera::internal
{
  /**
   * A symmetric matrix that stores its lower triangle, n (n + 1) / 2 numbers. A
   * product is bound by memory bandwidth, so this also halves its time. The
   * entries are stored in an Arena, which must outlive the matrix, and copies
   * share them. They may be in single precision, which halves both again.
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

    /**
     * The lower triangle of a semidefinite @p matrix in single precision. It
     * needs rounded_size() numbers of @p storage, and cannot be assigned to.
     */
    static PackedMatrix
    rounded(ConstMatrixView matrix, double *storage);

    static std::size_t
    rounded_size(const std::size_t size)
    {
      return (storage_size(size) + 1) / 2;
    }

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
      return is_rounded() ? unit * rounded_values[offset_of(i)] :
                            values[offset_of(i)];
    }

    void
    vmult(double *dst, const double *src) const;

    bool
    is_rounded() const
    {
      return rounded_values != nullptr;
    }

    /** The storage, in either precision. */
    double *
    data() const
    {
      return values;
    }

  private:
    /** Where column @p j starts, at the diagonal. */
    std::size_t
    offset_of(const std::size_t j) const
    {
      return j * (2 * n + 1 - j) / 2;
    }

    /** Copies @p count entries of column @p j, from the diagonal down. */
    void
    read_column(unsigned int j, unsigned int count, double *destination) const;

    unsigned int n      = 0;
    double      *values = nullptr;

    /** The entries in single precision, as multiples of the unit. */
    const float *rounded_values = nullptr;
    double       unit           = 1;
  };

  /** Stores the lower triangle of a matrix in the @p arena. */
  PackedMatrix
  packed_copy(const DenseMatrix &matrix,
              bool               in_single_precision,
              Arena             &arena);

  /**
   * The same in the storage of an @p old matrix of that arena, if that is large
   * enough. What is not needed returns to the arena.
   */
  PackedMatrix
  overwrite(PackedMatrix       old,
            const DenseMatrix &matrix,
            bool               in_single_precision,
            Arena             &arena);
} // namespace tessera::internal
