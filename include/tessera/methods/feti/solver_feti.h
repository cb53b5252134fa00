#pragma once

#include <tessera/methods/feti/dual_problem.h>
#include <tessera/methods/solver_substructuring.h>

namespace tessera
{
  /**
   * Solves A u = f by projected conjugate gradients on a DualProblem. The
   * residual is the jump across the interface: StoppingNorm::energy is the
   * energy of that jump, and StoppingNorm::residual its l2 norm. With the
   * default norm, an absolute tolerance bounds the l2 norm of f - A u, at the
   * cost of one more product with the Schur complements in each iteration. See
   * [Farhat and Roux 1991] in docs/references.md.
   * @code
   * tessera::FETIDP feti_dp;
   * feti_dp.initialize(matrix);
   * ReductionControl    control(100, 0, 1e-10);
   * tessera::SolverFETI solver(control);
   * solver.solve(matrix, solution, rhs, feti_dp);
   * @endcode
   *
   * solve() is collective. The control must outlive the solver.
   */
  class SolverFETI
  {
  public:
    using AdditionalData = SolverSubstructuring::AdditionalData;

    explicit SolverFETI(dealii::SolverControl &control,
                        const AdditionalData  &data = AdditionalData());

    /**
     * The interface values of @p solution are the initial guess. Collective.
     *
     * Throws SolverControl::NoConvergence if the control reports failure, or if
     * rounding stalls the iteration; @p solution then holds the last iterate.
     * Throws ExcBreakdown instead if the rounding error of the solution, or of
     * that iterate, is above 3 %. With an IterationNumberControl, it throws
     * neither.
     */
    template <typename VectorType>
    void
    solve(const SubassembledMatrix &matrix,
          VectorType               &solution,
          const VectorType         &rhs,
          const DualProblem        &problem)
    {
      internal::solve_with_views(
        matrix, solution, rhs, control, [&](const auto &x, const auto &b) {
          return solve_owned_entries(matrix, x, b, problem);
        });
    }

    /**
     * The Lanczos estimate from the last solve; empty if that took no
     * iteration.
     */
    const std::optional<Spectrum> &
    spectrum() const;

    /** Whether the last solve stopped because rounding errors stalled it. */
    bool
    has_stalled() const;

    /**
     * The stopping norm of the jumps, recomputed after the last solve. At high
     * contrast, rounding can keep it above the value passed to the control.
     */
    double
    recomputed_norm() const;

    /** As SolverSubstructuring::rounding_error(). */
    const std::optional<double> &
    rounding_error() const;

  private:
    bool
    solve_owned_entries(const SubassembledMatrix              &matrix,
                        const dealii::ArrayView<double>       &solution,
                        const dealii::ArrayView<const double> &rhs,
                        const DualProblem                     &problem);

    dealii::SolverControl  &control;
    AdditionalData          data;
    std::optional<Spectrum> last_spectrum;
    std::optional<double>   last_rounding_error;
    bool                    stalled   = false;
    double                  last_norm = 0;
  };

  /**
   * The extreme eigenvalues of the preconditioned dual operator on its range,
   * computed as in the other overloads of converged_spectrum(). Collective.
   */
  std::optional<Spectrum>
  converged_spectrum(const DualProblem &problem);
} // namespace tessera
