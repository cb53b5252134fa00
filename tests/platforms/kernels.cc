// Compares the SIMD kernels with plain loops. It needs neither deal.II nor
// BLAS, so that a cross-compiler can build it.

#include <algorithm>
#include <cmath>
#include <iostream>
#include <random>

#include "algebra/dense/dense_kernels.h"
#include "algebra/sparse/panel_kernels.h"

namespace
{
  using tessera::internal::DenseKernels;
  using tessera::internal::PanelKernels;
  using Values = std::vector<double>;

  /** Numbers that single precision holds exactly. */
  Values
  random_values(const unsigned int n)
  {
    static std::mt19937 random(1);
    Values              values(n);
    for (double &value : values)
      value = std::uniform_real_distribution<float>(-1, 1)(random);
    return values;
  }

  double
  distance(const Values &a, const Values &b)
  {
    double sum = 0;
    for (std::size_t i = 0; i < a.size(); ++i)
      sum += std::abs(a[i] - b[i]);
    return sum;
  }

  /** A B^T, for matrices of @p k columns that are stored by columns. */
  Values
  plain_product(const Values &A, const Values &B, const unsigned int k)
  {
    const std::size_t m = A.size() / k, n = B.size() / k;
    Values            C(m * n);
    for (std::size_t l = 0; l < k; ++l)
      for (std::size_t j = 0; j < n; ++j)
        for (std::size_t i = 0; i < m; ++i)
          C[i + j * m] += A[i + l * m] * B[j + l * n];
    return C;
  }

  Values
  transposed(const Values &A, const unsigned int n_rows)
  {
    Values At(A.size());
    for (std::size_t k = 0; k < A.size(); ++k)
      At[k / n_rows + k % n_rows * (A.size() / n_rows)] = A[k];
    return At;
  }

  template <typename Number>
  double
  error_of_multiply(const DenseKernels::Products<Number> &kernels,
                    const unsigned int                    m)
  {
    const unsigned int n = 1 + m * 7 % 19, k = 1 + m * 5 % 27;
    const Values       A = random_values(m * k), B = random_values(n * k),
                 At = transposed(A, m), Bt = transposed(B, n),
                 expected = plain_product(A, B, k);
    const std::vector<Number> entries(A.begin(), A.end()),
      transposed_entries(At.begin(), At.end());
    Values C(std::size_t(m) * n), D = C;
    kernels.plain({m,
                   n,
                   k,
                   1,
                   {entries.data(), 1, m},
                   {B.data(), 1, n},
                   {C.data(), 1, m},
                   false});
    kernels.transposed({m,
                        n,
                        k,
                        1,
                        {transposed_entries.data(), 1, k},
                        {Bt.data(), k, 1},
                        {D.data(), 1, m},
                        false});
    return distance(C, expected) + distance(D, expected);
  }

  double
  error_of_substitute(const DenseKernels &kernels, const unsigned int m)
  {
    const unsigned int n = 1 + m % DenseKernels::block_size;
    Values             L = random_values(n * n);
    for (std::size_t j = 0; j < n; ++j)
      {
        std::fill_n(&L[j * n], j, 0);
        L[j + j * n] += n + 1;
      }
    const Values X = random_values(m * n);
    Values       B = plain_product(X, L, n);
    kernels.substitute(m, n, {L.data(), 1, n}, {B.data(), 1, m});
    return distance(B, X);
  }

  double
  error_of_packed(const DenseKernels &kernels, const unsigned int m)
  {
    const Values x = random_values(m);
    Values       A = random_values(m * m), packed, y(m), z(m);
    for (std::size_t j = 0; j < m; ++j)
      for (std::size_t i = j; i < m; ++i)
        packed.push_back(A[j + i * m] = A[i + j * m]);
    const std::vector<float> in_single(packed.begin(), packed.end());
    kernels.in_double.packed(m, packed.data(), x.data(), y.data());
    kernels.in_single.packed(m, in_single.data(), x.data(), z.data());
    const Values expected = plain_product(A, x, m);
    return distance(y, expected) + distance(z, expected);
  }

  template <typename Number>
  double
  error_of_vector_products(const DenseKernels::Products<Number> &kernels,
                           const unsigned int                    m)
  {
    const unsigned int n = 1 + m * 7 % 19;
    const Values       A = random_values(m * n), x = random_values(n),
                 u = random_values(m);
    const std::vector<Number> entries(A.begin(), A.end());
    Values                    y(m), v(n);
    kernels.plain_vector({m, n, 1, {entries.data(), 1, m}, x.data(), y.data()});
    kernels.transposed_vector(
      {m, n, 1, {entries.data(), 1, m}, u.data(), v.data()});
    return distance(y, plain_product(A, x, n)) +
           distance(v, plain_product(transposed(A, m), u, m));
  }

  /** One supernode of @p m rows, which are the odd unknowns after the pivots.
   */
  template <typename Number>
  double
  error_of_sweep(const PanelKernels::Sweeps<Number> &kernels,
                 const unsigned int                  m,
                 const bool                          is_forward)
  {
    const unsigned int n_pivots = 1 + m * 5 % std::min(m, 23U),
                       n_loads  = m % 2 == 1 ? 1 : 8 + m % 10 * 4;
    std::vector<unsigned int> rows(m), firsts;
    for (unsigned int i = 0; i < m; ++i)
      rows[i] = i < n_pivots ? i : 2 * i + 1;

    // M is strictly lower triangular, and small enough to keep the sums small.
    Values              M = random_values(m * n_pivots);
    std::vector<Number> panels;
    for (unsigned int j = 0; j < n_pivots; ++j)
      {
        if (firsts.empty() || j == firsts.back() + PanelKernels::panel_width(
                                                     n_pivots - firsts.back()))
          firsts.push_back(j);
        for (unsigned int i = firsts.back(); i < m; ++i)
          panels.push_back(M[i + j * m] *= i > j ? 0.125 : 0);
      }
    const std::size_t n_entries = panels.size();
    panels.resize(n_entries + PanelKernels::padding, 1);

    Values X = random_values(2 * m * n_loads), expected = X,
           workspace(PanelKernels::padding * (std::size_t(m) + 1));
    if (!is_forward)
      std::reverse(firsts.begin(), firsts.end());
    for (const unsigned int first : firsts)
      {
        const Values old = expected;
        for (std::size_t j = first;
             j < first + PanelKernels::panel_width(n_pivots - first);
             ++j)
          for (std::size_t i = j + 1; i < m; ++i)
            for (unsigned int l = 0; l < n_loads; ++l)
              expected[l + rows[is_forward ? i : j] * n_loads] +=
                M[i + j * m] * old[l + rows[is_forward ? j : i] * n_loads];
      }
    (is_forward ? kernels.forward : kernels.backward)(
      {panels.data(), panels.data() + n_entries, rows.data(), m, n_pivots},
      {X.data(), n_loads, n_loads},
      workspace.data());
    return distance(X, expected);
  }
} // namespace

int
main()
{
  double error = 0;
  for (const DenseKernels &kernels : DenseKernels::available())
    for (unsigned int m = 1; m < 60; ++m)
      error += error_of_multiply(kernels.in_double, m) +
               error_of_multiply(kernels.in_single, m) +
               error_of_substitute(kernels, m) + error_of_packed(kernels, m) +
               error_of_vector_products(kernels.in_double, m) +
               error_of_vector_products(kernels.in_single, m);
  for (const PanelKernels &kernels : PanelKernels::available())
    for (unsigned int m = 1; m < 60; ++m)
      for (const bool is_forward : {true, false})
        error += error_of_sweep(kernels.in_double, m, is_forward) +
                 error_of_sweep(kernels.in_single, m, is_forward);
  std::cout << "The kernels' errors add up to " << error << ".\n";
  return error < 1e-10 ? 0 : 1;
}
