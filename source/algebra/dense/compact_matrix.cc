#include "algebra/dense/compact_matrix.h"

#include <algorithm>

#include "algebra/dense/dense_kernels.h"

namespace tessera::internal
{
  std::size_t
  CompactMatrix::storage_size(const std::size_t n_entries,
                              const bool        in_single_precision)
  {
    return in_single_precision ? (n_entries + 1) / 2 : n_entries;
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


  DenseMatrix
  CompactMatrix::widened() const
  {
    if (rounded == nullptr)
      return DenseMatrix(exact);
    auto result = DenseMatrix::uninitialized(n_rows(), n_columns());
    std::copy_n(
      rounded, std::size_t(n_rows()) * n_columns(), result.view().data);
    return result;
  }


  void
  CompactMatrix::add_product_to(const MatrixView      C,
                                const Op              op,
                                const ConstMatrixView B) const
  {
    if (rounded == nullptr)
      add_product(1, exact, op, B, Op::plain, C);
    else
      add_product({rounded, n_rows(), n_columns(), n_rows()}, op, B, C);
  }
} // namespace tessera::internal
