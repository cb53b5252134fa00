#include "algebra/dense/factorizations.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "algebra/dense/blas.h"
#include "algebra/dense/dense_kernels.h"
#include "base/size_thresholds.h"

extern "C" {
// clang-format off
  void dpotri_(const char *, const int *, double *, const int *, int *);
  void dgeqp3_(const int *, const int *, double *, const int *, int *, double *,
               double *, const int *, int *);
  void dorg2r_(const int *, const int *, const int *, double *, const int *,
               const double *, double *, int *);
  void dsyevr_(const char *, const char *, const char *, const int *, double *,
               const int *, const double *, const double *, const int *,
               const int *, const double *, int *, double *, double *,
               const int *, int *, double *, const int *, int *, const int *,
               int *);
  void dstevx_(const char *, const char *, const int *, double *, double *,
               const double *, const double *, const int *, const int *,
               const double *, int *, double *, double *, const int *, double *,
               int *, int *, int *);
  void dsygv_(const int *, const char *, const char *, const int *, double *,
              const int *, double *, const int *, double *, double *,
              const int *, int *);
  void dgesvd_(const char *, const char *, const int *, const int *, double *,
               const int *, double *, double *, const int *, double *,
               const int *, double *, const int *, int *);
  double dnrm2_(const int *, const double *, const int *);
// clang-format on
}

namespace tessera::internal
{
  namespace
  {
    void
    check(const int info, const std::string &routine)
    {
      if (info != 0)
        break_down("LAPACK's ",
                   routine,
                   " failed with code ",
                   info,
                   ". Check the matrix for entries that are not finite.");
    }

    constexpr double default_accuracy = 0;

    bool
    try_cholesky_of_block(const MatrixView A)
    {
      for (unsigned int j = 0; j < A.n_columns; ++j)
        {
          if (!(A(j, j) > 0 && std::isfinite(A(j, j))))
            return false;
          // The next pivot depends on this division only, so it need not wait
          // for the square root.
          const double reciprocal = 1 / A(j, j);
          for (unsigned int l = j + 1; l < A.n_columns; ++l)
            {
              const double factor = A(l, j) * reciprocal;
              for (unsigned int i = l; i < A.n_columns; ++i)
                A(i, l) -= A(i, j) * factor;
            }
          const double scale = std::sqrt(reciprocal);
          for (unsigned int i = j; i < A.n_columns; ++i)
            A(i, j) *= scale;
        }
      return true;
    }

    /**
     * Overwrites L with the lower triangle of L^-T L^-1. It works in strips, to
     * skip the zeros of L^-1.
     */
    void
    invert_from_factor(const MatrixView L)
    {
      constexpr unsigned int strip = 24;
      const unsigned int     n     = L.n_rows;
      DenseMatrix            U     = DenseMatrix::identity(n);
      for (unsigned int i = 0; i < n; i += strip)
        solve_from_right(
          L.rows(i, n - i).columns(i, n - i),
          Op::transposed,
          U.view().rows(i, std::min(strip, n - i)).columns(i, n - i));

      for (unsigned int j = 0; j < n; ++j)
        std::fill_n(&L(j, j), n - j, 0.);
      for (unsigned int i = 0; i < n; i += strip)
        {
          const unsigned int    height = std::min(strip, n - i);
          const ConstMatrixView tail   = U.view().columns(i, n - i);
          add_product(1,
                      tail.rows(i, height),
                      Op::plain,
                      tail.rows(0, i + height),
                      Op::transposed,
                      L.rows(i, height).columns(0, i + height));
        }
    }

    /**
     * Returns the eigenvalues of A x = lambda B x. If @p job is "V", A is
     * overwritten with the eigenvectors.
     */
    std::vector<double>
    solve_eigenproblem(const char *job, DenseMatrix &A, DenseMatrix &B)
    {
      const int           problem_type = 1, n = A.n_rows(), n_work = 3 * n;
      int                 info = 0;
      std::vector<double> values(n), work(n_work);
      dsygv_(&problem_type,
             job,
             "L",
             &n,
             A.view().data,
             &n,
             B.view().data,
             &n,
             values.data(),
             work.data(),
             &n_work,
             &info);
      if (info > n)
        throw_not_positive_definite(Defect::singular);
      check(info, "dsygv");
      return values;
    }

    void
    clear_upper_triangle(DenseMatrix &A)
    {
      for (unsigned int j = 0; j < A.n_columns(); ++j)
        std::fill_n(&A(0, j), j, 0.);
    }
  } // namespace


  void
  throw_not_positive_definite(const Defect defect, const SourceLocation &where)
  {
    throw_numerical_breakdown(
      concatenate(
        "A matrix that should be positive definite is not: ",
        defect == Defect::indefinite ?
          "it has a negative eigenvalue. Tessera solves positive definite "
          "systems only, so check the signs of the terms in the bilinear "
          "form." :
          "it is singular to working precision. Some function has an energy "
          "that is zero, or lost in the rounding of the matrix entries. Add "
          "Dirichlet data, or reduce the largest entries on its support."),
      where);
  }


  bool
  try_cholesky(const MatrixView A)
  {
    const unsigned int m = A.n_rows, n = A.n_columns;
    if (n <= DenseKernels::block_size)
      {
        if (!try_cholesky_of_block(A))
          return false;
        solve_from_right(A.rows(0, n), Op::transposed, A.rows(n, m - n));
        return true;
      }

    const unsigned int half = first_half(n);
    const MatrixView   rest = A.rows(half, m - half);
    if (!try_cholesky(A.columns(0, half)))
      return false;
    add_outer_product(-1, rest.columns(0, half), rest.columns(half, n - half));
    return try_cholesky(rest.columns(half, n - half));
  }


  void
  cholesky(const MatrixView A, const double scale, const SourceLocation &where)
  {
    if (try_cholesky(A))
      return;

    // Find the pivot that failed. The earlier ones have been replaced by their
    // positive square roots.
    unsigned int j = 0;
    while (j + 1 < A.n_columns && A(j, j) > 0)
      ++j;
    throw_not_positive_definite(A(j, j) < -negligible_pivot * scale ?
                                  Defect::indefinite :
                                  Defect::singular,
                                where);
  }


  DenseMatrix
  cholesky_factor(DenseMatrix A, const SourceLocation &where)
  {
    double scale = 0;
    for (unsigned int j = 0; j < A.n_columns(); ++j)
      scale = std::max(scale, A(j, j));
    cholesky(A, scale, where);
    clear_upper_triangle(A);
    return A;
  }


  DenseMatrix
  shifted_cholesky_factor(const DenseMatrix         &A,
                          const std::vector<double> &scale)
  {
    for (const double shift : {0., 1e-15, 1e-13, 1e-10, 1e-6, 1e-3, 1.})
      {
        DenseMatrix L = A;
        for (unsigned int i = 0; i < L.n_rows(); ++i)
          L(i, i) += shift * scale[i];
        if (try_cholesky(L))
          {
            clear_upper_triangle(L);
            return L;
          }
      }
    throw_not_positive_definite(Defect::indefinite);
  }


  bool
  try_invert(const MatrixView A)
  {
    if (!try_cholesky(A))
      return false;

    const int n = A.n_rows, stride = A.stride;
    int       info = 0;
    if (A.n_rows <= size_thresholds.dense_kernel_rows)
      invert_from_factor(A);
    else
      dpotri_("L", &n, A.data, &stride, &info);
    check(info, "dpotri");
    return true;
  }


  DenseMatrix
  eigenvectors_above(DenseMatrix A, const double bound)
  {
    const int n = A.n_rows();

    // A factorization is many times cheaper than the eigenproblem, and often
    // shows that no eigenvalue exceeds the bound.
    DenseMatrix shifted(n, n);
    shifted.add(-1, A);
    for (int i = 0; i < n; ++i)
      shifted(i, i) += bound;
    if (try_cholesky(shifted))
      return DenseMatrix(n, 0);

    const double        infinity = std::numeric_limits<double>::max();
    const int           unused = 0, n_work = 64 * n, n_integer_work = 10 * n;
    int                 n_found = 0, info = 0;
    DenseMatrix         vectors(n, n);
    std::vector<double> values(n), work(n_work);
    std::vector<int>    support(2 * n), integer_work(n_integer_work);
    dsyevr_("V",
            "V",
            "L",
            &n,
            A.view().data,
            &n,
            &bound,
            &infinity,
            &unused,
            &unused,
            &default_accuracy,
            &n_found,
            values.data(),
            vectors.view().data,
            &n,
            support.data(),
            work.data(),
            &n_work,
            integer_work.data(),
            &n_integer_work,
            &info);
    check(info, "dsyevr");
    return DenseMatrix(vectors.view().columns(0, n_found));
  }


  Eigenpairs::Eigenpairs(DenseMatrix A, DenseMatrix B)
    : values(solve_eigenproblem("V", A, B))
    , vectors(std::move(A))
  {}


  double
  largest_eigenvalue(DenseMatrix A, DenseMatrix B)
  {
    return solve_eigenproblem("N", A, B).back();
  }


  DenseMatrix
  orthonormal_basis(DenseMatrix columns, const double dependence)
  {

    const int m = columns.n_rows(), n = columns.n_columns(), unit_stride = 1;
    if (m == 0 || n == 0)
      return DenseMatrix(m, 0);

    for (int j = 0; j < n; ++j)
      if (const double norm = dnrm2_(&m, &columns(0, j), &unit_stride);
          norm > 0)
        for (int i = 0; i < m; ++i)
          columns(i, j) /= norm;
    if (n == 1)
      return dnrm2_(&m, &columns(0, 0), &unit_stride) > dependence ?
               std::move(columns) :
               DenseMatrix(m, 0);

    const int           n_work = 3 * n + 1;
    int                 info   = 0;
    std::vector<int>    pivots(n);
    std::vector<double> reflectors(n), work(n_work);
    double *const       data = columns.view().data;
    dgeqp3_(&m,
            &n,
            data,
            &m,
            pivots.data(),
            reflectors.data(),
            work.data(),
            &n_work,
            &info);
    check(info, "dgeqp3");

    int rank = 0;
    while (rank < std::min(m, n) && std::abs(columns(rank, rank)) > dependence)
      ++rank;
    dorg2r_(&m, &rank, &rank, data, &m, reflectors.data(), work.data(), &info);
    check(info, "dorg2r");
    return DenseMatrix(columns.view().columns(0, rank));
  }


  SingularValues::SingularValues(DenseMatrix A)
    : values(A.n_columns())
    , right_vectors(DenseMatrix::identity(A.n_columns()))
  {
    const int m = A.n_rows(), n = A.n_columns(), one = 1, n_work = m + 8 * n;
    if (m == 0 || n == 0)
      return;

    int                 info = 0;
    std::vector<double> work(n_work);
    dgesvd_("N",
            "A",
            &m,
            &n,
            A.view().data,
            &m,
            values.data(),
            nullptr,
            &one,
            right_vectors.view().data,
            &n,
            work.data(),
            &n_work,
            &info);
    check(info, "dgesvd");
    right_vectors = transposed(right_vectors);
  }

  RitzValue
  tridiagonal_eigenvalue(std::vector<double> diagonal,
                         std::vector<double> off_diagonal,
                         const unsigned int  index)
  {
    const int           n = diagonal.size(), one_based_index = index + 1;
    const double        unused  = 0;
    int                 n_found = 0, info = 0;
    std::vector<double> values(n), vector(n), work(5 * n);
    std::vector<int>    integer_work(5 * n), failures(n);
    off_diagonal.resize(n);
    dstevx_("V",
            "I",
            &n,
            diagonal.data(),
            off_diagonal.data(),
            &unused,
            &unused,
            &one_based_index,
            &one_based_index,
            &default_accuracy,
            &n_found,
            values.data(),
            vector.data(),
            &n,
            work.data(),
            integer_work.data(),
            failures.data(),
            &info);
    check(info, "dstevx");
    return {values[0], vector.back()};
  }
} // namespace tessera::internal
