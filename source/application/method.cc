#include "method.h"

#include <tessera/methods/amg/internal/aggregation_amg.h>
#include <tessera/methods/bddc/precondition_bddc.h>
#include <tessera/methods/internal/conjugate_gradient.h>
#include <tessera/methods/solver_substructuring.h>
#include <tessera/substructuring/internal/direct_solver.h>
#include <tessera/substructuring/internal/residual.h>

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
      Substructuring(const Parameters                              &parameters,
                     const typename Preconditioner::AdditionalData &data)
        : IterativeMethod(parameters)
        , data(data)
      {}

      Sizes
      set_up(const SubassembledMatrix &system) override
      {
        matrix = &system;
        preconditioner.initialize(system, data);
        return {preconditioner.schur_complement().m(),
                preconditioner.statistics().n_coarse_unknowns,
                preconditioner.statistics().n_added_for_regularity};
      }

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

      typename Preconditioner::AdditionalData data;
      Preconditioner                          preconditioner;
    };


    class Multigrid : public IterativeMethod
    {
    public:
      using IterativeMethod::IterativeMethod;

      Sizes
      set_up(const SubassembledMatrix &system) override
      {
        matrix = &system;
        amg    = std::make_unique<AggregationAMG>(system);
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
      set_up(const SubassembledMatrix &matrix) override
      {
        solver = std::make_unique<DirectSolver>(matrix);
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


    /** The weights and their exponent, into the options of a method. */
    template <typename Data>
    void
    read_weights(Parameters &parameters, Data &data)
    {
      const std::map<std::string, Weights> choices = {
        {"multiplicity", Weights::multiplicity},
        {"coefficient", Weights::coefficient},
        {"stiffness", Weights::stiffness},
        {"deluxe", Weights::deluxe}};
      if (parameters.text("Solver/Weights") == "automatic")
        parameters.resolve_text("Solver/Weights", "deluxe");
      data.weights = choices.at(parameters.text("Solver/Weights"));
      if (data.weights == Weights::coefficient)
        data.weight_exponent = parameters.number("Solver/Weight exponent");
    }

    PreconditionBDDC::AdditionalData
    read_bddc(Parameters &parameters)
    {
      const std::map<std::string, PrimalConstraints> choices = {
        {"vertices", PrimalConstraints::vertices},
        {"edges", PrimalConstraints::edges},
        {"faces", PrimalConstraints::faces},
        {"adaptive", PrimalConstraints::adaptive}};
      const std::string path  = "Solver/BDDC/Constraints";
      const auto        words = split(parameters.text(path), ',');
      if (words.empty() ||
          std::any_of(words.begin(), words.end(), [&](const auto &word) {
            return choices.count(word) == 0;
          }))
        parameters.reject(path,
                          "Give one or more of vertices, edges, faces and "
                          "adaptive, separated by commas.");

      PreconditionBDDC::AdditionalData data;
      read_weights(parameters, data);
      data.constraints = choices.at(words[0]);
      for (const std::string &word : words)
        data.constraints = data.constraints | choices.at(word);
      if (contains(data.constraints, PrimalConstraints::adaptive))
        data.threshold = parameters.number("Solver/BDDC/Threshold");
      return data;
    }
  } // namespace


  std::unique_ptr<Method>
  read_method(Parameters &parameters)
  {
    const std::string &name = parameters.text("Solver/Method");
    if (name == "AMG")
      return std::make_unique<Multigrid>(parameters);
    if (name == "direct")
      return std::make_unique<Direct>();
    return std::make_unique<Substructuring<PreconditionBDDC>>(
      parameters, read_bddc(parameters));
  }
} // namespace tessera::application
