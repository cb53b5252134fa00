#include <numeric>
#include <set>

#include "algebra/sparse/elimination_plan.h"
#include "discretization/partition/agglomeration.h"
#include "discretization/partition/coordinate_bisection.h"
#include "discretization/partition/subdomain_size.h"
#include "support/poisson.h"

namespace tessera::tests
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    std::vector<unsigned int>
    subdomain_sizes(const Poisson<dim> &problem)
    {
      std::vector<unsigned int> sizes(
        problem.matrix.layout()->n_global_subdomains());
      for (const auto &cell : problem.dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
          ++sizes[problem.decomposition.subdomain_of(cell)];
      Utilities::MPI::sum(sizes, MPI_COMM_WORLD, sizes);
      return sizes;
    }

    /** Checks the sizes of the subdomains, and that BDDC solves on them. */
    template <int dim>
    void
    check_automatic(std::unique_ptr<Triangulation<dim>> mesh)
    {
      const double target = internal::automatic_size<dim>(
        !mesh->all_reference_cells_are_hyper_cube(), 1);
      const double n_cells = mesh->n_global_active_cells();
      Poisson<dim> problem(std::move(mesh),
                           1,
                           Partitioner<dim>::automatic(),
                           Poisson<dim>::binary(1e4));
      const auto   sizes = subdomain_sizes(problem);
      EXPECT_GT(sizes.size(), 2);
      EXPECT_LT(*std::max_element(sizes.begin(), sizes.end()), 1.8 * target);
      EXPECT_GT(n_cells / sizes.size(), 0.4 * target);

      PreconditionBDDC bddc;
      bddc.initialize(problem.matrix);
      EXPECT_LE(problem.solve(bddc, 1e-10), 30);
      EXPECT_LT(problem.error_of_solution(), 1e-7);
    }

    template <int dim>
    std::unique_ptr<Triangulation<dim>>
    adapted(const unsigned int n_trees, const unsigned int n_refinements)
    {
      auto mesh = unit_box<dim>(std::vector(dim, n_trees), MeshKind::p4est);
      mesh->refine_global(n_refinements);
      for (unsigned int cycle = 0; cycle < 2; ++cycle)
        {
          for (const auto &cell : mesh->active_cell_iterators())
            if (cell->is_locally_owned() &&
                cell->center().norm() < 0.6 - 0.2 * cycle)
              cell->set_refine_flag();
          mesh->execute_coarsening_and_refinement();
        }
      return mesh;
    }
  } // namespace


  TEST(AutomaticPartition, FollowsOneLargeTreeOrGroupsSmallOnes)
  {
    check_automatic(adapted<3>(1, 3));
    check_automatic(adapted<3>(7, 0));
    check_automatic(adapted<2>(3, 4));
  }


  TEST(AutomaticPartition, BisectsSimplices)
  {
    check_automatic(unit_box<3>({12, 12, 12}, MeshKind::shared, true));
    check_automatic(unit_box<2>({80, 60}, MeshKind::shared, true));
  }


  TEST(AutomaticPartition, BisectionCutsALatticeIntoEqualBoxes)
  {
    // The cells are thin in y, and so many that threads share the work.
    std::vector<internal::BisectionCell<2>> cells;
    for (unsigned int j = 0; j < 128; ++j)
      for (unsigned int i = 0; i < 256; ++i)
        cells.emplace_back(
          2,
          [&](const unsigned int v) {
            return Point<2>(1e7 + i + v, 1e-3 * (j + v));
          },
          Point<2>(1e7, 0),
          1);
    const auto parts = internal::bisect_coordinates(cells, 1024);
    EXPECT_EQ(*std::max_element(parts.begin(), parts.end()), 31);
    unsigned int n_misplaced = 0;
    for (unsigned int j = 0; j < 128; ++j)
      for (unsigned int i = 0; i < 256; ++i)
        n_misplaced +=
          parts[i + 256 * j] != parts[i / 32 * 32 + 256 * (j / 32 * 32)] ? 1 :
                                                                           0;
    EXPECT_EQ(n_misplaced, 0);

    // Cells in one place are still divided.
    const auto halves =
      internal::bisect_coordinates(std::vector(10, cells[0]), 5);
    EXPECT_EQ(std::count(halves.begin(), halves.end(), 1), 5);
  }


  TEST(AutomaticPartition, SmallPiecesMergeAcrossTheirWidestCuts)
  {
    // Four pieces of 60 cells in a chain whose middle joint is a throat, then a
    // full piece with a crumb, and a cell of another rank.
    std::vector<unsigned int> pieces;
    for (const auto &[piece, size] : {std::pair(0, 60),
                                      {1, 60},
                                      {2, 60},
                                      {3, 60},
                                      {4, 140},
                                      {5, 2},
                                      {-1, 1}})
      pieces.insert(pieces.end(), size, piece);
    std::vector<internal::Neighbors> faces;
    for (const auto &[first, count] :
         {std::pair(0, 9), {1, 1}, {2, 8}, {3, 20}, {4, 1}})
      faces.insert(faces.end(), count, {first, first + 1});

    EXPECT_EQ(internal::agglomerate(pieces, faces, 100, 3), 3);
    std::vector<unsigned int> expected(120, 0);
    expected.resize(240, 1);
    expected.resize(382, 2);
    expected.push_back(numbers::invalid_unsigned_int);
    EXPECT_EQ(pieces, expected);
  }


  TEST(AutomaticPartition, PathsHalveABoxAndReachTheSmallestCell)
  {
    // 7 x 3 cells that are 100 times as wide as high, and a row of graded ones.
    using Cell         = internal::BisectionCell<2>;
    const auto between = [](const Point<2> &low, const Point<2> &high) {
      return Cell(
        2, [&](const unsigned int v) { return v == 0 ? low : high; }, {}, 1);
    };
    std::vector<Cell> lattice, graded;
    for (unsigned int c = 0; c < 21; ++c)
      {
        const unsigned int row = c / 7;
        const Point<2>     low(100. * (c % 7), row);
        lattice.push_back(between(low, low + Point<2>(100, 1)));
        graded.push_back(
          between({std::pow(1.3, c), 0}, {std::pow(1.3, c + 1), 1}));
      }

    const auto paths = internal::bisection_paths(lattice);
    for (unsigned int c = 0; c < paths.size(); ++c)
      EXPECT_EQ(paths[c] >> 63, c % 7 < 3 ? 0 : 1) << c;
    for (const auto &some : {paths, internal::bisection_paths(graded)})
      EXPECT_EQ(std::set(some.begin(), some.end()).size(), 21);

    // Cells this far apart would need more cuts than a path can hold.
    const auto distant = internal::bisection_paths(
      std::vector<Cell>{between({0, 0}, {1, 1}),
                        between({4e8, 0}, {4e8 + 64, 1}),
                        between({1e9, 0}, {1e9 + 64, 1})});
    EXPECT_LT(distant[0], distant[1]);
    EXPECT_LT(distant[1], distant[2]);
    for (const std::uint64_t path : distant)
      EXPECT_EQ(path << 21, 0);
  }


  TEST(AutomaticPartition, DissectionFillsLessThanMinimumDegree)
  {
    if (n_ranks() > 1)
      return;
    const Poisson<3> problem(
      unit_box<3>({8, 8, 8}), 1, Partitioner<3>::blocks());
    const auto &subdomain = problem.matrix.layout()->subdomains()[0];

    std::vector<unsigned int> sorted = *subdomain.elimination_order,
                              all(subdomain.unknowns.size());
    std::sort(sorted.begin(), sorted.end());
    std::iota(all.begin(), all.end(), 0);
    EXPECT_EQ(sorted, all);

    const auto fill = [&](const std::vector<unsigned int> &order) {
      return internal::EliminationPlan(*subdomain.pattern,
                                       std::vector<bool>(all.size()),
                                       internal::EliminationPlan::Others::kept,
                                       order)
        .factor_size;
    };
    EXPECT_LT(fill(*subdomain.elimination_order), fill({}));
  }
} // namespace tessera::tests
