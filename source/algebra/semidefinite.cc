#include <tessera/algebra/internal/semidefinite.h>

#include <cmath>

namespace tessera::internal
{
  bool
  is_in_kernel(const dealii::SparseMatrix<double> &A,
               const std::vector<double>          &z)
  {
    // A few hundred roundings, which is what quadrature of high order leaves.
    constexpr double tolerance = 1e-13;

    for (unsigned int i = 0; i < z.size(); ++i)
      {
        double sum = 0, magnitude = 0;
        for (auto entry = A.begin(i), end = A.end(i); entry != end; ++entry)
          {
            const double term = entry->value() * z[entry->column()];
            sum += term;
            magnitude += std::abs(term);
          }
        if (!(std::abs(sum) <= tolerance * magnitude))
          return false;
      }
    return true;
  }


  void
  pin_kernel(const MatrixView           S,
             DenseMatrix                kernel,
             const std::vector<double> &stiffness)
  {
    for (unsigned int k = 0; k < kernel.n_columns(); ++k)
      {
        const auto grip = [&](const unsigned int i) {
          return stiffness[i] * kernel(i, k) * kernel(i, k);
        };
        unsigned int pinned = 0;
        for (unsigned int i = 1; i < S.n_rows; ++i)
          if (grip(i) > grip(pinned))
            pinned = i;
        S(pinned, pinned) += stiffness[pinned];

        // What remains of the kernel vanishes at the pinned unknown.
        for (unsigned int l = k + 1; l < kernel.n_columns(); ++l)
          {
            const double factor = kernel(pinned, l) / kernel(pinned, k);
            for (unsigned int i = 0; i < S.n_rows; ++i)
              kernel(i, l) -= factor * kernel(i, k);
          }
      }
  }
} // namespace tessera::internal
