#include <tessera/algebra/internal/blas.h>

// deal.II's LAPACK wrappers lack half of these, and the Fortran names are the
// ones that every BLAS has.
extern "C" {
// clang-format off
  void dgemm_(const char *, const char *, const int *, const int *, const int *,
              const double *, const double *, const int *, const double *,
              const int *, const double *, double *, const int *);
  void dgemv_(const char *, const int *, const int *, const double *,
              const double *, const int *, const double *, const int *,
              const double *, double *, const int *);
  void dsyrk_(const char *, const char *, const int *, const int *,
              const double *, const double *, const int *, const double *,
              double *, const int *);
  void dtrsm_(const char *, const char *, const char *, const char *,
              const int *, const int *, const double *, const double *,
              const int *, double *, const int *);
  void dspmv_(const char *, const int *, const double *, const double *,
              const double *, const int *, const double *, double *,
              const int *);
// clang-format on
}

namespace tessera::internal
{
  namespace
  {
    constexpr double zero = 0, one = 1;
    constexpr int    unit_stride = 1;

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
    if (m > 0 && n > 0 && k > 0)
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
    const int m = A.n_rows, n = A.n_columns, lda = A.stride;
    if (m > 0 && n > 0)
      dgemv_(flag(op_A),
             &m,
             &n,
             &factor,
             A.data,
             &lda,
             x,
             &unit_stride,
             &one,
             y,
             &unit_stride);
  }


  void
  add_outer_product(const double          factor,
                    const ConstMatrixView A,
                    const MatrixView      C)
  {
    const int n = A.n_rows, k = A.n_columns, lda = A.stride, ldc = C.stride;
    if (n > 0 && k > 0)
      dsyrk_("L", "N", &n, &k, &factor, A.data, &lda, &one, C.data, &ldc);
  }


  void
  solve_from_left(const ConstMatrixView L, const Op op_L, const MatrixView B)
  {
    solve_triangular("L", L, op_L, B);
  }


  void
  solve_from_right(const ConstMatrixView L, const Op op_L, const MatrixView B)
  {
    solve_triangular("R", L, op_L, B);
  }


  void
  packed_product(const unsigned int size,
                 const double      *A,
                 const double      *x,
                 double            *y)
  {
    const int n = size;
    dspmv_("L", &n, &one, A, x, &unit_stride, &zero, y, &unit_stride);
  }
} // namespace tessera::internal
