#include "algebra/dense/symmetric_operator.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "algebra/dense/blas.h"
#include "algebra/dense/dense_kernels.h"

namespace tessera::internal
{
  namespace
  {
    /** dst = factor A src, for a packed A and several columns. */
    template <typename Number>
    void
    multiply_unpacked(const Number         *packed,
                      const double          factor,
                      const MatrixView      dst,
                      const ConstMatrixView src)
    {
      const unsigned int n = src.n_rows;
      const Scratch      storage(std::size_t(n) * n);
      const MatrixView   A = {storage.data(), n, n, n};
      for (unsigned int j = 0; j < n; packed += n - j++)
        std::copy_n(packed, n - j, &A(j, j));
      mirror_lower_triangle(A);
      clear(dst);
      add_product(factor, A, Op::plain, src, Op::plain, dst);
    }
  } // namespace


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
  SymmetricOperator::rounded(const ConstMatrixView matrix,
                             PackedMatrix          storage,
                             Arena                &arena)
  {
    // Scale by the largest diagonal entry, since the entries may be beyond the
    // range of a float.
    const unsigned int n    = matrix.n_rows;
    double             unit = std::numeric_limits<double>::min();
    for (unsigned int j = 0; j < n; ++j)
      unit = std::max(unit, matrix(j, j));

    const std::size_t size = std::size_t(n) * (n + 1) / 2;
    arena.deallocate(storage.data() + (size + 1) / 2, size / 2);
    auto *const entries = new (storage.data()) float[size];
    float      *next    = entries;
    for (unsigned int j = 0; j < n; next += n - j++)
      dense_kernels().round(n - j, &matrix(j, j), 1 / unit, next);

    return {n, [=](const MatrixView dst, const ConstMatrixView src) {
              if (src.n_columns == 1)
                {
                  dense_kernels().packed_float(n, entries, src.data, dst.data);
                  for (unsigned int i = 0; i < n; ++i)
                    dst.data[i] *= unit;
                }
              else
                multiply_unpacked(entries, unit, dst, src);
            }};
  }

  unsigned int
  SymmetricOperator::size() const
  {
    return n;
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
      multiply_unpacked(matrix.data(), 1, dst, src);
  }

  DenseMatrix
  SymmetricOperator::times(const ConstMatrixView columns) const
  {
    DenseMatrix images(n, columns.n_columns);
    apply(images, columns);
    return images;
  }

  DenseMatrix
  SymmetricOperator::block(const unsigned int first,
                           const unsigned int block_size) const
  {
    if (!action)
      return matrix.block(first, block_size);

    const auto kept = std::partition_point(
      blocks.begin(), blocks.end(), [=](const auto &block) {
        return block.first < first;
      });
    if (kept != blocks.end() && kept->first == first &&
        kept->second.size() == block_size)
      return kept->second.unpacked();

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

  void
  SymmetricOperator::keep_blocks(const std::vector<unsigned int> &sizes,
                                 Arena                           &arena)
  {
    if (!action)
      return;

    // Small blocks are computed together, to fill the SIMD vectors.
    constexpr unsigned int    small_block = 24, full_batch = 40;
    std::vector<PackedMatrix> waiting;
    std::vector<unsigned int> indices;
    const auto                compute_waiting = [&] {
      const DenseMatrix all = compute_submatrix(std::exchange(indices, {}));
      unsigned int      next = 0;
      for (PackedMatrix &block : std::exchange(waiting, {}))
        {
          block.assign(
            all.view().rows(next, block.size()).columns(next, block.size()));
          next += block.size();
        }
    };

    n_block_entries = 0;
    for (const unsigned int size : sizes)
      n_block_entries += PackedMatrix::storage_size(size);
    double *storage = arena.allocate(n_block_entries);

    blocks.clear();
    unsigned int first = 0;
    for (const unsigned int size : sizes)
      {
        PackedMatrix &packed =
          blocks.emplace_back(first, PackedMatrix(size, storage)).second;
        storage += PackedMatrix::storage_size(size);
        std::vector<unsigned int> own(size);
        std::iota(own.begin(), own.end(), std::exchange(first, first + size));
        if (size >= small_block)
          packed.assign(compute_submatrix(own));
        else
          {
            waiting.push_back(packed);
            indices.insert(indices.end(), own.begin(), own.end());
          }
        if (indices.size() >= full_batch || (first == n && !indices.empty()))
          compute_waiting();
      }
  }

  void
  SymmetricOperator::drop_blocks(Arena &arena)
  {
    if (!blocks.empty())
      arena.deallocate(blocks[0].second.data(), n_block_entries);
    blocks.clear();
  }
} // namespace tessera::internal
