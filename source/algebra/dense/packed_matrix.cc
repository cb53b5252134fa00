#include "algebra/dense/packed_matrix.h"

#include <algorithm>
#include <limits>

#include "algebra/dense/dense_kernels.h"

namespace tessera::internal
{
  PackedMatrix::PackedMatrix(const unsigned int size, Arena &arena)
    : PackedMatrix(size, arena.allocate(storage_size(size)))
  {}


  PackedMatrix::PackedMatrix(const unsigned int size, double *const storage)
    : n(size)
    , values(storage)
  {}


  PackedMatrix
  PackedMatrix::rounded(const ConstMatrixView matrix, double *const storage)
  {
    // Scale by the largest diagonal entry, since the entries may be beyond the
    // range of a float.
    const unsigned int n = matrix.n_rows;
    PackedMatrix       result(n, storage);
    result.unit = std::numeric_limits<double>::min();
    for (unsigned int j = 0; j < n; ++j)
      result.unit = std::max(result.unit, matrix(j, j));

    float *next = n > 0 ? new (storage) float[storage_size(n)] : nullptr;
    result.rounded_values = next;
    for (unsigned int j = 0; j < n; next += n - j++)
      dense_kernels().round(n - j, &matrix(j, j), 1 / result.unit, next);
    return result;
  }


  void
  PackedMatrix::read_column(const unsigned int j,
                            const unsigned int count,
                            double *const      destination) const
  {
    if (is_rounded())
      std::transform(rounded_values + offset_of(j),
                     rounded_values + offset_of(j) + count,
                     destination,
                     [unit = unit](const double entry) {
                       return unit * entry;
                     });
    else
      std::copy_n(values + offset_of(j), count, destination);
  }


  void
  PackedMatrix::assign(const ConstMatrixView matrix)
  {
    double *next = values;
    for (unsigned int j = 0; j < n; ++j)
      next = std::copy_n(&matrix(j, j), n - j, next);
  }


  void
  PackedMatrix::assign(const ConstMatrixView            matrix,
                       const std::vector<unsigned int> &order)
  {
    double *value = values;
    for (unsigned int j = 0; j < n; ++j)
      for (unsigned int i = j; i < n; ++i)
        *value++ =
          matrix(std::max(order[i], order[j]), std::min(order[i], order[j]));
  }


  DenseMatrix
  PackedMatrix::block(const unsigned int first,
                      const unsigned int block_size) const
  {
    auto result = DenseMatrix::uninitialized(block_size, block_size);
    for (unsigned int j = 0; j < block_size; ++j)
      read_column(first + j, block_size - j, &result(j, j));
    mirror_lower_triangle(result);
    return result;
  }


  DenseMatrix
  PackedMatrix::lower_triangle() const
  {
    DenseMatrix result(n, n);
    for (unsigned int j = 0; j < n; ++j)
      read_column(j, n - j, &result(j, j));
    return result;
  }


  void
  PackedMatrix::vmult(double *dst, const double *src) const
  {
    if (!is_rounded())
      return dense_kernels().in_double.packed(n, values, src, dst);
    dense_kernels().in_single.packed(n, rounded_values, src, dst);
    for (unsigned int i = 0; i < n; ++i)
      dst[i] *= unit;
  }


  PackedMatrix
  packed_copy(const DenseMatrix &matrix,
              const bool         in_single_precision,
              Arena             &arena)
  {
    if (in_single_precision)
      return PackedMatrix::rounded(
        matrix, arena.allocate(PackedMatrix::rounded_size(matrix.n_rows())));
    PackedMatrix result(matrix.n_rows(), arena);
    result.assign(matrix);
    return result;
  }


  PackedMatrix
  overwrite(PackedMatrix       old,
            const DenseMatrix &matrix,
            const bool         in_single_precision,
            Arena             &arena)
  {
    const std::size_t half = PackedMatrix::rounded_size(old.size());
    if (old.is_rounded() && !in_single_precision)
      {
        arena.deallocate(old.data(), half);
        return packed_copy(matrix, false, arena);
      }
    if (!in_single_precision)
      {
        old.assign(matrix);
        return old;
      }
    if (!old.is_rounded())
      arena.deallocate(old.data() + half,
                       PackedMatrix::storage_size(old.size()) - half);
    return PackedMatrix::rounded(matrix, old.data());
  }
} // namespace tessera::internal
