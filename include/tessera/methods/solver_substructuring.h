#pragma once

#include <tessera/methods/internal/solver_frame.h>
#include <tessera/methods/iteration.h>
#include <tessera/methods/precondition_substructuring.h>

#include <deal.II/lac/solver_control.h>

#include <optional>

namespace tessera
{
  class PreconditionSchwarz;

  namespace internal
  {
    class RecycledSolutions;
  }


  /**
   * Solves A u = f by conjugate gradients on the interface problem S u_B = g.
   * The interior problems are solved only before and after the iteration, so
   * this is several times faster than SolverCG with the same preconditioner. An
   * iteration costs one product with S and one application of the
   * preconditioner. If the preconditioner is not symmetric, GMRES is used
   * instead. See [Toselli and Widlund 2005] in docs/references.md.
   * @code
   * tessera::PreconditionBDDC bddc;
   * bddc.initialize(matrix);
   * ReductionControl              control(100, 0, 1e-10);
   * tessera::SolverSubstructuring solver(control);
   * solver.solve(matrix, solution, rhs, bddc);
   * @endcode
   *
   * A preconditioner that was initialized with another matrix of the same size
   * may be reused as a lagged preconditioner. The iteration is then on the
   * whole system.
   *
   * solve() is collective. The control must outlive the solver. Prefer a
   * ReductionControl with an absolute tolerance of 0, which does not depend on
   * the units.
   */
  class SolverSubstructuring
  {
  public:
    struct AdditionalData
    {
      StoppingNorm stopping_norm = StoppingNorm::automatic;

      /**
       * How many solutions the solver keeps, one interface vector each. solve()
       * then starts from their best combination, as long as the matrix is
       * unchanged. That pays if the loads are related, as in time stepping, and
       * costs about two iterations if they are not. It applies to conjugate
       * gradients on the interface.
       */
      unsigned int n_recycled_solutions = 0;
    };

    explicit SolverSubstructuring(dealii::SolverControl &control);

    SolverSubstructuring(dealii::SolverControl &control,
                         const AdditionalData  &data);

    /**
     * The interface values of @p solution are the initial guess. Collective.
     *
     * Throws SolverControl::NoConvergence if the control reports failure, or if
     * the tolerance is below what rounding allows; @p solution then holds the
     * last iterate. Throws ExcBreakdown instead if the rounding error of the
     * solution, or of that iterate, is above 3 %. With an
     * IterationNumberControl, it throws neither.
     */
    template <typename VectorType>
    void
    solve(const SubassembledMatrix         &matrix,
          VectorType                       &solution,
          const VectorType                 &rhs,
          const PreconditionSubstructuring &preconditioner)
    {
      internal::solve_with_views(
        matrix, solution, rhs, control, [&](const auto &x, const auto &b) {
          return solve_owned_entries(matrix, x, b, preconditioner);
        });
    }

    /**
     * The same with a Schwarz preconditioner, which acts on the whole system.
     * Compared with SolverCG, this adds the energy norm and the check for
     * rounding errors.
     */
    template <typename VectorType>
    void
    solve(const SubassembledMatrix  &matrix,
          VectorType                &solution,
          const VectorType          &rhs,
          const PreconditionSchwarz &preconditioner)
    {
      internal::solve_with_views(
        matrix, solution, rhs, control, [&](const auto &x, const auto &b) {
          return solve_owned_entries(matrix, x, b, preconditioner);
        });
    }

    /**
     * Solves for several loads at once, which reads the preconditioner once for
     * all of them. It takes about ten vectors of memory for each load. Each
     * load must reach the control's tolerance, or its reduction relative to
     * that load's own initial residual. Otherwise this is like solve(), and
     * spectrum() and rounding_error() cover all loads. With a preconditioner
     * that is lagged or not symmetric, the loads are solved in turn.
     */
    template <typename VectorType>
    void
    solve_many(const SubassembledMatrix         &matrix,
               std::vector<VectorType>          &solutions,
               const std::vector<VectorType>    &loads,
               const PreconditionSubstructuring &preconditioner)
    {
      internal::solve_with_copies(
        matrix, solutions, loads, control, [&](auto &x, const auto &b) {
          return solve_many_owned_entries(matrix, x, b, preconditioner);
        });
    }

    /**
     * The Lanczos estimate from the last solve; empty if that took no
     * iteration. It can miss eigenvalues if the right-hand side has symmetries;
     * converged_spectrum() finds them.
     */
    const std::optional<Spectrum> &
    spectrum() const;

    /**
     * The rounding error of the last solution, relative to its largest entry.
     * Up to 1e-3 this is a worst-case estimate; above that, the error is
     * measured by a second solve with a loose tolerance. It is empty if the
     * solve has not converged, and with an IterationNumberControl.
     */
    const std::optional<double> &
    rounding_error() const;

  private:
    bool
    solve_owned_entries(const SubassembledMatrix              &matrix,
                        const dealii::ArrayView<double>       &solution,
                        const dealii::ArrayView<const double> &rhs,
                        const PreconditionSubstructuring      &preconditioner);

    bool
    solve_owned_entries(const SubassembledMatrix              &matrix,
                        const dealii::ArrayView<double>       &solution,
                        const dealii::ArrayView<const double> &rhs,
                        const PreconditionSchwarz             &preconditioner);

    bool
    solve_many_owned_entries(const SubassembledMatrix               &matrix,
                             std::vector<std::vector<double>>       &solutions,
                             const std::vector<std::vector<double>> &loads,
                             const PreconditionSubstructuring &preconditioner);

    dealii::SolverControl                       &control;
    AdditionalData                               data;
    std::shared_ptr<internal::RecycledSolutions> recycled;
    std::optional<Spectrum>                      last_spectrum;
    std::optional<double>                        last_rounding_error;
  };

  /**
   * The extreme eigenvalues of the preconditioned Schur complement, to 0.1 %,
   * by the Lanczos method from a seeded random vector. The result is empty if
   * the interface is empty. Collective, and about as costly as five solves.
   */
  std::optional<Spectrum>
  converged_spectrum(const PreconditionSubstructuring &preconditioner);
} // namespace tessera
