#pragma once

// What SolverSubstructuring and SolverFETI have in common.

#include <tessera/methods/precondition_substructuring.h>

#include "methods/krylov/krylov.h"

namespace tessera::internal
{
  /**
   * The interface system of a @p preconditioner, which must outlive the result.
   */
  PreconditionedSystem
  interface_system(const PreconditionSubstructuring &preconditioner);

  /** A solver for a Schur complement. All vectors are on the interface. */
  struct InterfaceSolver
  {
    const SchurComplement &schur;

    /**
     * Iterates with `solution` as the initial guess. The result holds the
     * residual of S, and any rounding error that the method itself has
     * detected.
     */
    std::function<IterationResult(DistributedVector       &solution,
                                  const DistributedVector &rhs,
                                  dealii::SolverControl &,
                                  StoppingNorm)>
      iterate;

    /** An approximation of S^-1. */
    PreconditionedSystem::Operator preconditioner;
  };

  /**
   * Checks the arguments, condenses the load, iterates, recovers the interior
   * values and checks the rounding error. Collective.
   */
  IterationResult
  solve_on_interface(const SubassembledMatrix              &matrix,
                     const InterfaceSolver                 &solver,
                     const dealii::ArrayView<double>       &solution,
                     const dealii::ArrayView<const double> &rhs,
                     dealii::SolverControl                 &control,
                     StoppingNorm                           norm);

  /**
   * The same for several loads at once, by conjugate gradients with a symmetric
   * @p preconditioner. The @p solver only measures rounding errors.
   */
  std::vector<IterationResult>
  solve_many_on_interface(const SubassembledMatrix         &matrix,
                          const InterfaceSolver            &solver,
                          const PreconditionSubstructuring &preconditioner,
                          std::vector<std::vector<double>> &solutions,
                          const std::vector<std::vector<double>> &loads,
                          dealii::SolverControl                  &control,
                          StoppingNorm                            norm);

  /** Throws on all ranks unless the vectors fit the matrix and are finite. */
  void
  check_vectors(const SubassembledMatrix              &matrix,
                const dealii::ArrayView<const double> &solution,
                const dealii::ArrayView<const double> &rhs);
} // namespace tessera::internal
