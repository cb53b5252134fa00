// Times the contact search as a part of a whole run, on slabs of 56 and 560
// separately meshed fibres. Each time is the median of three runs.

#include <iostream>

#include "discretization/composite/driven_bodies.h"

namespace tessera::tests
{
  namespace
  {
    struct FibreRun
    {
      dealii::types::global_dof_index n_unknowns;
      unsigned int                    n_iterations;
      double search_seconds, solution_seconds, total_seconds;
    };

    FibreRun
    run_fibres(const unsigned int n_x, const unsigned int n_y)
    {
      BodyProblem<3> problem;
      problem.bodies       = fibre_composite(n_x, n_y, {{4, 3}}, {{5, 2}});
      problem.coefficients = {1, 1e4};
      drive_along_x(problem, n_x);

      const double       start         = MPI_Wtime();
      const unsigned int n_iterations  = problem.solve(1e-8);
      const double       until_solved  = MPI_Wtime() - start;
      const auto        &decomposition = *problem.decomposition;
      decomposition.face_integrals(problem.solution);
      decomposition.contact_integrals(problem.solution);
      return {problem.dof_handler.n_dofs(),
              n_iterations,
              decomposition.contact_search_seconds(),
              until_solved,
              MPI_Wtime() - start};
    }

    void
    time_fibres(const unsigned int n_x, const unsigned int n_y)
    {
      std::array<FibreRun, 3> runs = {};
      for (FibreRun &run : runs)
        run = run_fibres(n_x, n_y);
      const auto median = [&](double FibreRun::*const seconds) {
        std::sort(runs.begin(), runs.end(), [&](const auto &a, const auto &b) {
          return a.*seconds < b.*seconds;
        });
        return runs[1].*seconds;
      };

      if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
        std::cout << n_x * n_y << " fibres, " << runs[0].n_unknowns
                  << " unknowns, " << runs[0].n_iterations
                  << " iterations: search " << median(&FibreRun::search_seconds)
                  << " s, solved after " << median(&FibreRun::solution_seconds)
                  << " s, whole run " << median(&FibreRun::total_seconds)
                  << " s" << std::endl;
    }
  } // namespace
} // namespace tessera::tests


int
main(int argc, char **argv) // NOLINT(bugprone-exception-escape)
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
  tessera::tests::time_fibres(8, 7);
  tessera::tests::time_fibres(28, 20);
}
