#include <tessera/methods/neumann_neumann/precondition_neumann_neumann.h>
#include <tessera/methods/solver_substructuring.h>

#include "base/size_thresholds.h"
#include "support/poisson.h"

namespace tessera::tests
{
  using namespace dealii;

  namespace
  {
    using Vectors = std::vector<DistributedVector>;

    /** Chosen solutions and their loads. The second is zero, and their sizes
     * range over 1e40. */
    struct KnownSolutions
    {
      KnownSolutions(const SubassembledMatrix &matrix, const unsigned int count)
        : exact(count)
      {
        for (DistributedVector &vector : exact)
          matrix.initialize_dof_vector(vector);
        loads = computed = exact;
        for (unsigned int l = 0; l < count; ++l)
          {
            for (const auto i : exact[l].locally_owned_elements())
              exact[l](i) = l == 1 ? 0 :
                                     std::pow(1e10, l % 5) *
                                       std::sin(1 + 0.1 * (l + 1) * i);
            matrix.vmult(loads[l], exact[l]);
          }
      }

      void
      expect_solved(const double tolerance)
      {
        for (unsigned int l = 0; l < exact.size(); ++l)
          {
            computed[l] -= exact[l];
            EXPECT_LE(computed[l].linfty_norm(),
                      tolerance * exact[l].linfty_norm())
              << l;
          }
      }

      Vectors exact, loads, computed;
    };
  } // namespace


  TEST(ManyLoads, EachReachesItsOwnReduction)
  {
    Poisson<3> problem(unit_box<3>({12, 12, 12}),
                       1,
                       Partitioner<3>::boxes({{3, 3, 2}}),
                       Poisson<3>::binary(1e3));
    for (const double fill_factor : {0., 1e9})
      for (const unsigned int levels : {2, 3})
        {
          internal::size_thresholds.sparse_fill_factor = fill_factor;
          internal::size_thresholds.single_precision_entries =
            levels == 2 ? 0 : 1e9;
          PreconditionBDDC                 bddc;
          PreconditionBDDC::AdditionalData data;
          data.levels = levels;
          bddc.initialize(problem.matrix, data);

          KnownSolutions       known(problem.matrix,
                               levels == 2 ? 11 : 1 + fill_factor / 5e8);
          ReductionControl     control(50, 0, 1e-11);
          SolverSubstructuring solver(control);
          solver.solve_many(problem.matrix, known.computed, known.loads, bddc);
          known.expect_solved(1e-8);
          EXPECT_LE(control.last_step(), 30);
          EXPECT_NEAR(solver.spectrum()->lambda_min, 1, 0.1);
          EXPECT_LT(solver.rounding_error().value(), 1e-6);
        }
    internal::size_thresholds = {};
  }


  TEST(ManyLoads, EachStopsWhereItWouldAlone)
  {
    Poisson<2>       problem(unit_box<2>({24, 24}),
                       1,
                       Partitioner<2>::boxes({{4, 4}}),
                       Poisson<2>::binary(1e2));
    PreconditionBDDC bddc;
    bddc.initialize(problem.matrix);

    // With one absolute tolerance, the smaller loads need fewer steps.
    KnownSolutions known(problem.matrix, 4);
    for (unsigned int l = 0; l < 4; ++l)
      {
        known.loads[l] *= std::pow(1e-12, l);
        known.computed[l] = l == 2 ? 1e-5 : 0;
      }
    Vectors              alone = known.computed;
    SolverControl        control(50, 1e-9);
    SolverSubstructuring solver(control);
    solver.solve_many(problem.matrix, known.computed, known.loads, bddc);
    std::set<unsigned int> counts;
    for (unsigned int l = 0; l < 4; ++l)
      {
        solver.solve(problem.matrix, alone[l], known.loads[l], bddc);
        counts.insert(control.last_step());
        alone[l] -= known.computed[l];
        EXPECT_LE(alone[l].linfty_norm(),
                  1e-10 * known.computed[l].linfty_norm())
          << l;
      }
    EXPECT_GE(counts.size(), 3);
  }


  TEST(ManyLoads, OtherPreconditionersServeToo)
  {
    Poisson<2> problem(
      unit_box<2>({16, 16}), 2, Partitioner<2>::boxes({{4, 4}})),
      older(unit_box<2>({16, 16}),
            2,
            Partitioner<2>::boxes({{4, 4}}),
            Poisson<2>::binary(2));
    PreconditionNeumannNeumann balancing;
    balancing.initialize(problem.matrix);
    PreconditionBDDC lagged;
    lagged.initialize(older.matrix);

    for (const PreconditionSubstructuring *preconditioner :
         std::array<const PreconditionSubstructuring *, 2>{&balancing, &lagged})
      {
        KnownSolutions   known(problem.matrix, 4);
        ReductionControl control(100, 0, 1e-11);
        SolverSubstructuring(control).solve_many(
          problem.matrix, known.computed, known.loads, *preconditioner);
        known.expect_solved(1e-8);
      }
  }


  TEST(ManyLoads, FailuresAreReported)
  {
    Poisson<2> problem(
      unit_box<2>({16, 16}), 1, Partitioner<2>::boxes({{4, 4}}));
    PreconditionBDDC bddc;
    bddc.initialize(problem.matrix);
    KnownSolutions       known(problem.matrix, 3);
    ReductionControl     control(2, 0, 1e-11);
    SolverSubstructuring solver(control);
    const auto           solve = [&] {
      solver.solve_many(problem.matrix, known.computed, known.loads, bddc);
    };

    EXPECT_THROW(solve(), SolverControl::NoConvergence);
    EXPECT_GT(known.computed[2].l2_norm(), 0);
    EXPECT_FALSE(solver.rounding_error());

    if (this_rank() == 0)
      known.loads[2].local_element(0) = std::numeric_limits<double>::infinity();
    EXPECT_THAT(error_of(solve), HasSubstr("must be finite"));
    known.computed.pop_back();
    EXPECT_THAT(error_of(solve), HasSubstr("2 solutions for 3 loads"));
  }


  TEST(ManyLoads, RecycledSolutionsShortenLaterSolves)
  {
    Poisson<2>       problem(unit_box<2>({32, 32}),
                       1,
                       Partitioner<2>::boxes({{4, 4}}),
                       Poisson<2>::binary(1e3));
    PreconditionBDDC bddc;
    bddc.initialize(problem.matrix);
    ReductionControl     control(50, 0, 1e-9);
    SolverSubstructuring solver(control, {StoppingNorm::automatic, 4});

    const KnownSolutions parts(problem.matrix, 11);
    const auto steps_for = [&](const double a, const double b, const double c) {
      DistributedVector exact = parts.exact[0], load = exact,
                        solution = parts.exact[1];
      exact.sadd(a, b, parts.exact[5]);
      exact.add(c, parts.exact[10]);
      problem.matrix.vmult(load, exact);
      solver.solve(problem.matrix, solution, load, bddc);
      solution -= exact;
      EXPECT_LT(solution.linfty_norm(), 1e-6 * exact.linfty_norm());
      return control.last_step();
    };

    const unsigned int first = steps_for(1, 0, 0);
    EXPECT_GT(steps_for(0, 1, 0), first - 3);
    EXPECT_LE(steps_for(2, -1, 0), 3);
    EXPECT_LT(steps_for(1, 3, 1e-5), 0.7 * first);

    // A full space starts anew, and so does that of a changed matrix.
    for (unsigned int n = 0; n < 4; ++n)
      steps_for(1, n, n * n);
    problem.matrix = 0;
    problem.assemble_mass(problem.matrix);
    bddc.initialize(problem.matrix);
    steps_for(1, 1, 1);
  }
} // namespace tessera::tests
