#include "algebra/dense/symmetric_operator.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "algebra/dense/blas.h"

namespace tessera::internal
{
  SymmetricOperator::SymmetricOperator(const PackedMatrix &matrix)
    : n(matrix.size())
    , matrix(matrix)
  {}

  SymmetricOperator::SymmetricOperator(const unsigned int size,
                                       Action             action,
                                       Submatrix          submatrix)
    : n(size)
    , action(std::move(action))
    , submatrix(std::move(submatrix))
  {}

  SymmetricOperator
  SymmetricOperator::rearranged(std::vector<unsigned int> order,
                                const double              factor) const
  {
    const auto origin = std::make_shared<
      const std::pair<SymmetricOperator, std::vector<unsigned int>>>(
      *this, std::move(order));
    const auto apply_origin = [origin, factor](const MatrixView      dst,
                                               const ConstMatrixView src) {
      const auto &[A, places] = *origin;
      const unsigned int size = A.size();
      const Scratch      storage(2 * std::size_t(size) * src.n_columns);
      const MatrixView   both = {storage.data(), size, 2 * src.n_columns, size},
                       x      = both.columns(0, src.n_columns),
                       y      = both.columns(src.n_columns, src.n_columns);
      for (unsigned int l = 0; l < src.n_columns; ++l)
        for (unsigned int i = 0; i < size; ++i)
          x(places[i], l) = src(i, l);
      A.apply(y, x);
      for (unsigned int l = 0; l < src.n_columns; ++l)
        for (unsigned int i = 0; i < size; ++i)
          dst(i, l) = factor * y(places[i], l);
    };
    const auto submatrix_of_origin =
      [origin, factor](std::vector<unsigned int> indices) {
        for (unsigned int &index : indices)
          index = origin->second[index];
        DenseMatrix result = origin->first.compute_submatrix(indices);
        result *= factor;
        return result;
      };
    return {n, apply_origin, submatrix_of_origin};
  }

  const PackedMatrix *
  SymmetricOperator::stored() const
  {
    return action ? nullptr : &matrix;
  }

  void
  SymmetricOperator::vmult(double *dst, const double *src) const
  {
    apply({dst, n, 1, n}, {src, n, 1, n});
  }

  void
  SymmetricOperator::apply(const MatrixView      dst,
                           const ConstMatrixView src) const
  {
    if (action)
      action(dst, src);
    else if (src.n_columns == 1)
      matrix.vmult(dst.data, src.data);
    else if (src.n_columns > 1)
      {
        clear(dst);
        add_product(1, matrix.unpacked(), Op::plain, src, Op::plain, dst);
      }
  }

  DenseMatrix
  SymmetricOperator::times(const ConstMatrixView columns) const
  {
    auto images = DenseMatrix::uninitialized(n, columns.n_columns);
    apply(images, columns);
    return images;
  }

  DenseMatrix
  SymmetricOperator::block(const unsigned int first,
                           const unsigned int block_size) const
  {
    if (!action)
      return matrix.block(first, block_size);

    std::vector<unsigned int> indices(block_size);
    std::iota(indices.begin(), indices.end(), first);
    return compute_submatrix(indices);
  }

  DenseMatrix
  SymmetricOperator::compute_submatrix(
    const std::vector<unsigned int> &indices) const
  {
    if (std::optional<DenseMatrix> result =
          submatrix ? submatrix(indices) : std::nullopt)
      return std::move(*result);

    constexpr std::size_t batch = 48;
    DenseMatrix           result(indices.size(), 0);
    for (std::size_t done = 0; done < indices.size(); done += batch)
      {
        DenseMatrix units(n, std::min(batch, indices.size() - done));
        for (unsigned int j = 0; j < units.n_columns(); ++j)
          units(indices[done + j], j) = 1;
        result.append_columns(select_rows(times(units), indices));
      }
    mirror_lower_triangle(result);
    return result;
  }
} // namespace tessera::internal
