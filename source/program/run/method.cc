#include "program/run/method.h"

#include <tessera/methods/bddc/precondition_bddc.h>
#include <tessera/methods/feti/feti_dp.h>
#include <tessera/methods/feti/solver_feti.h>
#include <tessera/methods/neumann_neumann/precondition_neumann_neumann.h>
#include <tessera/methods/solver_substructuring.h>

#include "base/features.h"
#include "methods/amg/aggregation_amg.h"
#include "methods/krylov/conjugate_gradient.h"
#include "methods/krylov/krylov.h"
#include "methods/krylov/rounding.h"
#include "program/input/substructuring_input.h"
#include "substructuring/assembled/direct_solver.h"
#include "substructuring/matrix/regularized_matrix.h"
#include "substructuring/matrix/residual.h"

namespace tessera::program
{
  using namespace dealii;
  using namespace internal;

  namespace
  {
    class IterativeMethod : public Method
    {
    public:
      explicit IterativeMethod(const Parameters &parameters)
        : norm(parameters.text("Solver/Stopping norm") == "energy" ?
                 StoppingNorm::energy :
                 StoppingNorm::residual)
        , wants_converged_spectrum(parameters.text("Solver/Spectrum") ==
                                   "converged")
      {}

    protected:
      /**
       * Runs @p solve and ignores NoConvergence: the SolverControl has recorded
       * the failure, and the solution holds the last iterate.
       */
      static void
      ignore_no_convergence(const std::function<void()> &solve)
      {
        try
          {
            solve();
          }
        catch (const SolverControl::NoConvergence &)
          {}
      }

      /** For a preconditioner that SolverSubstructuring takes. */
      template <typename Preconditioner>
      Outcome
      solve_with(const Preconditioner &preconditioner,
                 Vector               &solution,
                 const Vector         &rhs,
                 SolverControl        &control) const
      {
        SolverSubstructuring solver(control, {norm});
        ignore_no_convergence(
          [&] { solver.solve(*matrix, solution, rhs, preconditioner); });
        return {wants_converged_spectrum ? converged_spectrum(preconditioner) :
                                           solver.spectrum(),
                solver.rounding_error()};
      }

      const StoppingNorm        norm;
      const bool                wants_converged_spectrum;
      const SubassembledMatrix *matrix = nullptr;
    };


    template <typename Preconditioner>
    class Substructuring : public IterativeMethod
    {
    public:
      using IterativeMethod::IterativeMethod;

      Outcome
      solve(Vector        &solution,
            const Vector  &rhs,
            SolverControl &control) override
      {
        return solve_with(preconditioner, solution, rhs, control);
      }

      double
      stopping_norm(const Vector &residual) const override
      {
        const SchurComplement &schur = preconditioner.schur_complement();
        Vector                 on_interface;
        schur.initialize_dof_vector(on_interface);
        schur.condense(on_interface, residual);
        return internal::stopping_norm({{},
                                        [&](auto &dst, const auto &src) {
                                          preconditioner.vmult_interface(dst,
                                                                         src);
                                        },
                                        preconditioner.is_symmetric()},
                                       on_interface,
                                       norm);
      }

    protected:
      Sizes
      sizes() const
      {
        return {preconditioner.schur_complement().m(),
                preconditioner.statistics()};
      }

      Preconditioner preconditioner;
    };


    class BDDC : public Substructuring<PreconditionBDDC>
    {
    public:
      explicit BDDC(Parameters &parameters)
        : Substructuring(parameters)
        , data(read_bddc(parameters))
      {}

      Sizes
      set_up(const System &system) override
      {
        matrix = &system.matrix;
        preconditioner.initialize(*matrix, data);
        return sizes();
      }

    private:
      PreconditionBDDC::AdditionalData data;
    };


    class NeumannNeumann : public Substructuring<PreconditionNeumannNeumann>
    {
    public:
      explicit NeumannNeumann(Parameters &parameters)
        : Substructuring(parameters)
        , data(read_neumann_neumann(parameters))
        , is_inexact(parameters.text("Solver/Neumann-Neumann/Local forms") ==
                     "inexact")
      {}

      bool
      needs_coarse_mesh() const override
      {
        return data.coarse_space ==
               PreconditionNeumannNeumann::CoarseSpace::standard;
      }

      Sizes
      set_up(const System &system) override
      {
        matrix = &system.matrix;
        std::optional<SubassembledMatrix> inexact, mass;
        if (is_inexact)
          system.inputs.assemble_broken_energy(
            inexact.emplace(matrix->layout()));
        if (data.chosen_local_problems() ==
            PreconditionNeumannNeumann::LocalProblems::shifted)
          {
            system.inputs.assemble_mass(mass.emplace(matrix->layout()));
            data.mass_matrix = &*mass;
          }
        if (needs_coarse_mesh())
          data.coarse_functions =
            system.inputs.coarse_space(std::nullopt).functions;
        preconditioner.initialize(*matrix, inexact ? *inexact : *matrix, data);
        return sizes();
      }

    private:
      PreconditionNeumannNeumann::AdditionalData data;
      bool                                       is_inexact;
    };


    template <typename Problem>
    class DualMethod : public IterativeMethod
    {
    public:
      DualMethod(const Parameters                       &parameters,
                 const typename Problem::AdditionalData &data)
        : IterativeMethod(parameters)
        , data(data)
      {}

      Sizes
      set_up(const System &system) override
      {
        matrix = &system.matrix;
        problem.initialize(*matrix, data);
        return {problem.schur_complement().m(), problem.statistics()};
      }

      Outcome
      solve(Vector        &solution,
            const Vector  &rhs,
            SolverControl &control) override
      {
        SolverFETI solver(control, {norm});
        ignore_no_convergence(
          [&] { solver.solve(*matrix, solution, rhs, problem); });
        recomputed_norm = solver.recomputed_norm();
        return {wants_converged_spectrum ? converged_spectrum(problem) :
                                           solver.spectrum(),
                solver.rounding_error()};
      }

      double
      stopping_norm(const Vector & /*residual*/) const override
      {
        return recomputed_norm;
      }

    private:
      typename Problem::AdditionalData data;
      Problem                          problem;
      double                           recomputed_norm = 0;
    };

    class Schwarz : public IterativeMethod
    {
    public:
      explicit Schwarz(Parameters &parameters)
        : IterativeMethod(parameters)
        , options(read_schwarz(parameters))
      {}

      bool
      needs_coarse_mesh() const override
      {
        return options.data.coarse_space ==
               PreconditionSchwarz::CoarseSpace::coarse_mesh;
      }

      Sizes
      set_up(const System &system) override
      {
        Sizes      sizes;
        const auto record = [&](const char                  *name,
                                const std::optional<double> &value) {
          if (value)
            sizes.indicators[name] = *value;
        };

        auto data = options.data;
        if (needs_coarse_mesh())
          {
            const auto space = system.inputs.coarse_space(options.multiscale);
            data.coarse_functions = space.functions;
            record("gamma", space.gamma);
            record("beta", space.beta);
          }
        auto overlap = system.inputs.cell_rings(data.overlap);
        data.cover   = std::move(overlap.cover);
        record("pi_bound", overlap.pi_bound);

        matrix = &system.matrix;
        preconditioner.initialize(*matrix, data);
        sizes.statistics = preconditioner.statistics();
        return sizes;
      }

      Outcome
      solve(Vector        &solution,
            const Vector  &rhs,
            SolverControl &control) override
      {
        return solve_with(preconditioner, solution, rhs, control);
      }

      double
      stopping_norm(const Vector &residual) const override
      {
        return internal::stopping_norm(
          {{},
           [&](auto &dst, const auto &src) { preconditioner.vmult(dst, src); },
           preconditioner.is_symmetric()},
          residual,
          norm);
      }

    private:
      SchwarzOptions      options;
      PreconditionSchwarz preconditioner;
    };

    class Multigrid : public IterativeMethod
    {
    public:
      using IterativeMethod::IterativeMethod;

      Sizes
      set_up(const System &system) override
      {
        matrix = &system.matrix;

        amg = std::make_unique<AggregationAMG>(*matrix);
        amg->initialize();
        return {};
      }

      Outcome
      solve(Vector        &solution,
            const Vector  &rhs,
            SolverControl &control) override
      {
        const IterationResult result =
          iterate(amg->system(), solution, rhs, control, norm);
        Outcome outcome = {
          result.spectrum,
          check_rounding(*matrix, amg->system(), solution, rhs, result)};
        if (wants_converged_spectrum)
          outcome.spectrum =
            converged_spectrum(amg->system(), assembled_diagonal(*matrix));
        return outcome;
      }

      double
      stopping_norm(const Vector &residual) const override
      {
        return internal::stopping_norm(amg->system(), residual, norm);
      }

    private:
      std::unique_ptr<AggregationAMG> amg;
    };


    class Direct : public Method
    {
    public:
      Sizes
      set_up(const System &system) override
      {
        matrix = &system.matrix;
        solver = std::make_unique<DirectSolver>(RegularizedMatrix(*matrix));
        solver->factorize();
        return {};
      }

      Outcome
      solve(Vector        &solution,
            const Vector  &rhs,
            SolverControl &control) override
      {
        const auto invert = [&](Vector &dst, const Vector &src) {
          dst = src;
          solver->solve(write_view(dst));
        };
        invert(solution, rhs);
        control.check(0, 0);
        return {std::nullopt,
                check_rounding(*matrix,
                               read_view(solution),
                               read_view(rhs),
                               /*has_converged=*/true,
                               rounding_bound(*matrix, invert),
                               [&](auto &dst, const auto &src, bool, auto &) {
                                 invert(dst, src);
                               })};
      }

      double
      stopping_norm(const Vector & /*residual*/) const override
      {
        return 0;
      }

    private:
      const SubassembledMatrix     *matrix = nullptr;
      std::unique_ptr<DirectSolver> solver;
    };


  } // namespace


  std::unique_ptr<Method>
  read_method(Parameters &parameters)
  {
    const std::string &name = parameters.text("Solver/Method");
    if (name == "AMG" && !has_ml)
      reject_without(
        "Trilinos ML", "Solver/Method = AMG", "Choose another method");
    if (name == "AMG")
      return std::make_unique<Multigrid>(parameters);
    if (name == "direct")
      return std::make_unique<Direct>();
    if (name == "Neumann-Neumann")
      return std::make_unique<NeumannNeumann>(parameters);
    if (name == "Schwarz")
      return std::make_unique<Schwarz>(parameters);
    if (name == "FETI")
      return std::make_unique<DualMethod<FETI>>(parameters,
                                                read_feti(parameters));
    if (name == "FETI-DP")
      return std::make_unique<DualMethod<FETIDP>>(parameters,
                                                  read_bddc(parameters));
    return std::make_unique<BDDC>(parameters);
  }
} // namespace tessera::program
