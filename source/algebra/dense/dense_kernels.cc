#include "algebra/dense/dense_kernels.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "algebra/dense/simd.h"

namespace tessera::internal
{
  namespace
  {
    /** Hardware prefetching stops at the end of a page or a short stream. */
    constexpr std::size_t bytes_ahead = 3072;

    /**
     * The kernels for SIMD vectors of @p width numbers. A product is computed
     * in tiles of up to 3 vectors by @p tile_columns columns.
     */
    template <int width, int tile_columns>
    struct Vectorized
    {
      template <typename Number>
      using Product = DenseKernels::Product<Number>;

      /** The kernels for matrices with fewer than `width` rows. */
      using Narrower = Vectorized<std::max(width / 2, 1), 4>;

      using Vector = Simd<width>;
      using Lanes  = typename Vector::Lanes;

      /**
       * Computes the tile of C that starts at row i and column j. Its last
       * vector ends at row @p end and may overlap the previous one, in which
       * case both store the same numbers.
       */
      template <int n_vectors, int n_columns, typename Number>
      static void
      multiply_tile(const Product<Number> &p,
                    const int              i,
                    const int              end,
                    const int              j)
      {
        const auto row = [&](const int v) {
          return v + 1 < n_vectors ? v * width : end - i - width;
        };
        Lanes         sums[n_columns][n_vectors] = {};
        const Number *a                          = p.A.from(i, 0).data;
        const double *b                          = p.B.from(j, 0).data;
        for (std::ptrdiff_t l = 0; l < p.k; ++l)
#pragma GCC unroll 8
          for (int c = 0; c < n_columns; ++c)
#pragma GCC unroll 3
            for (int v = 0; v < n_vectors; ++v)
              sums[c][v] += Vector::load(a + l * p.A.right + row(v)) *
                            b[l * p.B.right + c * p.B.down];

        const double factor = p.factor;
        const auto   C      = p.C.from(i, j);
#pragma GCC unroll 8
        for (int c = 0; c < n_columns; ++c)
          {
#pragma GCC unroll 3
            for (int v = 0; v < n_vectors; ++v)
              sums[c][v] = Vector::load(C.data + c * C.right + row(v)) +
                           factor * sums[c][v];
#pragma GCC unroll 3
            for (int v = 0; v < n_vectors; ++v)
              Vector::store(C.data + c * C.right + row(v), sums[c][v]);
          }
      }

      template <int n_vectors, int n_columns = tile_columns, typename Number>
      static void
      multiply_rows(const Product<Number> &p,
                    const int              i,
                    const int              end,
                    int                    j = 0)
      {
        const int n = p.is_lower ? std::min<int>(p.n, end) : p.n;
        for (; j + n_columns <= n; j += n_columns)
          multiply_tile<n_vectors, n_columns>(p, i, end, j);
        if constexpr (n_columns > 1)
          multiply_rows<n_vectors, n_columns / 2>(p, i, end, j);
      }

      template <typename Number>
      static void
      multiply(const Product<Number> &p)
      {
        if constexpr (width > 1)
          if (p.m < width)
            return Narrower::multiply(p);

        for (int i = 0, end = 0; i < int(p.m); i = end)
          {
            // Split the rows so that the last tile has at least one whole
            // vector.
            const int left = p.m - i;
            end            = i + (left <= 3 * width ? left :
                                  left <= 4 * width ? 2 * width :
                                                      3 * width);
            if (end - i > 2 * width)
              multiply_rows<3>(p, i, end);
            else if (end - i > width)
              multiply_rows<2>(p, i, end);
            else
              multiply_rows<1>(p, i, end);
          }
      }

      /**
       * Computes a tile of A^T B^T by dot products: `width` rows from i on, of
       * which those before row @p first are done already, and some columns
       * from j on. The last vector of each dot product may overlap likewise.
       */
      template <int n_columns, typename Number>
      static void
      dot_tiles(const Product<Number> &p,
                const std::size_t      i,
                const std::size_t      first,
                std::size_t            j)
      {
        const std::size_t   k = p.k, stride = p.A.right;
        const Number *const A = p.A.from(0, i).data;
        const Lanes uncounted = Vector::ones_from((width - k % width) % width),
                    factors   = p.factor * Vector::ones_from(first - i);
        for (; j + n_columns <= p.n; j += n_columns)
          {
            Lanes      sums[n_columns][width] = {};
            const auto add = [&](const std::size_t l, const auto is_last) {
              Lanes b[n_columns];
#pragma GCC unroll 3
              for (int c = 0; c < n_columns; ++c)
                {
                  b[c] = Vector::load(p.B.from(j + c, 0).data + l);
                  if constexpr (is_last)
                    b[c] *= uncounted;
                }
#pragma GCC unroll 8
              for (int r = 0; r < width; ++r)
                {
                  const Lanes a = Vector::load(A + r * stride + l);
#pragma GCC unroll 3
                  for (int c = 0; c < n_columns; ++c)
                    sums[c][r] += a * b[c];
                }
            };
            for (std::size_t l = 0; l + width < k; l += width)
              add(l, std::false_type());
            add(k - width, std::true_type());
#pragma GCC unroll 3
            for (int c = 0; c < n_columns; ++c)
              {
                double *const C = p.C.from(i, j + c).data;
                Vector::store(
                  C, Vector::load(C) + factors * Vector::totals(sums[c]));
              }
          }
        if constexpr (n_columns > 1)
          dot_tiles<n_columns - 1>(p, i, first, j);
      }

      template <typename Number>
      static void
      multiply_transposed(const Product<Number> &p)
      {
        if constexpr (width > 1)
          if (std::min(p.m, p.k) < width)
            return Narrower::multiply_transposed(p);

        for (unsigned int first = 0; first < p.m && p.k > 0; first += width)
          dot_tiles<3>(p, std::min(first, p.m - width), first, 0);
      }

      static void
      substitute(const unsigned int                      m,
                 const unsigned int                      n,
                 const DenseKernels::Steps<const double> L,
                 const DenseKernels::Steps<double>       B)
      {
        if constexpr (width > 1)
          if (m < width)
            return Narrower::substitute(m, n, L, B);

        constexpr unsigned int          max_columns = DenseKernels::block_size;
        std::array<double, max_columns> reciprocals = {};
        for (unsigned int j = 0; j < n; ++j)
          reciprocals[j] = 1 / *L.from(j, j).data;
        const auto solve = [&](const unsigned int i, Lanes *x) {
#pragma GCC unroll 8
          for (unsigned int j = 0; j < max_columns; ++j)
            if (j < n)
              {
                x[j] = Vector::load(B.from(i, j).data);
#pragma GCC unroll 8
                for (unsigned int l = 0; l < j; ++l)
                  x[j] -= x[l] * *L.from(j, l).data;
                x[j] *= reciprocals[j];
              }
        };
        const auto put = [&](const unsigned int i, const Lanes *x) {
#pragma GCC unroll 8
          for (unsigned int j = 0; j < max_columns; ++j)
            if (j < n)
              Vector::store(B.from(i, j).data, x[j]);
        };

        // The last vector of rows may overlap the previous one, so it is read
        // first and written last.
        Lanes last[max_columns] = {}, x[max_columns] = {};
        solve(m - width, last);
        for (unsigned int i = 0; i + width < m; i += width)
          {
            solve(i, x);
            put(i, x);
          }
        put(m - width, last);
      }

      /**
       * Adds the part of the product that belongs to some columns, from j on.
       * The last vector of rows may overlap the previous one, so its entries of
       * y, or those of x that are not counted yet, are held in @p last.
       */
      template <bool is_transposed, int n_columns, typename Number>
      static void
      multiply_columns(const DenseKernels::VectorProduct<Number> &p,
                       Lanes                                     &last,
                       std::size_t                                j)
      {
        const std::size_t m = p.m, stride = p.A.right;
        for (; j + n_columns <= p.n; j += n_columns)
          {
            const Number *const A = p.A.data + j * stride;
            const Number       *ahead =
              A + n_columns * stride + bytes_ahead / sizeof(Number);

            // The transposed product sums along the columns; the plain one adds
            // multiples of them to y.
            double scalars[n_columns] = {};
            Lanes  sums[n_columns]    = {};
            for (int c = 0; !is_transposed && c < n_columns; ++c)
              scalars[c] = p.factor * p.x[j + c];
            const auto multiply_rows = [&](const std::size_t i, Lanes &values) {
#pragma GCC unroll 8
              for (int c = 0; c < n_columns; ++c, ahead += width)
                {
                  __builtin_prefetch(ahead);
                  if constexpr (is_transposed)
                    sums[c] += Vector::load(A + c * stride + i) * values;
                  else
                    values += Vector::load(A + c * stride + i) * scalars[c];
                }
            };
            for (std::size_t i = 0; i + width < m; i += width)
              {
                Lanes values = Vector::load((is_transposed ? p.x : p.y) + i);
                multiply_rows(i, values);
                if constexpr (!is_transposed)
                  Vector::store(p.y + i, values);
              }
            multiply_rows(m - width, last);
            if constexpr (is_transposed && n_columns == width)
              Vector::store(p.y + j,
                            Vector::load(p.y + j) +
                              p.factor * Vector::totals(sums));
            else if constexpr (is_transposed)
#pragma GCC unroll 4
              for (int c = 0; c < n_columns; ++c)
                p.y[j + c] += p.factor * Vector::total(sums[c]);
          }
        if constexpr (n_columns > 1)
          multiply_columns<is_transposed, n_columns / 2>(p, last, j);
      }

      template <bool is_transposed, typename Number>
      static void
      multiply_vector(const DenseKernels::VectorProduct<Number> &p)
      {
        if (p.m < width)
          {
            if constexpr (width > 1)
              Narrower::template multiply_vector<is_transposed>(p);
            return;
          }

        Lanes last = Vector::load((is_transposed ? p.x : p.y) + p.m - width);
        if constexpr (is_transposed)
          last *= Vector::ones_from((width - p.m % width) % width);
        multiply_columns<is_transposed, is_transposed ? std::max(width, 4) : 4>(
          p, last, 0);
        if constexpr (!is_transposed)
          Vector::store(p.y + p.m - width, last);
      }

      static void
      round(const std::size_t n,
            const double     *source,
            const double      factor,
            float            *destination)
      {
        for (std::size_t i = 0; i < n; ++i)
          {
            const auto value = static_cast<float>(factor * source[i]);
            destination[i]   = std::abs(value) < 1e-37F ? 0.F : value;
          }
      }

      template <typename Number>
      static void
      packed_product(const unsigned int n,
                     const Number      *A,
                     const double      *x,
                     double            *y)
      {
        std::fill_n(y, n, 0.);
        for (std::size_t j = 0; j < n; A += n - ++j)
          {
            // A[i] is now the entry (i, j).
            const double factor = x[j];
            double       sum    = A[j] * factor;
            Lanes        sums   = {};
            std::size_t  i      = j + 1;
            for (; (n - i) % width != 0; ++i)
              {
                sum += A[i] * x[i];
                y[i] += A[i] * factor;
              }
            __builtin_prefetch(reinterpret_cast<const char *>(A + j) +
                               bytes_ahead);
            for (; i < n; i += width)
              {
                __builtin_prefetch(reinterpret_cast<const char *>(A + i) +
                                   bytes_ahead);
                const Lanes entries = Vector::load(A + i);
                sums += entries * Vector::load(x + i);
                Vector::store(y + i, Vector::load(y + i) + entries * factor);
              }
            y[j] += sum + Vector::total(sums);
          }
      }
    };

    template <typename Set, typename Kernels, typename Number>
    DenseKernels::Products<Number>
    products_of()
    {
      return {
        Set::template call<&Kernels::template multiply<Number>>,
        Set::template call<&Kernels::template multiply_transposed<Number>>,
        Set::template call<&Kernels::template multiply_vector<false, Number>>,
        Set::template call<&Kernels::template multiply_vector<true, Number>>,
        Set::template call<&Kernels::template packed_product<Number>>};
    }
  } // namespace


  const std::vector<DenseKernels> &
  DenseKernels::available()
  {
    static const auto all = for_each_instruction_set([](auto set) {
      using Set     = decltype(set);
      using Kernels = Vectorized<Set::width, Set::n_registers / 4>;
      return DenseKernels{Set::template call<&Kernels::substitute>,
                          products_of<Set, Kernels, double>(),
                          products_of<Set, Kernels, float>(),
                          Set::template call<&Kernels::round>};
    });
    return all;
  }
} // namespace tessera::internal
