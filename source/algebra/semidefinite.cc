#include <tessera/algebra/internal/blas.h>
#include <tessera/algebra/internal/factorizations.h>
#include <tessera/algebra/internal/semidefinite.h>

#include <cmath>

namespace tessera::internal
{
  namespace
  {
    /** A Z, with each row over the sum of its entries' magnitudes. */
    DenseMatrix
    relative_images(const dealii::SparseMatrix<double> &A, const DenseMatrix &Z)
    {
      DenseMatrix images(Z.n_rows(), Z.n_columns());
      for (unsigned int k = 0; k < Z.n_columns(); ++k)
        for (unsigned int i = 0; i < Z.n_rows(); ++i)
          {
            double sum = 0, magnitude = 0;
            for (auto entry = A.begin(i), end = A.end(i); entry != end; ++entry)
              {
                sum += entry->value() * Z(entry->column(), k);
                magnitude += std::abs(entry->value());
              }
            images(i, k) = magnitude > 0 ? sum / magnitude : 0;
          }
      return images;
    }

    /** A square C with C C^T = M^T M, without squaring the small singular
     * values. */
    DenseMatrix
    compress_rows(const DenseMatrix &M)
    {
      const SingularValues svd(M);
      DenseMatrix          rows = transposed(svd.right_vectors);
      scale_rows(rows, svd.values.data());
      return transposed(rows);
    }
  } // namespace

  DenseMatrix
  kernel_combinations(const KernelCandidates &candidates)
  {
    const auto &[A, Z] = candidates;
    if (Z.n_columns() != 1)
      return kernel_combinations(
        {candidates}, Z.n_columns(), [](const DenseMatrix &columns) {
          return columns;
        });

    // A few hundred roundings, which is what quadrature of high order leaves.
    constexpr double  tolerance = 1e-13;
    const DenseMatrix images    = relative_images(A, Z);
    double            largest = 0, size = 0;
    for (unsigned int i = 0; i < Z.n_rows(); ++i)
      {
        largest = std::max(largest, std::abs(images(i, 0)));
        size    = std::max(size, std::abs(Z(i, 0)));
      }
    return size > 0 && largest <= tolerance * size ? DenseMatrix::identity(1) :
                                                     DenseMatrix(1, 0);
  }

  DenseMatrix
  kernel_combinations(
    const std::vector<KernelCandidates>                   &blocks,
    const unsigned int                                     n_modes,
    const std::function<DenseMatrix(const DenseMatrix &)> &gather)
  {
    // Rotations carry the rounding of coordinates, relative to a cell.
    constexpr double tolerance = 1e-11;

    const auto decompose = [&](const unsigned int n_columns,
                               const auto        &matrix_of) {
      DenseMatrix all(n_columns, 0);
      for (const KernelCandidates &block : blocks)
        all.append_columns(compress_rows(matrix_of(block)));
      return SingularValues(transposed(gather(compress_rows(transposed(all)))));
    };

    const SingularValues modes =
      decompose(n_modes, [](const auto &block) { return block.modes; });
    DenseMatrix orthonormal(n_modes, 0);
    for (unsigned int k = 0;
         k < n_modes && modes.values[k] > 1e-10 * modes.values[0];
         ++k)
      {
        DenseMatrix column(n_modes, 1);
        column.add(1 / modes.values[k],
                   DenseMatrix(modes.right_vectors.view().columns(k, 1)));
        orthonormal.append_columns(column);
      }

    const SingularValues images =
      decompose(orthonormal.n_columns(), [&](const auto &block) {
        return relative_images(
          block.matrix,
          product(block.modes, Op::plain, orthonormal, Op::plain));
      });
    const unsigned int n_zero =
      std::count_if(images.values.begin(),
                    images.values.end(),
                    [](const double value) { return value <= tolerance; });
    return product(orthonormal,
                   Op::plain,
                   images.right_vectors.view().columns(
                     images.values.size() - n_zero, n_zero),
                   Op::plain);
  }

  std::vector<unsigned int>
  choose_pins(DenseMatrix kernel, const std::vector<double> &stiffness)
  {
    std::vector<unsigned int> pins;
    for (unsigned int k = 0; k < kernel.n_columns() && kernel.n_rows() > 0; ++k)
      {
        const auto grip = [&](const unsigned int i) {
          return stiffness[i] * kernel(i, k) * kernel(i, k);
        };
        unsigned int pinned = 0;
        for (unsigned int i = 1; i < kernel.n_rows(); ++i)
          if (grip(i) > grip(pinned))
            pinned = i;
        pins.push_back(pinned);

        // What remains of the kernel vanishes at the pinned unknown.
        for (unsigned int l = k + 1; l < kernel.n_columns(); ++l)
          {
            const double factor = kernel(pinned, l) / kernel(pinned, k);
            for (unsigned int i = 0; i < kernel.n_rows(); ++i)
              kernel(i, l) -= factor * kernel(i, k);
          }
      }
    return pins;
  }

  void
  pin_kernel(const MatrixView           S,
             const DenseMatrix         &kernel,
             const std::vector<double> &stiffness)
  {
    for (const unsigned int i : choose_pins(kernel, stiffness))
      S(i, i) += stiffness[i];
  }
} // namespace tessera::internal
