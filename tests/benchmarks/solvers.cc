#include "solvers.h"

#include <tessera/methods/amg/internal/aggregation_amg.h>
#include <tessera/methods/bddc/precondition_bddc.h>
#include <tessera/methods/solver_substructuring.h>
#include <tessera/substructuring/internal/assembled_matrix.h>
#include <tessera/substructuring/internal/direct_solver.h>

#include <deal.II/lac/petsc_sparse_matrix.h>

#include <petscksp.h>

namespace tessera::benchmark
{
  using namespace dealii;

  namespace
  {
    constexpr unsigned int max_iterations = 10000;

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

    private:
      const SubassembledMatrix &matrix;
      PreconditionBDDC          preconditioner;
    };


    class TrilinosML : public Solver
    {
    public:
      explicit TrilinosML(const SubassembledMatrix &matrix)
        : amg(matrix)
      {}

      void
      set_up() override
      {
        amg.initialize();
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
      internal::AggregationAMG amg;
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

    private:
      internal::DirectSolver solver;
    };


    /** A KSP of PETSc, with the given options. */
    class Petsc : public Solver
    {
    public:
      Petsc(const SubassembledMatrix &source, const std::string &options)
      {
        internal::assemble_into(matrix, source);
        check(MatSetOption(matrix, MAT_SPD, PETSC_TRUE));
        check(PetscOptionsInsertString(nullptr, options.c_str()));
        check(KSPCreate(MPI_COMM_WORLD, &ksp));
        check(KSPSetOperators(ksp, matrix, matrix));
        check(KSPSetFromOptions(ksp));
        check(KSPSetErrorIfNotConverged(ksp, PETSC_TRUE));
        check(MatCreateVecs(matrix, &x, &b));
      }

      ~Petsc() override
      {
        KSPDestroy(&ksp);
        VecDestroy(&x);
        VecDestroy(&b);
      }

      void
      set_up() override
      {
        check(KSPSetUp(ksp));
      }

      unsigned int
      solve(Vector       &solution,
            const Vector &rhs,
            const double  tolerance) override
      {
        check(VecPlaceArray(x, solution.begin()));
        check(VecPlaceArray(b, rhs.begin()));
        check(KSPSetTolerances(ksp, 0, tolerance, 1e30, max_iterations));
        check(KSPSolve(ksp, b, x));
        check(VecResetArray(x));
        check(VecResetArray(b));
        PetscInt iterations = 0;
        check(KSPGetIterationNumber(ksp, &iterations));
        return iterations;
      }

    private:
      static void
      check(const PetscErrorCode code)
      {
        AssertThrow(code == 0, LACExceptions::ExcPETScError(code));
      }

      PETScWrappers::MPI::SparseMatrix matrix;
      KSP                              ksp = nullptr;
      Vec                              x   = nullptr;
      Vec                              b   = nullptr;
    };


    template <typename Type>
    std::unique_ptr<Solver>
    create(const SubassembledMatrix &matrix)
    {
      return std::make_unique<Type>(matrix);
    }

    auto
    boomer_amg(const std::string &options)
    {
      return [=](const SubassembledMatrix &matrix) {
        // hypre's manual advises these thresholds.
        const char *threshold =
          matrix.layout()->dimension() == 2 ? "0.25" : "0.5";
        return std::make_unique<Petsc>(
          matrix,
          "-ksp_type cg -ksp_norm_type unpreconditioned -pc_type hypre " +
            options + " -pc_hypre_boomeramg_strong_threshold " + threshold);
      };
    }

    std::unique_ptr<Solver>
    create_mumps(const SubassembledMatrix &matrix)
    {
      // Minimum degree in 2-D, and MUMPS's own choice of dissection in 3-D.
      const std::string ordering =
        matrix.layout()->dimension() == 2 ? "0" : "7";
      return std::make_unique<Petsc>(
        matrix,
        "-ksp_type preonly -pc_type cholesky -pc_factor_mat_solver_type mumps "
        "-mat_mumps_icntl_7 " +
          ordering);
    }
  } // namespace


  const std::vector<Contestant> &
  contestants()
  {
    static const std::vector<Contestant> table = {
      {"Tessera", {{1, 2}, {2, 1}}, create<Tessera>},
      {"ML", {{2, 1}, {1, 1}}, create<TrilinosML>},
      {"BoomerAMG-HMIS",
       {{2, 1}, {1, 1}},
       boomer_amg(
         "-pc_hypre_boomeramg_coarsen_type HMIS "
         "-pc_hypre_boomeramg_interp_type ext+i -pc_hypre_boomeramg_P_max 4")},
      {"BoomerAMG-classical", {{2, 1}, {1, 1}}, boomer_amg("")},
      {"MUMPS", {{2, 1}, {1, 2}}, create_mumps},
      {"CHOLMOD", {{1, 2}}, create<Cholmod>}};
    return table;
  }
} // namespace tessera::benchmark
