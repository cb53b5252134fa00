#include "solvers.h"

#include <tessera/methods/bddc/precondition_bddc.h>
#include <tessera/methods/solver_substructuring.h>

#include "methods/amg/aggregation_amg.h"
#include "petsc_solvers.h"
#include "problem.h"
#include "substructuring/assembled/direct_solver.h"
#include "substructuring/matrix/regularized_matrix.h"

namespace tessera::benchmark
{
  using namespace dealii;

  namespace
  {


    class Tessera : public Solver
    {
    public:
      explicit Tessera(const SubassembledMatrix &matrix)
        : matrix(matrix)
      {}

      void
      set_up() override
      {
        preconditioner.initialize(matrix);
      }

      unsigned int
      solve(Vector       &solution,
            const Vector &rhs,
            const double  tolerance) override
      {
        SolverControl control(max_iterations, tolerance);
        SolverSubstructuring(control, {StoppingNorm::residual})
          .solve(matrix, solution, rhs, preconditioner);
        return control.last_step();
      }

      unsigned int
      solve_all(std::vector<Vector>       &solutions,
                const std::vector<Vector> &loads,
                const double               reduction) override
      {
        if (loads.size() == 1)
          return Solver::solve_all(solutions, loads, reduction);

        // All loads have the same norm, so one absolute tolerance serves.
        SolverControl control(max_iterations, reduction * loads[0].l2_norm());
        SolverSubstructuring(control, {StoppingNorm::residual})
          .solve_many(matrix, solutions, loads, preconditioner);
        return control.last_step() * loads.size();
      }

      std::vector<types::global_dof_index>
      coarse_unknowns() const override
      {
        return preconditioner.statistics().coarse_unknowns_by_level;
      }

    private:
      const SubassembledMatrix &matrix;
      PreconditionBDDC          preconditioner;
    };


    class TrilinosML : public Solver
    {
    public:
      TrilinosML(const Problem &problem, const double threshold)
        : amg(*problem.matrix)
        , options{problem.rigid_body_modes(),
                  threshold,
                  problem.n_components,
                  problem.degree > 1}
      {}

      void
      set_up() override
      {
        amg.initialize(options);
      }

      unsigned int
      solve(Vector       &solution,
            const Vector &rhs,
            const double  tolerance) override
      {
        SolverControl control(max_iterations, tolerance);
        const auto    result = internal::conjugate_gradient(
          amg.system(), solution, rhs, control, StoppingNorm::residual);
        AssertThrow(result.converged,
                    SolverControl::NoConvergence(control.last_step(),
                                                 control.last_value()));
        return control.last_step();
      }

    private:
      internal::AggregationAMG          amg;
      internal::AggregationAMG::Options options;
    };


    class Cholmod : public Solver
    {
    public:
      explicit Cholmod(const SubassembledMatrix &matrix)
        : solver(matrix)
      {}

      void
      set_up() override
      {
        solver.factorize();
      }

      unsigned int
      solve(Vector &solution, const Vector &rhs, double /*tolerance*/) override
      {
        solution = rhs;
        solver.solve(internal::write_view(solution));
        return 0;
      }

      unsigned int
      solve_all(std::vector<Vector>       &solutions,
                const std::vector<Vector> &loads,
                double /*reduction*/) override
      {
        internal::DenseMatrix X(loads[0].locally_owned_size(), loads.size());
        for (unsigned int n = 0; n < loads.size(); ++n)
          std::copy(loads[n].begin(), loads[n].end(), &X(0, n));
        solver.solve(X.view());
        for (unsigned int n = 0; n < loads.size(); ++n)
          std::copy_n(&X(0, n), X.n_rows(), solutions[n].begin());
        return 0;
      }

    private:
      internal::DirectSolver solver;
    };


    template <typename Type>
    std::unique_ptr<Solver>
    create(const Problem &problem)
    {
      return std::make_unique<Type>(*problem.matrix);
    }

    auto
    trilinos_ml(const double threshold)
    {
      return [=](const Problem &problem) -> std::unique_ptr<Solver> {
        return std::make_unique<TrilinosML>(problem, threshold);
      };
    }

    auto
    boomer_amg(const std::string &options)
    {
      return [=](const Problem &problem) {
        // hypre's manual advises these thresholds.
        const char *threshold =
          problem.matrix->layout()->dimension() == 2 ? "0.25" : "0.5";
        return create_petsc(
          problem,
          "-ksp_type cg -ksp_norm_type unpreconditioned -pc_type hypre " +
            options + " -pc_hypre_boomeramg_strong_threshold " + threshold);
      };
    }

    std::unique_ptr<Solver>
    create_mumps(const Problem &problem)
    {
      // Minimum degree in 2-D, and MUMPS's own choice of dissection in 3-D.
      const std::string ordering =
        problem.matrix->layout()->dimension() == 2 ? "0" : "7";
      return create_petsc(
        problem,
        "-ksp_type preonly -pc_type cholesky -pc_factor_mat_solver_type mumps "
        "-mat_mumps_icntl_7 " +
          ordering);
    }

    std::unique_ptr<Solver>
    create_pcbddc(const Problem &problem)
    {
      return create_subassembled_petsc(
        *problem.matrix,
        "-ksp_type cg -ksp_norm_type unpreconditioned -pc_type bddc "
        "-pc_bddc_use_deluxe_scaling "
        "-pc_bddc_adaptive_threshold 10 -pc_bddc_symmetric");
    }
  } // namespace


  unsigned int
  Solver::solve_all(std::vector<Vector>       &solutions,
                    const std::vector<Vector> &loads,
                    const double               reduction)
  {
    unsigned int iterations = 0;
    for (unsigned int n = 0; n < loads.size(); ++n)
      iterations +=
        solve(solutions[n], loads[n], reduction * loads[n].l2_norm());
    return iterations;
  }


  const std::vector<Contestant> &
  contestants()
  {
    using Scope = Contestant::Scope;
    const std::string hmis =
      "-pc_hypre_boomeramg_coarsen_type HMIS "
      "-pc_hypre_boomeramg_interp_type ext+i -pc_hypre_boomeramg_P_max 4";

    // hypre solves a system unknown by unknown. The nodal variant coarsens
    // whole nodes, and interpolates the rigid body modes.
    static const std::vector<Contestant> table = {
      {"Tessera", Scope::all_cases, {{2, 1}, {1, 2}, {1, 1}}, create<Tessera>},
      {"BoomerAMG-aggressive",
       Scope::all_cases,
       {{2, 1}, {1, 1}},
       boomer_amg(hmis + " -pc_hypre_boomeramg_agg_nl 1")},
      {"ML", Scope::all_cases, {{2, 1}, {1, 1}}, trilinos_ml(0.02)},
      {"ML-default", Scope::all_cases, {{2, 1}, {1, 1}}, trilinos_ml(1e-4)},
      {"BoomerAMG-HMIS", Scope::all_cases, {{2, 1}, {1, 1}}, boomer_amg(hmis)},
      {"BoomerAMG-classical",
       Scope::all_cases,
       {{2, 1}, {1, 1}},
       boomer_amg("")},
      {"BoomerAMG-nodal",
       Scope::systems,
       {{2, 1}, {1, 1}},
       boomer_amg(hmis + " -pc_hypre_boomeramg_nodal_coarsen 4 "
                         "-pc_hypre_boomeramg_vec_interp_variant 2 "
                         "-pc_hypre_boomeramg_vec_interp_qmax 4")},
      {"MUMPS", Scope::all_cases, {{2, 1}, {1, 2}}, create_mumps},
      {"CHOLMOD", Scope::all_cases, {{1, 2}}, create<Cholmod>},
      {"multigrid",
       Scope::hierarchies,
       {{2, 1}},
       std::mem_fn(&Problem::create_multigrid)},
      {"PCBDDC", Scope::on_request, {}, create_pcbddc}};
    return table;
  }
} // namespace tessera::benchmark
