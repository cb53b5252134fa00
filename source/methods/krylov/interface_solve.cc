#include "methods/krylov/interface_solve.h"

#include <tessera/methods/internal/solver_frame.h>

#include "base/errors.h"
#include "methods/krylov/condensed_problems.h"
#include "methods/krylov/conjugate_gradient.h"
#include "methods/krylov/rounding.h"
#include "substructuring/local/substructures.h"
#include "substructuring/matrix/subdomain_sum.h"

namespace tessera::internal
{
  using namespace dealii;

  namespace
  {
    /**
     * The estimate of rounding_bound(), at the cost of one application of the
     * preconditioner on the interface.
     */
    double
    interface_rounding_bound(const InterfaceSolver &solver)
    {
      const Substructures &substructures = substructures_of(solver.schur);
      DistributedVector    response      = substructures.condensed_diagonal;
      solver.preconditioner(response, substructures.condensed_diagonal);
      return std::numeric_limits<double>::epsilon() *
             (response.linfty_norm() + substructures.interior_response);
    }

    /** check_rounding() for a recovered solution. */
    std::optional<double>
    checked_rounding_error(const SubassembledMatrix      &matrix,
                           const InterfaceSolver         &solver,
                           const ArrayView<const double> &solution,
                           const ArrayView<const double> &rhs,
                           const IterationResult         &result,
                           const double                   bound)
    {
      const auto solve_roughly = [&](DistributedVector       &correction,
                                     const DistributedVector &load,
                                     const bool               is_residual,
                                     ReductionControl        &control) {
        // A poor preconditioner inflates the norm of the initial residual, so a
        // stronger reduction is needed.
        if (result.spectrum)
          control.set_reduction(
            std::max(1e-13,
                     control.reduction() /
                       std::max(1., result.spectrum->lambda_max / 10)));
        CondensedProblems rough(solver.schur,
                                {write_view(correction)},
                                {read_view(load)},
                                is_residual ? &result.residual : nullptr);
        solver.iterate(
          rough.solutions[0], rough.loads[0], control, StoppingNorm::energy);
        rough.recover();
      };
      return check_rounding(
        matrix, solution, rhs, result.converged, bound, solve_roughly);
    }

    void
    check_arguments(const SubassembledMatrix      &matrix,
                    const InterfaceSolver         &solver,
                    const ArrayView<double>       &solution,
                    const ArrayView<const double> &rhs)
    {
      fail_together(communicator_of(*matrix.layout()), [&] {
        if (!solver.schur.is_current_for(matrix))
          reject(
            "The preconditioner was not set up for this matrix, or the matrix "
            "has changed since. Call its initialize() with the matrix.");
      });
      check_vectors(matrix, read_view(solution), rhs);
      solver.schur.null_space().check_load(rhs);
    }

    /** The Schur complement, as an operator on several vectors at once. */
    BlockOperator
    block_product(const Substructures &substructures)
    {
      const auto sum =
        std::make_shared<SubdomainSum>(*substructures.interface.restriction);
      return [&, sum](const auto &dst, const auto &src) {
        substructures.multiply(*sum, dst, src);
      };
    }
  } // namespace


  PreconditionedSystem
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


  void
  check_vectors(const SubassembledMatrix      &matrix,
                const ArrayView<const double> &solution,
                const ArrayView<const double> &rhs)
  {
    fail_together(communicator_of(*matrix.layout()), [&] {
      for (const auto &[name, entries] :
           {std::pair("initial guess", solution), {"load", rhs}})
        {
          restriction_of(*matrix.layout()).check_size(entries.size());
          for (unsigned int i = 0; i < entries.size(); ++i)
            if (!std::isfinite(entries[i]))
              reject("Entry ",
                     matrix.layout()->locally_owned_dofs().nth_index_in_set(i),
                     " of the ",
                     name,
                     " is ",
                     entries[i],
                     ". It must be finite.");
        }
    });
  }


  IterationResult
  solve_on_interface(const SubassembledMatrix      &matrix,
                     const InterfaceSolver         &solver,
                     const ArrayView<double>       &solution,
                     const ArrayView<const double> &rhs,
                     SolverControl                 &control,
                     const StoppingNorm             norm)
  {
    check_arguments(matrix, solver, solution, rhs);
    CondensedProblems problem(solver.schur, {solution}, {rhs});
    IterationResult   result =
      solver.iterate(problem.solutions[0], problem.loads[0], control, norm);
    problem.recover();

    // The method's own estimate counts only after convergence. A failed
    // iteration can amplify rounding errors even for a well-conditioned matrix.
    const auto   estimate = std::exchange(result.rounding_error, std::nullopt);
    const double methods_own_error =
      result.converged ? estimate.value_or(0) : 0;
    if (!accepts_any_result(control))
      result.rounding_error = checked_rounding_error(
        matrix,
        solver,
        solution,
        rhs,
        result,
        methods_own_error +
          interface_rounding_bound(solver) * inverse_underestimate(result));
    return result;
  }


  std::vector<IterationResult>
  solve_many_on_interface(const SubassembledMatrix         &matrix,
                          const InterfaceSolver            &solver,
                          const PreconditionSubstructuring &preconditioner,
                          std::vector<std::vector<double>> &solutions,
                          const std::vector<std::vector<double>> &loads,
                          SolverControl                          &control,
                          const StoppingNorm                      norm)
  {
    const ViewList      whole_solutions(solutions.begin(), solutions.end());
    const ConstViewList whole_loads(loads.begin(), loads.end());
    for (unsigned int l = 0; l < loads.size(); ++l)
      check_arguments(matrix, solver, whole_solutions[l], whole_loads[l]);
    CondensedProblems problems(solver.schur, whole_solutions, whole_loads);
    for (unsigned int l = 0; l < loads.size(); ++l)
      preconditioner.improve_start(problems.solutions[l], problems.loads[l]);

    PreconditionedSystem system = interface_system(preconditioner);
    system.block_matrix         = block_product(substructures_of(solver.schur));
    system.block_preconditioner = preconditioner.block_operator();
    std::vector<IterationResult> results =
      conjugate_gradient(system,
                         list_of<VectorList>(problems.solutions),
                         list_of<ConstVectorList>(problems.loads),
                         control,
                         norm);
    problems.recover();

    if (!accepts_any_result(control))
      {
        const double bound = interface_rounding_bound(solver);
        for (unsigned int l = 0; l < loads.size(); ++l)
          results[l].rounding_error =
            checked_rounding_error(matrix,
                                   solver,
                                   whole_solutions[l],
                                   whole_loads[l],
                                   results[l],
                                   bound * inverse_underestimate(results[l]));
      }
    return results;
  }
} // namespace tessera::internal
