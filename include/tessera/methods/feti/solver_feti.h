#pragma once

#include <tessera/methods/feti/dual_problem.h>
#include <tessera/methods/solver_substructuring.h>

namespace tessera
{
  /**
   * Solves A u = f by projected conjugate gradients on a DualProblem. The
   * residual is the jump between subdomains, and StoppingNorm::energy is the
   * energy of that jump.
   *
   * The control must outlive the solver.
   */
  class SolverFETI
  {
  public:
    using AdditionalData = SolverSubstructuring::AdditionalData;

    explicit SolverFETI(dealii::SolverControl &control,
                        const AdditionalData  &data = AdditionalData());

    /**
     * Corrects the interface values of @p solution. Collective.
     *
     * Throws SolverControl::NoConvergence if the control gives up, or if
     * rounding stalls the iteration; @p solution then holds the last iterate.
     */
    template <typename VectorType>
    void
    solve(const SubassembledMatrix &matrix,
          VectorType               &solution,
          const VectorType         &rhs,
          const DualProblem        &problem)
    {
      internal::solve_on_interface(
        matrix,
        problem.schur_complement(),
        solution,
        rhs,
        control,
        [&](auto &interface_solution, const auto &interface_rhs) {
          return iterate(interface_solution, interface_rhs, problem);
        });
    }

    /** The Lanczos estimate from the last solve, if it took a step. */
    const std::optional<Spectrum> &
    spectrum() const;

    /** Whether the last solve was given up because of rounding. */
    bool
    has_stalled() const;

    /**
     * The stopping norm of the jumps that the last solve really left. At high
     * contrast, rounding can keep it above what the control saw.
     */
    double
    recomputed_norm() const;

  private:
    bool
    iterate(SchurComplement::InterfaceVector       &solution,
            const SchurComplement::InterfaceVector &rhs,
            const DualProblem                      &problem);

    dealii::SolverControl  &control;
    AdditionalData          data;
    std::optional<Spectrum> last_spectrum;
    bool                    stalled   = false;
    double                  last_norm = 0;
  };

  /**
   * The extreme eigenvalues of the preconditioned dual operator on its range,
   * as the other converged_spectrum() finds them.
   */
  std::optional<Spectrum>
  converged_spectrum(const DualProblem &problem);
} // namespace tessera
