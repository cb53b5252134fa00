#pragma once

#include <tessera/methods/internal/krylov.h>

namespace tessera::internal
{
  /**
   * The frame of a solver on the interface: checks and condenses, calls
   * converged = iterate(interface_solution, interface_rhs), and recovers.
   */
  template <typename VectorType, typename Iterate>
  void
  solve_on_interface(const SubassembledMatrix    &matrix,
                     const SchurComplement       &schur,
                     VectorType                  &solution,
                     const VectorType            &rhs,
                     const dealii::SolverControl &control,
                     const Iterate               &iterate)
  {
    check_solver_arguments(matrix, schur, read_view(solution), read_view(rhs));

    SchurComplement::InterfaceVector interface_solution, interface_rhs;
    schur.initialize_dof_vector(interface_solution);
    schur.initialize_dof_vector(interface_rhs);
    schur.restrict_to_interface(interface_solution, solution);
    schur.condense(interface_rhs, rhs);
    const auto penalized =
      schur.extract_penalized_values(interface_solution, interface_rhs);

    const bool converged = iterate(interface_solution, interface_rhs);
    interface_solution += penalized;
    schur.recover_condensed(solution, interface_solution, rhs);
    AssertThrow(converged,
                dealii::SolverControl::NoConvergence(control.last_step(),
                                                     control.last_value()));
  }
} // namespace tessera::internal
