#include <tessera/methods/feti/internal/dual_operators.h>
#include <tessera/methods/feti/solver_feti.h>
#include <tessera/methods/internal/conjugate_gradient.h>
#include <tessera/methods/internal/krylov.h>

namespace tessera
{
  SolverFETI::SolverFETI(dealii::SolverControl &control,
                         const AdditionalData  &data)
    : control(control)
    , data(data)
  {}

  const std::optional<Spectrum> &
  SolverFETI::spectrum() const
  {
    return last_spectrum;
  }

  bool
  SolverFETI::has_stalled() const
  {
    return stalled;
  }

  double
  SolverFETI::recomputed_norm() const
  {
    return last_norm;
  }

  bool
  SolverFETI::iterate(SchurComplement::InterfaceVector       &solution,
                      const SchurComplement::InterfaceVector &rhs,
                      const DualProblem                      &problem)
  {
    const internal::DualOperators &operators = problem.operators();
    const auto                     system    = operators.system();

    SchurComplement::InterfaceVector load = rhs;
    problem.schur_complement().vmult(load, solution);
    load.sadd(-1, 1, rhs);

    auto       multipliers = operators.create_vector();
    const auto result =
      internal::conjugate_gradient(system,
                                   multipliers,
                                   operators.respond(load, multipliers).jumps,
                                   control,
                                   data.stopping_norm);

    const auto response = operators.respond(load, multipliers);
    solution += response.average;
    last_norm =
      internal::stopping_norm(system, response.jumps, data.stopping_norm);
    last_spectrum = result.spectrum;
    stalled       = result.stagnated;
    return result.converged;
  }

  std::optional<Spectrum>
  converged_spectrum(const DualProblem &problem)
  {
    return internal::converged_spectrum(problem.operators().system(),
                                        problem.operators().compliance());
  }
} // namespace tessera
