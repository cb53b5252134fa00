// Solves near and beyond the limit of double precision.

#include <tessera/methods/schwarz/precondition_schwarz.h>
#include <tessera/methods/solver_substructuring.h>

#include "support/poisson.h"

namespace tessera::tests
{
  using namespace dealii;

  namespace
  {
    /** An island of 26 x 26 cells, which does not touch the boundary. */
    Poisson<2>
    island(const double contrast)
    {
      return {unit_box<2>({48, 48}),
              1,
              Partitioner<2>::boxes({{4, 4}}),
              [contrast](const Point<2> &x) {
                return std::max(std::abs(x[0] - 0.5), std::abs(x[1] - 0.5)) <
                           13. / 48 ?
                         contrast :
                         1;
              }};
    }

    /**
     * The errors of the assembly depend on the order of its sums, and may
     * cancel. These have one sign, so their effect is larger and repeatable.
     */
    void
    add_rounding_errors(SubassembledMatrix &matrix)
    {
      const double factor = 1 + 3 * std::numeric_limits<double>::epsilon();
      for (unsigned int s = 0; s < matrix.layout()->subdomains().size(); ++s)
        {
          SparseMatrix<double> &local = matrix.local_matrix(s);
          for (unsigned int i = 0; i < local.m(); ++i)
            local.diag_element(i) *= factor;
        }
      matrix.compress(VectorOperation::add);
    }

    /** Solves from zero, and returns the solver's estimate. */
    template <typename Preconditioner>
    double
    solve_island(Poisson<2> &problem, const unsigned int max_steps)
    {
      Preconditioner preconditioner;
      preconditioner.initialize(problem.matrix);
      ReductionControl              control(max_steps, 0, 1e-12);
      tessera::SolverSubstructuring solver(control);
      problem.solution = 0;
      solver.solve(
        problem.matrix, problem.solution, problem.rhs, preconditioner);
      return solver.rounding_error().value();
    }

    /** One method iterates on the interface, the other on the whole system. */
    constexpr std::array island_solvers = {&solve_island<PreconditionBDDC>,
                                           &solve_island<PreconditionSchwarz>};
  } // namespace


  TEST(Rounding, TheEstimateIsTheDistanceToTheLimitOfInfiniteContrast)
  {
    // At a contrast of 1e7, both that distance and rounding are below 1e-6.
    const Vector<double> limit   = island(1e7).reference_solution();
    Poisson<2>           problem = island(5e10);
    add_rounding_errors(problem.matrix);
    for (const auto solve : island_solvers)
      {
        const double estimate = solve(problem, 200),
                     error = relative_error(gathered(problem.solution), limit);
        EXPECT_GT(error, 1e-3);
        EXPECT_NEAR(estimate, error, 0.1 * error);
      }
  }


  TEST(Rounding, TooFewStepsAreNotBlamedOnRounding)
  {
    Poisson<2> problem = island(1e11);
    for (const auto solve : island_solvers)
      for (const unsigned int max_steps : {0, 1, 3})
        EXPECT_THROW(solve(problem, max_steps), SolverControl::NoConvergence);
  }


  TEST(Rounding, ALostSolutionIsRefusedEvenIfTheStepsRunOut)
  {
    // The error of the solution is about 17 %.
    Poisson<2> problem = island(1e12);
    add_rounding_errors(problem.matrix);
    for (const auto solve : island_solvers)
      for (const unsigned int max_steps : {3, 5, 200})
        EXPECT_THAT(error_of<ExcBreakdown>([&] { solve(problem, max_steps); }),
                    testing::HasSubstr("The solution is lost to rounding"));
  }
} // namespace tessera::tests
