#include "algebra/dense/blas.h"

#include <algorithm>

#include "algebra/dense/dense_kernels.h"
#include "base/size_thresholds.h"

// deal.II's LAPACK wrappers lack half of these routines. They are declared by
// their Fortran names, which every BLAS provides.
extern "C" {
// clang-format off
  void dgemm_(const char *, const char *, const int *, const int *, const int *,
              const double *, const double *, const int *, const double *,
              const int *, const double *, double *, const int *);
  void dsyrk_(const char *, const char *, const int *, const int *,
              const double *, const double *, const int *, const double *,
              double *, const int *);
  void dtrsm_(const char *, const char *, const char *, const char *,
              const int *, const int *, const double *, const double *,
              const int *, double *, const int *);
// clang-format on
}

namespace tessera::internal
{
  namespace
  {
    constexpr double one = 1;

    const char *
    flag(const Op op)
    {
      return op == Op::plain ? "N" : "T";
    }

    void
    solve_triangular(const char           *side,
                     const ConstMatrixView L,
                     const Op              op_L,
                     const MatrixView      B)
    {
      const int m = B.n_rows, n = B.n_columns, ldl = L.stride, ldb = B.stride;
      if (m > 0 && n > 0)
        dtrsm_(
          side, "L", flag(op_L), "N", &m, &n, &one, L.data, &ldl, B.data, &ldb);
    }

    template <typename Number>
    DenseKernels::Steps<Number>
    steps_of(const BasicMatrixView<Number> matrix, const Op op = Op::plain)
    {
      if (op == Op::plain)
        return {matrix.data, 1, matrix.stride};
      return {matrix.data, matrix.stride, 1};
    }

    bool
    is_small(const ConstMatrixView matrix)
    {
      return std::max(matrix.n_rows, matrix.n_columns) <=
             size_thresholds.dense_kernel_rows;
    }

    /**
     * Multiplies in slices of A's columns, so that a tile fits in the L1 cache.
     */
    template <typename Number = double>
    void
    multiply(DenseKernels::Product<Number> product)
    {
      constexpr unsigned int slice = 128;
      for (unsigned int left = product.k; left > 0; left -= product.k)
        {
          product.k = std::min(left, slice);
          dense_kernels().products<Number>().plain(product);
          product.A = product.A.from(0, product.k);
          product.B = product.B.from(0, product.k);
        }
    }

    /** B (m x n) = B L^-T, by recursion on the two halves of the columns. */
    void
    substitute(const unsigned int                      m,
               const unsigned int                      n,
               const DenseKernels::Steps<const double> L,
               const DenseKernels::Steps<double>       B)
    {
      if (n <= DenseKernels::block_size)
        return dense_kernels().substitute(m, n, L, B);
      const unsigned int half = first_half(n);
      substitute(m, half, L, B);
      multiply({m,
                n - half,
                half,
                -1,
                {B.data, 1, B.right},
                L.from(half, 0),
                B.from(0, half),
                false});
      substitute(m, n - half, L.from(half, half), B.from(0, half));
    }

    Op
    opposite(const Op op)
    {
      return op == Op::plain ? Op::transposed : Op::plain;
    }

    /**
     * C += factor op(A) B by DenseKernels. If B has several columns, no matrix
     * may be empty.
     */
    template <typename Number>
    void
    add_product_by_kernels(const double                        factor,
                           const BasicMatrixView<const Number> A,
                           const Op                            op_A,
                           const ConstMatrixView               B,
                           const MatrixView                    C)
    {
      const auto &kernels = dense_kernels().products<Number>();
      const DenseKernels::Product<Number> product = {C.n_rows,
                                                     C.n_columns,
                                                     B.n_rows,
                                                     factor,
                                                     steps_of(A),
                                                     steps_of(B,
                                                              Op::transposed),
                                                     steps_of(C),
                                                     false};
      if (B.n_columns == 1)
        (op_A == Op::plain ? kernels.plain_vector : kernels.transposed_vector)(
          {A.n_rows, A.n_columns, factor, steps_of(A), B.data, C.data});
      else if (op_A == Op::plain)
        multiply(product);
      else
        kernels.transposed(product);
    }
  } // namespace


  void
  add_product(const double          factor,
              const ConstMatrixView A,
              const Op              op_A,
              const ConstMatrixView B,
              const Op              op_B,
              const MatrixView      C)
  {
    const int m = C.n_rows, n = C.n_columns;
    const int k   = op_A == Op::plain ? A.n_columns : A.n_rows;
    const int lda = A.stride, ldb = B.stride, ldc = C.stride;
    if (m == 0 || n == 0 || k == 0)
      return;
    const bool    are_small   = is_small(A) && is_small(B);
    constexpr int few_columns = 4;
    if (op_B == Op::plain && (are_small || n <= few_columns))
      add_product_by_kernels(factor, A, op_A, B, C);
    else if (are_small && op_A == Op::transposed)
      add_product(factor, A, op_A, transposed(B), Op::plain, C);
    else if (are_small)
      multiply({C.n_rows,
                C.n_columns,
                A.n_columns,
                factor,
                steps_of(A),
                steps_of(B),
                steps_of(C),
                false});
    else
      dgemm_(flag(op_A),
             flag(op_B),
             &m,
             &n,
             &k,
             &factor,
             A.data,
             &lda,
             B.data,
             &ldb,
             &one,
             C.data,
             &ldc);
  }


  void
  add_product(const BasicMatrixView<const float> A,
              const Op                           op_A,
              const ConstMatrixView              B,
              const MatrixView                   C)
  {
    if (C.n_rows > 0 && C.n_columns > 0 && B.n_rows > 0)
      add_product_by_kernels(1, A, op_A, B, C);
  }


  DenseMatrix
  product(const ConstMatrixView A,
          const Op              op_A,
          const ConstMatrixView B,
          const Op              op_B)
  {
    DenseMatrix result(op_A == Op::plain ? A.n_rows : A.n_columns,
                       op_B == Op::plain ? B.n_columns : B.n_rows);
    add_product(1, A, op_A, B, op_B, result);
    return result;
  }


  void
  add_product(const double          factor,
              const ConstMatrixView A,
              const Op              op_A,
              const double         *x,
              double               *y)
  {
    const bool         is_plain = op_A == Op::plain;
    const unsigned int n_x      = is_plain ? A.n_columns : A.n_rows,
                       n_y      = is_plain ? A.n_rows : A.n_columns;
    add_product_by_kernels(factor, A, op_A, {x, n_x, 1, n_x}, {y, n_y, 1, n_y});
  }


  void
  add_outer_product(const double          factor,
                    const ConstMatrixView A,
                    const MatrixView      C)
  {
    const int n = C.n_columns, k = A.n_columns, lda = A.stride, ldc = C.stride;
    if (n == 0 || k == 0)
      return;
    if (is_small(A))
      return multiply({C.n_rows,
                       C.n_columns,
                       A.n_columns,
                       factor,
                       steps_of(A),
                       steps_of(A),
                       steps_of(C),
                       true});
    dsyrk_("L", "N", &n, &k, &factor, A.data, &lda, &one, C.data, &ldc);
    add_product(factor,
                A.rows(n, A.n_rows - n),
                Op::plain,
                A.rows(0, n),
                Op::transposed,
                C.rows(n, A.n_rows - n));
  }


  void
  solve_from_left(const ConstMatrixView L, const Op op_L, const MatrixView B)
  {
    if (!is_small(B))
      return solve_triangular("L", L, op_L, B);
    DenseMatrix rows = transposed(B);
    solve_from_right(L, opposite(op_L), rows);
    copy(transposed(rows), B);
  }


  void
  solve_from_right(const ConstMatrixView L, const Op op_L, const MatrixView B)
  {
    const unsigned int m = B.n_rows, n = B.n_columns;
    if (m == 0 || n == 0)
      return;
    if (!is_small(B))
      return solve_triangular("R", L, op_L, B);
    if (op_L == Op::transposed)
      return substitute(m, n, steps_of(L), steps_of(B));

    // With the unknowns in reverse order, L^T is lower triangular.
    const std::ptrdiff_t stride_L = L.stride, stride_B = B.stride;
    substitute(
      m, n, {&L(n - 1, n - 1), -stride_L, -1}, {&B(0, n - 1), 1, -stride_B});
  }
} // namespace tessera::internal
