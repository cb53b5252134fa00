#include "driven_bodies.h"
#include "support/support.h"

namespace tessera::tests
{
  using namespace dealii;

  namespace
  {
    /** Two shells, from r = 1 to 2 and from 2 to 3. */
    struct ShellPair
    {
      /** The cells along a sector and across each shell, on the first level. */
      std::array<unsigned int, 2> n_along;
      double                      contrast      = 1;
      double                      resistance    = 0;
      unsigned int                degree        = 1;
      bool                        has_simplices = false;
    };

    /** The relative error of the flux, and the error of u. */
    template <int dim>
    std::array<double, 2>
    shell_errors(const ShellPair   &pair,
                 const unsigned int factor,
                 const unsigned int n_sectors)
    {
      BodyProblem<dim> problem;
      for (const unsigned int b : {0, 1})
        {
          Body<dim> &body    = problem.bodies.emplace_back(shell<dim>(
            1 + b, 2 + b, factor, factor * pair.n_along[b], b, n_sectors));
          body.degree        = pair.degree;
          body.has_simplices = pair.has_simplices;
        }
      problem.is_curved               = pair.degree > 1;
      problem.coefficients            = {1, pair.contrast};
      problem.data.contact_resistance = pair.resistance;
      drive_radially(problem);
      EXPECT_LE(problem.solve(), 45);

      const auto potential = [](const double r) {
        return dim == 2 ? std::log(r) : -1 / r;
      };
      const double flux_per_angle =
        1 /
        (potential(2) - potential(1) + pair.resistance / std::pow(2, dim - 1) +
         (potential(3) - potential(2)) / pair.contrast);
      const double flux =
        flux_per_angle * n_sectors * numbers::PI * (dim == 2 ? 0.5 : 2. / 3);

      // The flux is read off in the softer shell, where rounding spares it.
      const auto outflow =
        problem.decomposition->face_integrals(problem.solution).outflow;
      const double found = pair.contrast < 1 ? outflow.at(2) : -outflow.at(1);
      const ContactIntegrals contact =
        problem.decomposition->contact_integrals(problem.solution).at(0);
      EXPECT_NEAR(contact.flux[0], found, 1e-6 * flux);

      return {{std::abs(found / flux - 1),
               problem.error([&](const Point<dim>        &p,
                                 const types::material_id material) {
                 Tensor<1, dim> u;
                 u[0] =
                   material == 0 ?
                     1 - flux_per_angle * (potential(p.norm()) - potential(1)) :
                     flux_per_angle * (potential(3) - potential(p.norm())) /
                       pair.contrast;
                 return u;
               })}};
    }

    /**
     * Solves with @p factor and twice as many layers. The error of the flux
     * changes sign on the way to its limit, so two meshes do not show its
     * order. It is held below a multiple of h^(2 p) instead.
     */
    template <int dim>
    void
    expect_optimal_order(const ShellPair   &pair,
                         const unsigned int factor,
                         const unsigned int n_sectors)
    {
      const std::string name =
        internal::concatenate(dim,
                              "-D, ",
                              pair.n_along[0],
                              " : ",
                              pair.n_along[1],
                              ", contrast ",
                              pair.contrast,
                              ", resistance ",
                              pair.resistance,
                              ", degree ",
                              pair.degree,
                              pair.has_simplices ? ", simplices" : "");
      const auto coarse  = shell_errors<dim>(pair, factor, n_sectors),
                 fine    = shell_errors<dim>(pair, 2 * factor, n_sectors);
      const double order = std::log2(coarse[1] / fine[1]),
                   constant =
                     (pair.degree == 1 ? 0.15 : 0.005) * std::pow(10, dim - 2);
      if (this_rank() == 0)
        std::cout << name << ": flux errors " << coarse[0] << " and " << fine[0]
                  << ", order of u " << order << '\n';
      EXPECT_LT(coarse[0], constant / std::pow(factor, 2 * pair.degree))
        << name;
      EXPECT_LT(fine[0], constant / std::pow(2 * factor, 2 * pair.degree))
        << name;
      EXPECT_GT(order, pair.degree + 0.7) << name;
    }
  } // namespace


  TEST(ContactConvergence, RingsGiveTheSeriesFlux)
  {
    for (const unsigned int degree : {1, 2})
      for (const bool has_simplices : {false, true})
        for (const ShellPair &pair : {ShellPair{{{2, 3}}, 1, 0},
                                      {{{2, 16}}, 1e8, 0},
                                      {{{2, 16}}, 1e-8, 0.7},
                                      {{{17, 2}}, 1e8, 0.7}})
          expect_optimal_order<2>({pair.n_along,
                                   pair.contrast,
                                   pair.resistance,
                                   degree,
                                   has_simplices},
                                  4,
                                  pair.contrast == 1 ? 4 : 1);
  }


  TEST(ContactConvergence, SectorsOfShellsGiveTheSeriesFlux)
  {
    expect_optimal_order<3>({{{2, 3}}, 1e8, 0, 1, false}, 2, 1);
    expect_optimal_order<3>({{{3, 2}}, 1e-8, 0.7, 1, true}, 2, 1);
    expect_optimal_order<3>({{{2, 3}}, 10, 0.7, 2, false}, 2, 1);
  }


  TEST(ContactResistance, AStiffSideStaysCoupledToItsCopies)
  {
    EXPECT_LT(shell_errors<3>({{{2, 3}}, 1e8, 0.7, 2, true}, 2, 1)[0], 1e-3);
  }


  TEST(LargeContacts, RingsGiveTheSeriesFlux)
  {
    for (const unsigned int degree : {1, 2})
      for (const bool has_simplices : {false, true})
        for (const double resistance : {0., 0.7})
          for (const double contrast : {1e-8, 1., 1e8})
            expect_optimal_order<2>(
              {{{2, 16}}, contrast, resistance, degree, has_simplices}, 8, 4);
  }


  TEST(LargeContacts, ShellsGiveTheSeriesFlux)
  {
    for (const double resistance : {0., 0.7})
      {
        expect_optimal_order<3>({{{2, 3}}, 10, resistance, 1, false}, 3, 6);
        expect_optimal_order<3>({{{2, 3}}, 1e8, resistance, 2, true}, 3, 1);
        for (const double contrast : {1e-8, 1e8})
          {
            expect_optimal_order<3>(
              {{{2, 16}}, contrast, resistance, 1, resistance > 0}, 3, 1);
            expect_optimal_order<3>(
              {{{1, 8}}, contrast, resistance, 2, false}, 2, 1);
          }
      }
  }


  TEST(FibreComposite, FiftySixFibresAgreeWithAConformingMesh)
  {
    const auto outflow_with =
      [](const std::array<unsigned int, 2> &matrix_cells,
         const std::array<unsigned int, 2> &fibre_cells) {
        BodyProblem<3> problem;
        problem.bodies       = fibre_composite(8, 7, matrix_cells, fibre_cells);
        problem.is_welded    = matrix_cells == fibre_cells;
        problem.coefficients = {1, 1e4};
        drive_along_x(problem, 8);
        const unsigned int n_iterations = problem.solve(1e-8);
        EXPECT_LE(n_iterations, 30);
        const double outflow =
          problem.decomposition->face_integrals(problem.solution).outflow.at(2);
        if (this_rank() == 0)
          std::cout << problem.dof_handler.n_dofs() << " unknowns, "
                    << n_iterations << " iterations, flux " << outflow << '\n';
        return outflow;
      };
    // Two conforming meshes show the size of the discretization error.
    const double coarse = outflow_with({{3, 1}}, {{3, 1}}),
                 fine   = outflow_with({{6, 1}}, {{6, 1}});
    EXPECT_NEAR(
      outflow_with({{4, 3}}, {{5, 2}}), fine, std::abs(coarse - fine));
  }


  TEST(LargeContacts, ManyFibresBalanceTheirFluxes)
  {
    BodyProblem<3> problem;
    problem.bodies       = fibre_composite(28, 20, {{4, 3}}, {{5, 2}});
    problem.coefficients = {1, 1e4};
    drive_along_x(problem, 28);
    EXPECT_LE(problem.solve(1e-8), 30);

    const auto &decomposition = *problem.decomposition;
    const auto outflow = decomposition.face_integrals(problem.solution).outflow;
    EXPECT_NEAR(outflow.at(1), -outflow.at(2), 1e-5 * outflow.at(2));
    EXPECT_NEAR(decomposition.contact_integrals(problem.solution).at(0).flux[0],
                0,
                1e-5 * outflow.at(2));
  }
} // namespace tessera::tests
