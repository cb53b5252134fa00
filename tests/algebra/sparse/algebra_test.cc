#include <random>
#include <set>

#include "algebra/dense/constrained_inverse.h"
#include "algebra/dense/factorizations.h"
#include "algebra/dense/generalized_inverse.h"
#include "algebra/dense/pins.h"
#include "algebra/sparse/null_modes.h"
#include "algebra/sparse/partial_cholesky.h"
#include "algebra/sparse/sparse_cholesky.h"
#include "support/dense.h"
#include "support/support.h"

namespace tessera::tests
{
  using namespace dealii;
  using namespace internal;

  namespace
  {
    /** The weighted Laplacian of a random connected graph, plus a shift. */
    struct RandomGraph
    {
      RandomGraph(const unsigned int size,
                  const unsigned int seed,
                  const double       shift = 0)
        : random(seed)
        , dense(size)
      {
        for (unsigned int i = 0; i < size; ++i)
          {
            dense(i, i) += shift;
            for (unsigned int edge = 0; i > 0 && edge < 2; ++edge)
              {
                const unsigned int j      = i - 1 - random() % std::min(i, 40U);
                const double       weight = 1 + random() % 100;
                dense(i, j)               = dense(j, i) -= weight;
                dense(i, i) += weight;
                dense(j, j) += weight;
              }
          }
        pattern.copy_from(dense);
        sparse.reinit(pattern);
        sparse.copy_from(dense);
      }

      /** Keeps so many unknowns, in a random order. */
      void
      factorize(const unsigned int n_kept)
      {
        kept.resize(dense.m());
        std::iota(kept.begin(), kept.end(), 0);
        std::shuffle(kept.begin(), kept.end(), random);
        kept.resize(n_kept);
        std::vector<bool> is_kept(dense.m());
        for (const unsigned int i : kept)
          is_kept[i] = true;
        cholesky = {std::make_shared<EliminationPlan>(pattern, is_kept), arena};
        schur_complement = {n_kept, arena};
        cholesky.factorize(sparse, kept, schur_complement);
      }

      std::mt19937              random;
      Dense                     dense;
      SparsityPattern           pattern;
      SparseMatrix<double>      sparse;
      std::vector<unsigned int> kept;
      Arena                     arena;
      PartialCholesky           cholesky;
      PackedMatrix              schur_complement;
    };

    Dense
    to_dense(const DenseMatrix &matrix, const bool is_lower_triangle = false)
    {
      Dense result(matrix.n_rows(), matrix.n_columns());
      for (unsigned int i = 0; i < result.m(); ++i)
        for (unsigned int j = 0; j < result.n(); ++j)
          result(i, j) =
            is_lower_triangle && i < j ? matrix(j, i) : matrix(i, j);
      return result;
    }
  } // namespace


  TEST(PartialCholesky, SchurComplementIsTheDenseOne)
  {
    for (const auto &[size, n_kept] :
         {std::pair(2U, 2U), {7, 7}, {9, 2}, {60, 13}, {300, 3}, {300, 150}})
      for (unsigned int seed = 0; seed < 3; ++seed)
        {
          RandomGraph graph(size, seed);
          graph.factorize(n_kept);
          EXPECT_LT(distance(to_dense(graph.schur_complement.block(0, n_kept)),
                             schur_complement_of(graph.dense, graph.kept)),
                    1e-12)
            << size << " keeping " << n_kept;
        }
  }


  TEST(PartialCholesky, SolvesAsCholmodDoes)
  {
    for (const unsigned int n_kept : {0, 1, 200})
      {
        RandomGraph graph(1000, n_kept, 0.1);
        graph.factorize(n_kept);
        std::vector<SparseCholesky::Entry> entries;
        for (const auto &entry : graph.sparse)
          if (entry.column() <= entry.row())
            entries.push_back({static_cast<std::int64_t>(entry.row()),
                               static_cast<std::int64_t>(entry.column()),
                               entry.value()});

        Vector<double> x(graph.dense.m());
        std::generate(x.begin(), x.end(), std::ref(graph.random));
        Vector<double> expected = x;
        SparseCholesky cholmod(x.size(), entries);
        cholmod.factorize(3);
        cholmod.solve(as_column(expected));

        // With the solution on B moved to the load, the rest is that on I.
        for (const unsigned int j : graph.kept)
          for (unsigned int i = 0; i < x.size(); ++i)
            x[i] -= graph.dense(i, j) * expected[j];
        for (const unsigned int j : graph.kept)
          x[j] = expected[j];
        graph.cholesky.solve(x.begin());
        x -= expected;
        EXPECT_LT(x.l2_norm(), 1e-11 * expected.l2_norm());
      }
  }


  TEST(PartialCholesky, FrontsHoldTheFillOfADenseElimination)
  {
    for (unsigned int seed = 0; seed < 20; ++seed)
      {
        RandomGraph        graph(10 + 9 * seed, seed);
        const unsigned int n = graph.dense.m();
        std::vector<bool>  is_kept(n);
        for (unsigned int i = 0; i < n; ++i)
          is_kept[i] = graph.random() % 5 < seed % 4;
        std::vector<unsigned int> order(seed % 2 == 0 ? n : 0);
        std::iota(order.begin(), order.end(), 0);
        std::shuffle(order.begin(), order.end(), graph.random);
        const EliminationPlan plan(
          graph.pattern, is_kept, EliminationPlan::Others::kept, order);

        std::vector<std::set<unsigned int>> fill(n);
        for (const auto &entry : graph.pattern)
          if (const unsigned int i = plan.step_of_unknown[entry.row()],
              j                    = plan.step_of_unknown[entry.column()];
              i > j)
            fill[j].insert(i);
        for (unsigned int j = 0; j < plan.n_eliminated(); ++j)
          for (const unsigned int k : fill[j])
            fill[k].insert(fill[j].upper_bound(k), fill[j].end());

        for (unsigned int f = 0; f + 1 < plan.fronts.size(); ++f)
          {
            const EliminationPlan::Front &front = plan.fronts[f];
            std::set<unsigned int>        expected;
            for (unsigned int k = 0; k < front.n_pivots; ++k)
              {
                const unsigned int j = front.first_pivot + k;
                expected.insert(j);
                expected.insert(fill[j].begin(), fill[j].end());
              }
            const auto rows = plan.rows.begin() + front.first_row;
            EXPECT_THAT(std::vector(rows, rows + front.n_rows),
                        testing::ElementsAreArray(expected));
            EXPECT_EQ(front.n_factor_rows,
                      std::distance(expected.begin(),
                                    expected.lower_bound(plan.n_eliminated())));
          }
      }
  }


  TEST(PartialCholesky, RefusesIndefiniteAndNaN)
  {
    for (const double value : {-1e3, std::nan("")})
      {
        RandomGraph graph(50, 0, 1);
        graph.sparse.diag_element(20) = value;
        EXPECT_THAT(error_of<ExcBreakdown>([&] { graph.factorize(0); }),
                    HasSubstr("positive definite"));
      }
  }


  TEST(PartialCholesky, KernelIsFoundWhateverTheUnit)
  {
    const std::vector<double> ones(50, 1.);
    for (const double unit : {1e-30, 1., 1e30})
      {
        RandomGraph floating(50, 0), anchored(50, 0);
        anchored.sparse.diag_element(7) *= 1 + 1e-10;
        floating.sparse *= unit;
        anchored.sparse *= unit;
        EXPECT_TRUE(kernel_combinations({floating.sparse, from_columns({ones})})
                      .n_columns() == 1);
        EXPECT_FALSE(
          kernel_combinations({anchored.sparse, from_columns({ones})})
            .n_columns() == 1);
      }
  }


  TEST(ConstrainedInverse, FindsAndKeepsSmallEnergiesOfEitherSign)
  {
    constexpr unsigned int n = 30, n_pieces = 3;
    for (const double shift : {0., 1e-12, -1e-9, -1e-3})
      {
        // Three graphs that do not touch, and a constraint on each.
        Dense               saddle(n + n_pieces);
        DenseMatrix         S(n, n), constraints(n, n_pieces);
        std::vector<double> diagonal, rounding;
        for (unsigned int p = 0, size = n / n_pieces; p < n_pieces; ++p)
          {
            RandomGraph graph(size, p, 0);
            for (unsigned int i = p * size; i < (p + 1) * size; ++i)
              {
                for (unsigned int j = p * size; j < (p + 1) * size; ++j)
                  S(i, j) = saddle(i, j) =
                    graph.dense(i % size, j % size) * (i == j ? 1 + shift : 1);
                constraints(i, p) = saddle(i, n + p) = saddle(n + p, i) =
                  1 + i % 4;
                diagonal.push_back(S(i, i));
                rounding.push_back(1e-15 * S(i, i));
              }
          }

        Arena        arena;
        PackedMatrix packed(n, arena), G(n, arena);
        packed.assign(S);
        const GeneralizedInverse inverse(
          packed,
          [&](const std::vector<double> &shifts)
            -> std::optional<SymmetricOperator> {
            DenseMatrix sum = S;
            for (unsigned int i = 0; i < n; ++i)
              sum(i, i) += shifts[i];
            if (!try_invert(sum))
              return std::nullopt;
            G.assign(sum);
            return G;
          },
          DenseMatrix(n, 0),
          diagonal,
          rounding);
        EXPECT_EQ(inverse.energies.size(), n_pieces);
        EXPECT_EQ(inverse.n_nonpositive, shift > 0 ? 0 : n_pieces);
        EXPECT_EQ(inverse.is_indefinite(), shift < 0);

        const ConstrainedInverse result(inverse.pinned_inverse,
                                        inverse.vectors,
                                        {{0, constraints}},
                                        inverse.energies);
        Dense                    N(n), Phi(n, n_pieces), K(n_pieces);
        N.fill(inverse_of(saddle));
        Phi.fill(inverse_of(saddle), 0, 0, 0, n);
        K.add(inverse_of(saddle), -1, 0, 0, n, n);
        EXPECT_LT(distance(to_dense(result.inverse, true), N), 1e-10);
        EXPECT_LT(distance(to_dense(result.basis), Phi), 1e-10);
        if (shift != 0)
          {
            EXPECT_LT(distance(to_dense(result.basis_energy, true), K),
                      1e-15 / std::abs(shift));
          }
      }
  }


  TEST(ConstrainedInverse, IsTheInverseOfTheSaddlePointMatrix)
  {
    constexpr unsigned int n = 20, m = 3;
    for (const bool floats : {true, false})
      {
        RandomGraph graph(n, 1, floats ? 0 : 1);
        DenseMatrix S(n, n), kernel(n, floats ? 1 : 0), constraints(n, m);
        Dense       saddle(n + m);
        saddle.fill(graph.dense);
        for (unsigned int i = 0; i < n; ++i)
          {
            for (unsigned int j = 0; j < n; ++j)
              S(i, j) = graph.dense(i, j);
            for (unsigned int j = 0; j < m; ++j)
              if ((j == 0) == (i < 5))
                constraints(i, j) = saddle(i, n + j) = saddle(n + j, i) =
                  graph.random() % 7;
            if (floats)
              kernel(i, 0) = 1;
          }
        pin_kernel(S, kernel, std::vector<double>(n, 100));
        PackedMatrix G(n, graph.arena);
        ASSERT_TRUE(try_invert(S));
        G.assign(S);
        const ConstrainedInverse result(
          G,
          kernel,
          {{0, constraints.view().rows(0, 5).columns(0, 1)},
           {5, constraints.view().rows(5, n - 5).columns(1, 2)}});

        Dense N(n), Phi(n, m);
        N.fill(inverse_of(saddle));
        Phi.fill(inverse_of(saddle), 0, 0, 0, n);
        EXPECT_LT(distance(to_dense(result.inverse, true), N), 1e-11);
        EXPECT_LT(distance(to_dense(result.basis), Phi), 1e-11);
        EXPECT_LT(distance(to_dense(result.basis_energy, true),
                           transpose(Phi) * graph.dense * Phi),
                  1e-11);
      }
  }
} // namespace tessera::tests
