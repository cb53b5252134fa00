#include <tessera/algebra/internal/blas.h>
#include <tessera/algebra/internal/packed_matrix.h>

#include <algorithm>

namespace tessera::internal
{
  void
  PackedMatrix::assign(const ConstMatrixView matrix)
  {
    n = matrix.n_rows;
    values.clear();
    values.reserve(std::size_t(n) * (n + 1) / 2);
    for (unsigned int j = 0; j < n; ++j)
      values.insert(values.end(), &matrix(j, j), &matrix(j, j) + (n - j));
  }


  void
  PackedMatrix::assign(const ConstMatrixView            matrix,
                       const std::vector<unsigned int> &order)
  {
    n = order.size();
    values.resize(std::size_t(n) * (n + 1) / 2);
    auto value = values.begin();
    for (unsigned int j = 0; j < n; ++j)
      for (unsigned int i = j; i < n; ++i)
        *value++ =
          matrix(std::max(order[i], order[j]), std::min(order[i], order[j]));
  }


  DenseMatrix
  PackedMatrix::block(const unsigned int first,
                      const unsigned int block_size) const
  {
    DenseMatrix result(block_size, block_size);
    for (unsigned int j = 0; j < block_size; ++j)
      {
        const double *entries = column(first + j);
        for (unsigned int i = j; i < block_size; ++i)
          result(i, j) = result(j, i) = entries[i - j];
      }
    return result;
  }


  DenseMatrix
  PackedMatrix::lower_triangle() const
  {
    DenseMatrix result(n, n);
    for (unsigned int j = 0; j < n; ++j)
      std::copy_n(column(j), n - j, &result(j, j));
    return result;
  }


  void
  PackedMatrix::vmult(double *dst, const double *src) const
  {
    packed_product(n, values.data(), src, dst);
  }
} // namespace tessera::internal
