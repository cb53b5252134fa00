#include <tessera/methods/internal/conjugate_gradient.h>
#include <tessera/methods/solver_substructuring.h>
#include <tessera/substructuring/internal/substructures.h>

namespace tessera
{
  using namespace dealii;

  namespace
  {
    internal::PreconditionedSystem
    interface_system(const PreconditionSubstructuring &preconditioner)
    {
      return {[&](auto &dst, const auto &src) {
                preconditioner.schur_complement().vmult(dst, src);
              },
              [&](auto &dst, const auto &src) {
                preconditioner.vmult_interface(dst, src);
              },
              preconditioner.is_symmetric()};
    }
  } // namespace


  SolverSubstructuring::SolverSubstructuring(SolverControl &control)
    : SolverSubstructuring(control, AdditionalData())
  {}


  SolverSubstructuring::SolverSubstructuring(SolverControl        &control,
                                             const AdditionalData &data)
    : control(control)
    , data(data)
  {}


  const std::optional<Spectrum> &
  SolverSubstructuring::spectrum() const
  {
    return last_spectrum;
  }


  bool
  SolverSubstructuring::iterate(
    SchurComplement::InterfaceVector       &solution,
    const SchurComplement::InterfaceVector &rhs,
    const PreconditionSubstructuring       &preconditioner)
  {
    preconditioner.improve_start(solution, rhs);
    const auto result = internal::iterate(interface_system(preconditioner),
                                          solution,
                                          rhs,
                                          control,
                                          data.stopping_norm);
    last_spectrum     = result.spectrum;
    return result.converged;
  }


  std::optional<Spectrum>
  converged_spectrum(const PreconditionSubstructuring &preconditioner)
  {
    return internal::converged_spectrum(
      interface_system(preconditioner),
      preconditioner.schur_complement().substructures().stiffness());
  }
} // namespace tessera
