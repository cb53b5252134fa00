#include "algebra/dense/compact_matrix.h"

#include <algorithm>

#include "algebra/dense/dense_kernels.h"

namespace tessera::internal
{
  std::size_t
  CompactMatrix::storage_size(const ConstMatrixView source,
                              const bool            in_single_precision)
  {
    const std::size_t size = std::size_t(source.n_rows) * source.n_columns;
    return in_single_precision ? (size + 1) / 2 : size;
  }


  CompactMatrix::CompactMatrix(const ConstMatrixView view)
    : exact(view)
  {}


  CompactMatrix::CompactMatrix(const ConstMatrixView source,
                               const bool            in_single_precision,
                               double *const         storage)
    : exact{storage, source.n_rows, source.n_columns, source.n_rows}
  {
    const std::size_t m = source.n_rows, n = source.n_columns;
    if (!in_single_precision || m * n == 0)
      {
        copy(source, {storage, source.n_rows, source.n_columns, source.n_rows});
        return;
      }

    auto *const entries = new (storage) float[m * n];
    for (std::size_t j = 0; j < n; ++j)
      dense_kernels().round(m, &source(0, j), 1, entries + j * m);
    rounded = entries;
  }


  void
  CompactMatrix::add_product_to(const MatrixView      C,
                                const Op              op,
                                const ConstMatrixView B) const
  {
    const unsigned int m = n_rows(), n = n_columns();
    if (rounded == nullptr)
      add_product(1, exact, op, B, Op::plain, C);
    else if (B.n_columns == 1)
      (op == Op::plain ? dense_kernels().vector_float.plain :
                         dense_kernels().vector_float.transposed)(
        {m, n, 1, {rounded, 1, m}, B.data, C.data});
    else
      {
        const Scratch widened(std::size_t(m) * n);
        std::copy_n(rounded, std::size_t(m) * n, widened.data());
        add_product(1, {widened.data(), m, n, m}, op, B, Op::plain, C);
      }
  }
} // namespace tessera::internal
