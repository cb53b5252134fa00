// The mixed method: its cell matrices, and boundary value problems.

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_raviart_thomas.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>

#include <random>

#include "program/model/box_mesh.h"
#include "program/problems/mixed/flux_energy.h"
#include "support/simulate.h"

namespace tessera::tests
{
  namespace
  {
    const Settings mixed = {"Discretization/Type=mixed"};

    /** The first cell of a box of 2 x 3 x 0.1, with a diagonal coefficient. */
    program::Polyhedron<3>
    flat_cell(const bool is_simplex)
    {
      const program::BoxMesh<3> mesh(
        {dealii::BoundingBox<3>({{}, dealii::Point<3>(2, 3, 0.1)}),
         {{1, 1, 1}}},
        is_simplex);
      const program::CoefficientField<3> coefficient = [](const auto &, auto) {
        return dealii::Point<3>(5, 0.2, 30);
      };
      program::Polyhedron<3> cell;
      program::polyhedra_of<3>(
        mesh,
        coefficient,
        {mesh, coefficient},
        [](const auto id, const auto &) { return id; },
        false)
        ->get_cell(0, cell);
      return cell;
    }

    dealii::FullMatrix<double>
    energy_matrix_of(const program::Polyhedron<3> &cell)
    {
      dealii::FullMatrix<double> matrix;
      program::flux_energy_matrix(cell, matrix);
      return matrix;
    }
  } // namespace


  TEST(FluxEnergy, DistortedHexahedraAgreeWithDealII)
  {
    using namespace dealii;
    std::mt19937                     random(3);
    std::uniform_real_distribution<> shift(-0.15, 0.15);
    for (unsigned int trial = 0; trial < 5; ++trial)
      {
        program::Polyhedron<3> cell = flat_cell(false);
        for (Point<3> &corner : cell.shape.corners)
          corner +=
            Point<3>(2 * shift(random), 3 * shift(random), 0.1 * shift(random));
        Triangulation<3> triangulation;
        GridGenerator::general_cell(triangulation,
                                    std::vector(cell.shape.corners.begin(),
                                                cell.shape.corners.end()));

        const FE_RaviartThomas<3>        fe(0);
        const FEValuesExtractors::Vector velocity(0);
        FEValues<3>                      values(fe,
                           QGauss<3>(6),
                           update_values | update_gradients |
                             update_JxW_values);
        values.reinit(triangulation.begin_active());
        FullMatrix<double> mass(6, 6);
        Vector<double>     outflows(6);
        for (const unsigned int q : values.quadrature_point_indices())
          for (unsigned int i = 0; i < 6; ++i)
            {
              outflows(i) += values[velocity].divergence(i, q) * values.JxW(q);
              for (unsigned int j = 0; j < 6; ++j)
                mass(i, j) += values[velocity].value(i, q) *
                              invert(cell.definite_coefficient) *
                              values[velocity].value(j, q) * values.JxW(q);
            }

        const FullMatrix<double> ours = energy_matrix_of(cell);
        for (unsigned int i = 0; i < 6; ++i)
          for (unsigned int j = 0; j < 6; ++j)
            EXPECT_NEAR(ours(i, j),
                        mass(i, j) / outflows(i) / outflows(j),
                        1e-4 * std::sqrt(ours(i, i) * ours(j, j)));
      }
  }


  TEST(FluxEnergy, TetrahedraAgreeWithQuadrature)
  {
    const program::Polyhedron<3> cell = flat_cell(true);
    const auto                   ours = energy_matrix_of(cell);
    const auto field = [&](const unsigned int f, const dealii::Point<3> &x) {
      const auto opposite =
        cell.faces[f].center + 4 * (cell.center - cell.faces[f].center);
      return (x - opposite) / (3 * cell.volume);
    };
    const dealii::QGaussSimplex<3> rule(2);
    for (unsigned int i = 0; i < 4; ++i)
      for (unsigned int j = 0; j < 4; ++j)
        {
          double integral = 0;
          for (unsigned int q = 0; q < rule.size(); ++q)
            {
              const auto x = cell.shape.point(rule.point(q));
              integral += 6 * cell.volume * rule.weight(q) * field(i, x) *
                          invert(cell.definite_coefficient) * field(j, x);
            }
          EXPECT_NEAR(ours(i, j), integral, 1e-10 * ours(i, i));
        }
  }


  TEST(FluxEnergy, TheMimeticFormIsRaviartThomasOnABox)
  {
    program::Polyhedron<3> cell           = flat_cell(false);
    const auto             raviart_thomas = energy_matrix_of(cell);
    cell.is_standard                      = false;
    const auto mimetic                    = energy_matrix_of(cell);
    for (unsigned int i = 0; i < 6; ++i)
      for (unsigned int j = 0; j < 6; ++j)
        EXPECT_NEAR(mimetic(i, j),
                    raviart_thomas(i, j),
                    1e-12 * std::sqrt(mimetic(i, i) * mimetic(j, j)));
  }


  TEST(Mixed, ConvergesAndBalancesTheSources)
  {
    const std::string u = "exp(x) * sin(2*y)";
    for (const char *cells : {"Mesh/Cells=6, 8", "Mesh/Cells=4, 5, 3"})
      for (const char *shape :
           {"Mesh/Cell shape=hypercube", "Mesh/Cell shape=simplex"})
        {
          const bool     is_3d = cells[11] == '4';
          const Settings problem =
            mixed + Settings{is_3d ? "Dimension=3" : "Dimension=2",
                             cells,
                             shape,
                             is_3d ? "Coefficient/Expression=2; 3; 7" :
                                     "Coefficient/Expression=2; 3",
                             "Problem/Exact solution=" + u,
                             "Problem/Right hand side=10 * " + u,
                             "Problem/Dirichlet=all: " + u,
                             "Problem/Neumann=right: 2 * " + u,
                             "Subdomains/Count=5",
                             "Solver/Tolerance=1e-11"};
          const auto coarse = simulate(problem),
                     fine = simulate(problem + Settings{"Mesh/Refinements=1"});
          SCOPED_TRACE(std::string(cells) + shape);
          EXPECT_LE(fine["iterations"], 30);
          EXPECT_NEAR(std::log2(coarse["l2_error"].get<double>() /
                                fine["l2_error"].get<double>()),
                      2,
                      0.15);
          EXPECT_NEAR(std::log2(coarse["h1_error"].get<double>() /
                                fine["h1_error"].get<double>()),
                      1,
                      0.1);

          double outflow = 0;
          for (const double flux : fine["boundary_flux"])
            outflow += flux;
          EXPECT_NEAR(outflow, 5 * (std::exp(1) - 1) * (1 - std::cos(2)), 1e-4);
        }
  }


  TEST(Mixed, WithoutDirichletDataTheMeanIsZero)
  {
    const auto report =
      simulate(mixed + Settings{"Mesh/Cells=40, 40",
                                "Subdomains/Count=3, 3",
                                "Problem/Dirichlet=",
                                "Problem/Right hand side=pi^2 * cos(pi*x)",
                                "Problem/Exact solution=cos(pi*x)"});
    EXPECT_NEAR(report["solution_integral"], 0, 1e-12);
    EXPECT_LT(report["l2_error"], 5e-4);
  }


  TEST(Mixed, EveryMethodAgreesWithTheDirectOneOnARaggedMedium)
  {
    // Dead ends, pockets, sealed faces, and a contrast of 1e4.
    const std::string k =
      "(sin(977*x*y + 631*y*z + 811*z*x) > -0.3) * 100^sin(9*x + 7*y*z)";
    const Settings problem =
      mixed + Settings{"Dimension=3",
                       "Mesh/Cells=12, 12, 12",
                       "Subdomains/Count=4, 3, 4",
                       "Coefficient/Expression=" + k + ";" + k + ";" + k +
                         " * (x < 0.7)",
                       "Problem/Dirichlet=left: 1; top: x"};
    const auto direct = simulate(problem + Settings{"Solver/Method=direct"});
    EXPECT_GT(direct["isolated_cells"], 0);
    for (const std::string method : available(
           {"BDDC", "FETI-DP", "FETI", "Neumann-Neumann", "Schwarz", "AMG"}))
      {
        const auto report =
          simulate(problem + Settings{"Solver/Method=" + method});
        EXPECT_EQ(report["converged"], true) << method;
        for (const char *key : {"energy", "solution_integral"})
          EXPECT_NEAR(
            report[key].get<double>() / direct[key].get<double>(), 1, 1e-6)
            << method;
        EXPECT_LE(report["iterations"], method == "BDDC" ? 30 : 1000);
      }
    EXPECT_THAT(error_of([&] {
                  simulate(problem +
                           Settings{"Solver/Method=Schwarz",
                                    "Solver/Schwarz/Coarse space=linear"});
                }),
                HasSubstr("The mixed method has no coarse mesh"));
  }


  TEST(Mixed, APressureDropSaysWhichBoundItGives)
  {
    const Settings drop = {"Mesh/Cells=8, 8",
                           "Coefficient/Expression=x < 0.5 ? 1 : 3",
                           "Problem/Right hand side=0",
                           "Problem/Dirichlet=left: 2; right: 7"};
    for (const auto &[type, kind] : {std::pair("automatic", "upper bound"),
                                     {"mixed", "lower bound"},
                                     {"interior penalty", "estimate"}})
      {
        const auto report =
          simulate(drop + Settings{std::string("Discretization/Type=") + type});
        EXPECT_NEAR(report["effective_coefficient"], 1.5, 1e-9);
        EXPECT_EQ(report["effective_coefficient_kind"], kind);
      }
  }


  TEST(Mixed, PatchesNameFacesOrAreRefused)
  {
    const Settings box =
      mixed + Settings{"Mesh/Cells=8, 8", "Problem/Right hand side=0"};
    const auto report =
      simulate(box + Settings{"Mesh/Patches=inlet: x < 1e-9 && y < 0.25",
                              "Problem/Neumann=inlet: 4",
                              "Problem/Dirichlet=right: 0"});
    EXPECT_NEAR(report["boundary_flux"]["inlet"], -1, 1e-12);
    EXPECT_NEAR(report["boundary_flux"]["right"], 1, 1e-9);
    EXPECT_THAT(
      error_of([&] { simulate(box + Settings{"Mesh/Patches=none: x > 2"}); }),
      HasSubstr("'none' is positive at the centre of no"));
  }
} // namespace tessera::tests
