#include "method.h"

#include <tessera/methods/amg/internal/aggregation_amg.h>
#include <tessera/methods/bddc/precondition_bddc.h>
#include <tessera/methods/internal/conjugate_gradient.h>
#include <tessera/methods/neumann_neumann/precondition_neumann_neumann.h>
#include <tessera/methods/solver_substructuring.h>
#include <tessera/substructuring/internal/direct_solver.h>
#include <tessera/substructuring/internal/grounding.h>
#include <tessera/substructuring/internal/residual.h>

#include "substructuring_input.h"

namespace tessera::application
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

      double
      stopping_norm(const Vector &residual) const override
      {
        if (norm == StoppingNorm::residual)
          return residual.l2_norm();
        Vector preconditioned;
        preconditioned.reinit(residual);
        precondition(preconditioned, residual);
        return std::sqrt(std::abs(residual * preconditioned));
      }

    protected:
      virtual void
      precondition(Vector &dst, const Vector &src) const = 0;

      const StoppingNorm        norm;
      const bool                wants_converged_spectrum;
      const SubassembledMatrix *matrix = nullptr;
    };


    template <typename Preconditioner>
    class Substructuring : public IterativeMethod
    {
    public:
      using IterativeMethod::IterativeMethod;

      std::optional<Spectrum>
      solve(Vector        &solution,
            const Vector  &rhs,
            SolverControl &control) override
      {
        SolverSubstructuring solver(control, {norm});
        try
          {
            solver.solve(*matrix, solution, rhs, preconditioner);
          }
        catch (const SolverControl::NoConvergence &)
          {
            // The control says so, and the last iterate is still reported.
          }
        return wants_converged_spectrum ? converged_spectrum(preconditioner) :
                                          solver.spectrum();
      }

    private:
      void
      precondition(Vector &dst, const Vector &src) const override
      {
        preconditioner.vmult(dst, src);
      }

    protected:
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
        return {preconditioner.schur_complement().m(),
                preconditioner.statistics().n_coarse_unknowns,
                preconditioner.statistics().n_added_for_regularity};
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

      Sizes
      set_up(const System &system) override
      {
        matrix = &system.matrix;
        std::optional<SubassembledMatrix> inexact;
        if (is_inexact)
          system.assemble_broken_energy(inexact.emplace(matrix->layout()));
        preconditioner.initialize(*matrix, inexact ? *inexact : *matrix, data);
        return {preconditioner.schur_complement().m(),
                preconditioner.statistics().n_coarse_unknowns};
      }

    private:
      PreconditionNeumannNeumann::AdditionalData data;
      bool                                       is_inexact;
    };


    class Multigrid : public IterativeMethod
    {
    public:
      using IterativeMethod::IterativeMethod;

      Sizes
      set_up(const System &system) override
      {
        matrix = &system.matrix;
        find_floating_subdomains(*matrix);
        amg = std::make_unique<AggregationAMG>(*matrix);
        amg->initialize();
        return {};
      }

      std::optional<Spectrum>
      solve(Vector        &solution,
            const Vector  &rhs,
            SolverControl &control) override
      {
        const auto result =
          conjugate_gradient(amg->system(), solution, rhs, control, norm);
        return wants_converged_spectrum ?
                 converged_spectrum(amg->system(),
                                    assembled_diagonal(*matrix)) :
                 result.spectrum;
      }

    private:
      void
      precondition(Vector &dst, const Vector &src) const override
      {
        amg->system().preconditioner(dst, src);
      }

      std::unique_ptr<AggregationAMG> amg;
    };


    class Direct : public Method
    {
    public:
      Sizes
      set_up(const System &system) override
      {
        find_floating_subdomains(system.matrix);
        solver = std::make_unique<DirectSolver>(system.matrix);
        solver->factorize();
        return {};
      }

      std::optional<Spectrum>
      solve(Vector        &solution,
            const Vector  &rhs,
            SolverControl &control) override
      {
        solution = rhs;
        solver->solve(write_view(solution));
        control.check(0, 0);
        return std::nullopt;
      }

      double
      stopping_norm(const Vector & /*residual*/) const override
      {
        return 0;
      }

    private:
      std::unique_ptr<DirectSolver> solver;
    };


  } // namespace


  std::unique_ptr<Method>
  read_method(Parameters &parameters)
  {
    const std::string &name = parameters.text("Solver/Method");
    if (name == "AMG")
      return std::make_unique<Multigrid>(parameters);
    if (name == "direct")
      return std::make_unique<Direct>();
    if (name == "Neumann-Neumann")
      return std::make_unique<NeumannNeumann>(parameters);
    return std::make_unique<BDDC>(parameters);
  }
} // namespace tessera::application
