#include "algebra/dense/generalized_inverse.h"

#include <cmath>

#include "algebra/dense/blas.h"
#include "algebra/dense/factorizations.h"
#include "algebra/dense/pins.h"
#include "base/errors.h"
#include "base/hash.h"

// Eigenvalues in this file are those of the diagonally scaled matrix.

namespace tessera::internal
{
  namespace
  {
    /**
     * With a smaller eigenvalue, cancellation in products with G would spoil
     * the accuracy.
     */
    constexpr double smallest_safe_eigenvalue = 1e-10;

    /**
     * If further pins are needed at all, every eigenvalue below this bound gets
     * one.
     */
    constexpr double pinned_eigenvalue = 100 * smallest_safe_eigenvalue;

    /** The change to the basis in which the matrix has a unit diagonal. */
    class DiagonalScaling
    {
    public:
      explicit DiagonalScaling(const std::vector<double> &scale)
      {
        for (const double entry : scale)
          {
            roots.push_back(std::sqrt(entry));
            inverse_roots.push_back(1 / roots.back());
          }
      }

      DenseMatrix
      random_columns(const unsigned int n_columns,
                     const unsigned int seed) const
      {
        DenseMatrix columns(roots.size(), n_columns);
        for (unsigned int j = 0; j < n_columns; ++j)
          for (unsigned int i = 0; i < roots.size(); ++i)
            columns(i, j) = normal(hash(hash(seed, j), i));
        return columns;
      }

      DenseMatrix
      apply_inverse(const SymmetricOperator &G, DenseMatrix columns) const
      {
        scale_rows(columns, roots.data());
        columns = G.times(columns);
        scale_rows(columns, roots.data());
        return columns;
      }

      DenseMatrix
      to_original_basis(DenseMatrix columns) const
      {
        scale_rows(columns, inverse_roots.data());
        return columns;
      }

    private:
      std::vector<double> roots, inverse_roots;
    };

    /**
     * Whether the largest eigenvalue of G is moderate, as estimated from the
     * product with one random vector.
     */
    bool
    is_well_conditioned(const SymmetricOperator &G,
                        const DiagonalScaling   &scaling)
    {
      const DenseMatrix x =
        scaling.apply_inverse(G, scaling.random_columns(1, 0));
      return std::sqrt(product(x, Op::transposed, x, Op::plain)(0, 0)) <
             1 / smallest_safe_eigenvalue;
    }

    std::vector<double>
    add_scaled(std::vector<double>        values,
               const double               factor,
               const std::vector<double> &others)
    {
      for (unsigned int i = 0; i < values.size(); ++i)
        values[i] += factor * others[i];
      return values;
    }

    /** X^T diag(d) X. */
    DenseMatrix
    diagonal_energy(const DenseMatrix &X, const std::vector<double> &d)
    {
      DenseMatrix images = X;
      scale_rows(images, d.data());
      return product(X, Op::transposed, images, Op::plain);
    }

    /**
     * Approximate eigenvectors for the lowest eigenvalues of S + diag(shifts),
     * by subspace iteration. Returns at least one, and at most @p block_size.
     */
    DenseMatrix
    lowest_vectors(const SymmetricOperator   &S,
                   const std::vector<double> &shifts,
                   const SymmetricOperator   &shifted_inverse,
                   const DiagonalScaling     &scaling,
                   const unsigned int         block_size,
                   const unsigned int         seed)
    {
      constexpr unsigned int n_steps = 3;

      DenseMatrix X = scaling.random_columns(block_size, seed);
      for (unsigned int step = 0; step < n_steps; ++step)
        X = orthonormal_basis(scaling.apply_inverse(shifted_inverse, X));
      X = scaling.to_original_basis(std::move(X));

      DenseMatrix energy = product(X, Op::transposed, S.times(X), Op::plain);
      energy.add(1, diagonal_energy(X, shifts));
      const Eigenpairs ritz(std::move(energy),
                            DenseMatrix::identity(X.n_columns()));
      unsigned int     n_low = 1;
      while (n_low < X.n_columns() && ritz.values[n_low] < pinned_eigenvalue)
        ++n_low;
      return product(
        X, Op::plain, ritz.vectors.view().columns(0, n_low), Op::plain);
    }

    /**
     * Adds to the @p pins until G is positive definite and well conditioned,
     * and returns G.
     */
    SymmetricOperator
    invert_with_more_pins(const SymmetricOperator          &S,
                          const GeneralizedInverse::Invert &invert,
                          const std::vector<double>        &known_pins,
                          const std::vector<double>        &scale,
                          std::vector<double>              &pins)
    {
      constexpr unsigned int max_rounds = 40;

      const DiagonalScaling scaling(scale);
      double                shift      = pinned_eigenvalue;
      unsigned int          block_size = 8;
      for (unsigned int round = 1; round <= max_rounds; ++round)
        {
          const std::vector<double> shifts   = add_scaled(known_pins, 1, pins);
          std::optional<SymmetricOperator> G = invert(shifts);
          if (G && is_well_conditioned(*G, scaling))
            return *G;

          while (shift < 2 && !(G = invert(add_scaled(shifts, shift, scale))))
            shift *= 100;
          if (shift >= 2)
            break;

          block_size = std::min(block_size, S.size());
          const DenseMatrix low =
            lowest_vectors(S, shifts, *G, scaling, block_size, round);
          for (const unsigned int i : choose_pins(low, scale))
            pins[i] += scale[i];
          if (low.n_columns() == block_size)
            block_size *= 4;
        }
      throw_numerical_breakdown(
        "A matrix that should be positive definite is not: a "
        "subdomain's part of it has a large negative eigenvalue. "
        "Check the signs of the terms in the bilinear form.");
    }

    /**
     * Z and Sigma for the given pins, normalized so that Z^T diag(scale) Z = I.
     */
    Eigenpairs
    pinned_vectors(const SymmetricOperator   &G,
                   const std::vector<double> &pins,
                   const std::vector<double> &scale)
    {
      std::vector<unsigned int> pinned;
      for (unsigned int i = 0; i < pins.size(); ++i)
        if (pins[i] > 0)
          pinned.push_back(i);

      DenseMatrix loads(pins.size(), pinned.size());
      for (unsigned int k = 0; k < pinned.size(); ++k)
        loads(pinned[k], k) = pins[pinned[k]];
      const DenseMatrix Z = G.times(loads);

      DenseMatrix sigma = select_rows(loads, pinned);
      add_product(-1, loads, Op::transposed, Z, Op::plain, sigma);
      Eigenpairs pairs(std::move(sigma), diagonal_energy(Z, scale));
      pairs.vectors = product(Z, Op::plain, pairs.vectors, Op::plain);
      return pairs;
    }
  } // namespace


  GeneralizedInverse::GeneralizedInverse(const SymmetricOperator &S,
                                         const Invert            &invert,
                                         const DenseMatrix       &known_kernel,
                                         const std::vector<double> &scale,
                                         const std::vector<double> &rounding)
    : vectors(known_kernel)
    , energies(known_kernel.n_columns())
    , n_known(known_kernel.n_columns())
    , n_nonpositive(n_known)
  {
    std::vector<double> known_pins(S.size()), pins(S.size());
    for (const unsigned int i : choose_pins(known_kernel, scale))
      known_pins[i] += scale[i];
    pinned_inverse = invert_with_more_pins(S, invert, known_pins, scale, pins);
    if (std::all_of(pins.begin(), pins.end(), [](const double pin) {
          return pin == 0;
        }))
      return;

    Eigenpairs        found  = pinned_vectors(pinned_inverse, pins, scale);
    const DenseMatrix errors = diagonal_energy(found.vectors, rounding);
    for (unsigned int k = 0; k < found.values.size(); ++k)
      {
        // The errors of a factorization add up to a few times the estimate.
        // They are larger for a rigid body rotation that moves the interior
        // further than the interface.
        const double value = found.values[k], noise = 64 * errors(k, k);
        if (value <= noise)
          n_nonpositive = n_known + k + 1;

        double size = 0;
        for (unsigned int i = 0; i < S.size(); ++i)
          size = std::max(size, std::abs(found.vectors(i, k)));
        for (unsigned int i = 0; i < S.size(); ++i)
          found.vectors(i, k) /= size;
        energies.push_back(
          (value < -noise ? value : std::max(value, errors(k, k))) /
          (size * size));
      }
    vectors.append_columns(found.vectors);
  }
} // namespace tessera::internal
