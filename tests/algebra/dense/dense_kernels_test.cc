#include <deal.II/lac/lapack_full_matrix.h>

#include <random>

#include "algebra/dense/blas.h"
#include "algebra/dense/dense_kernels.h"
#include "algebra/dense/factorizations.h"
#include "algebra/dense/symmetric_operator.h"
#include "base/size_thresholds.h"
#include "support/support.h"

namespace tessera::tests
{
  using namespace internal;

  namespace
  {
    DenseMatrix
    random_matrix(const unsigned int m, const unsigned int n)
    {
      static std::mt19937 random(1);
      DenseMatrix         A(m, n);
      std::generate_n(A.view().data, m * n, [] {
        return std::uniform_real_distribution(-1., 1.)(random);
      });
      return A;
    }

    DenseMatrix
    random_definite(const unsigned int n)
    {
      DenseMatrix A = random_matrix(n, n);
      mirror_lower_triangle(A);
      A.add(n + 1, DenseMatrix::identity(n));
      return A;
    }

    /** A B, by BLAS. */
    DenseMatrix
    library_product(const DenseMatrix &A, const DenseMatrix &B)
    {
      const auto wrapped = [](const DenseMatrix &matrix) {
        dealii::LAPACKFullMatrix<double> result(matrix.n_rows(),
                                                matrix.n_columns());
        std::copy_n(matrix.view().data, result.m() * result.n(), &result(0, 0));
        return result;
      };
      dealii::LAPACKFullMatrix<double> C(A.n_rows(), B.n_columns());
      wrapped(A).mmult(C, wrapped(B));
      return DenseMatrix(
        ConstMatrixView{&C(0, 0), A.n_rows(), B.n_columns(), A.n_rows()});
    }

    double
    largest_gap(const DenseMatrix &A,
                const DenseMatrix &B,
                const bool         is_lower = false)
    {
      double gap = 0;
      for (unsigned int j = 0; j < A.n_columns(); ++j)
        for (unsigned int i = is_lower ? j : 0; i < A.n_rows(); ++i)
          gap = std::isnan(A(i, j)) ?
                  1 :
                  std::max(gap, std::abs(A(i, j) - B(i, j)));
      return gap;
    }
  } // namespace


  TEST(DenseKernels, EveryInstructionSetAgreesWithBLAS)
  {
    for (const DenseKernels &kernels : DenseKernels::available())
      for (unsigned int m = 1; m < 60; ++m)
        {
          const unsigned int n = 1 + m * 7 % 19, k = 1 + m % 5;
          const DenseMatrix  A = random_matrix(m, k), B = random_matrix(n, k);
          for (const bool is_lower : {false, true})
            {
              DenseMatrix C = random_matrix(m, n), expected = C;
              expected.add(-2, library_product(A, transposed(B)));
              kernels.in_double.plain({m,
                                       n,
                                       k,
                                       -2,
                                       {A.view().data, 1, m},
                                       {B.view().data, 1, n},
                                       {C.view().data, 1, m},
                                       is_lower});
              EXPECT_LT(largest_gap(C, expected, is_lower), 1e-14) << m;
            }

          const DenseMatrix U       = random_matrix(m, 1 + m * 3 % 22),
                            V       = random_matrix(m, n);
          DenseMatrix dots          = random_matrix(U.n_columns(), n),
                      expected_dots = dots;
          expected_dots.add(-2, library_product(transposed(U), V));
          kernels.in_double.transposed({U.n_columns(),
                                        n,
                                        m,
                                        -2,
                                        {U.view().data, 1, m},
                                        {V.view().data, m, 1},
                                        {dots.view().data, 1, U.n_columns()},
                                        false});
          EXPECT_LT(largest_gap(dots, expected_dots), 1e-13) << m;

          const unsigned int width = 1 + m % DenseKernels::block_size;
          const DenseMatrix  L     = cholesky_factor(random_definite(width)),
                            X      = random_matrix(m, width);
          DenseMatrix Y            = library_product(X, transposed(L));
          kernels.substitute(
            m, width, {L.view().data, 1, width}, {Y.view().data, 1, m});
          EXPECT_LT(largest_gap(Y, X), 1e-14) << m;

          DenseMatrix         S = random_definite(m), x = random_matrix(m, 1);
          std::vector<double> packed;
          for (unsigned int j = 0; j < m; ++j)
            for (unsigned int i = j; i < m; ++i)
              packed.push_back(S(j, i) = S(i, j) = float(S(i, j)));
          DenseMatrix y = random_matrix(m, 1);
          kernels.in_double.packed(
            m, packed.data(), x.view().data, y.view().data);
          EXPECT_LT(largest_gap(y, library_product(S, x)), 1e-13) << m;
          kernels.in_single.packed(
            m,
            std::vector<float>(packed.begin(), packed.end()).data(),
            x.view().data,
            y.view().data);
          EXPECT_LT(largest_gap(y, library_product(S, x)), 1e-13) << m;
        }
  }


  TEST(DenseKernels, FactorsInversesAndSolvesMultiplyBack)
  {
    for (const unsigned int n :
         {1U, 8U, 9U, 25U, 70U, 301U, size_thresholds.dense_kernel_rows + 3})
      {
        const DenseMatrix A = random_definite(n), L = cholesky_factor(A),
                          B = random_matrix(11, n);
        EXPECT_LT(largest_gap(library_product(L, transposed(L)), A), 1e-14 * n)
          << n;
        DenseMatrix G = A;
        ASSERT_TRUE(try_invert(G));
        mirror_lower_triangle(G);
        EXPECT_LT(largest_gap(library_product(G, A), DenseMatrix::identity(n)),
                  1e-13)
          << n;

        for (const Op op : {Op::plain, Op::transposed})
          {
            const DenseMatrix T     = op == Op::plain ? L : transposed(L);
            DenseMatrix       right = B, left = transposed(B);
            solve_from_right(L, op, right);
            solve_from_left(L, op, left);
            EXPECT_LT(largest_gap(library_product(right, T), B), 1e-13) << n;
            EXPECT_LT(largest_gap(library_product(T, left), transposed(B)),
                      1e-13)
              << n;
          }

        for (const double fault : {-1., std::nan("")})
          {
            DenseMatrix spoilt   = A;
            spoilt(n / 2, n / 2) = fault;
            EXPECT_FALSE(try_cholesky(spoilt));
          }
      }
  }


  TEST(DenseKernels, APackedMatrixIsOverwrittenInEitherPrecision)
  {
    constexpr unsigned int n = 23;
    for (const bool was_rounded : {false, true})
      for (const bool is_rounded : {false, true})
        {
          Arena              arena;
          const DenseMatrix  A = random_definite(n), B = random_definite(n);
          const PackedMatrix old = packed_copy(
                               random_definite(n), was_rounded, arena),
                             neighbor = packed_copy(B, false, arena),
                             result   = overwrite(old, A, is_rounded, arena);

          // What has returned to the arena must belong to neither matrix.
          for (unsigned int i = 0; i < n * n; ++i)
            std::fill_n(arena.allocate(8), 8, 1e9);
          EXPECT_EQ(result.is_rounded(), is_rounded);
          EXPECT_LE(largest_gap(result.unpacked(), A), is_rounded ? 1e-5 : 0);
          EXPECT_EQ(largest_gap(neighbor.unpacked(), B), 0);
        }
  }


  TEST(DenseKernels, SinglePrecisionTakesAnyUnit)
  {
    const DenseMatrix A = random_definite(40), x = random_matrix(40, 2);
    for (const double unit : {1e-60, 1., 1e60})
      {
        Arena       arena;
        DenseMatrix scaled(40, 40), y(40, 2);
        scaled.add(unit, A);
        const PackedMatrix rounded =
          PackedMatrix::rounded(scaled,
                                arena.allocate(PackedMatrix::rounded_size(40)));
        y.add(1 / unit, SymmetricOperator(rounded).times(x));
        EXPECT_LT(largest_gap(y, library_product(A, x)), 1e-5);
        rounded.vmult(y.view().data, x.view().data);
        EXPECT_NEAR(y(7, 0) / unit, library_product(A, x)(7, 0), 1e-5);
        EXPECT_NEAR(rounded.diagonal(7) / unit, A(7, 7), 1e-5);
      }
  }
} // namespace tessera::tests
