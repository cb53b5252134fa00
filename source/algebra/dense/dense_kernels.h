#pragma once

#include <cstddef>
#include <type_traits>
#include <vector>

namespace tessera::internal
{
  /**
   * The inner loops of dense linear algebra, for one SIMD instruction set. BLAS
   * copies its operands and takes a lock in each call, which for matrices of a
   * subdomain's size costs more than the arithmetic.
   */
  struct DenseKernels
  {
    /** The kernel sets that this processor supports, the fastest first. */
    static const std::vector<DenseKernels> &
    available();


    /** The largest number of columns that substitute() accepts. */
    static constexpr unsigned int block_size = 8;

    /** Entry (i, j) is data[i * down + j * right]. Steps may be negative. */
    template <typename Number>
    struct Steps
    {
      Steps
      from(const std::ptrdiff_t i, const std::ptrdiff_t j) const
      {
        return {data + i * down + j * right, down, right};
      }

      Number        *data;
      std::ptrdiff_t down;
      std::ptrdiff_t right;
    };

    /** C (m x n) += factor op(A) B^T, where B is n x k. */
    template <typename Number>
    struct Product
    {
      unsigned int        m, n, k;
      double              factor;
      Steps<const Number> A;
      Steps<const double> B;
      Steps<double>       C;

      /**
       * Whether only the lower triangle of C is needed. Entries above the
       * diagonal may then change or not.
       */
      bool is_lower;
    };

    /** B (m x n) = B L^-T, for a lower triangular L. B must have `down` = 1. */
    void (*substitute)(unsigned int        m,
                       unsigned int        n,
                       Steps<const double> L,
                       Steps<double>       B);

    /**
     * y += factor A x and y += factor A^T x, for an m x n matrix A with `down`
     * = 1. They prefetch what follows A in memory.
     */
    template <typename Number>
    struct VectorProduct
    {
      unsigned int        m, n;
      double              factor;
      Steps<const Number> A;
      const double       *x;
      double             *y;
    };

    /** The products with a matrix A of the given precision. */
    template <typename Number>
    struct Products
    {
      /** A and C must have `down` = 1. For A^T, B must have `right` = 1. */
      void (*plain)(const Product<Number> &);
      void (*transposed)(const Product<Number> &);

      void (*plain_vector)(const VectorProduct<Number> &);
      void (*transposed_vector)(const VectorProduct<Number> &);

      /** y = A x for a symmetric A whose lower triangle is packed by columns.
       */
      void (*packed)(unsigned int  n,
                     const Number *A,
                     const double *x,
                     double       *y);
    };

    Products<double> in_double;
    Products<float>  in_single;

    template <typename Number>
    const Products<Number> &
    products() const
    {
      if constexpr (std::is_same_v<Number, float>)
        return in_single;
      else
        return in_double;
    }

    /**
     * Copies @p n numbers times a @p factor in single precision. Subnormal ones
     * become zero, since they are slow.
     */
    void (*round)(std::size_t   n,
                  const double *source,
                  double        factor,
                  float        *destination);
  };

  /**
   * The multiple of the block size nearest to n / 2, at which recursive
   * algorithms split n > block_size columns.
   */
  constexpr unsigned int
  first_half(const unsigned int n)
  {
    return (n + DenseKernels::block_size) / (2 * DenseKernels::block_size) *
           DenseKernels::block_size;
  }

  inline const DenseKernels &
  dense_kernels()
  {
    return DenseKernels::available()[0];
  }
} // namespace tessera::internal
