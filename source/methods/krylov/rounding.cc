#include "methods/krylov/rounding.h"

#include <iomanip>

#include "base/errors.h"
#include "methods/krylov/krylov.h"
#include "substructuring/matrix/accurate_residual.h"
#include "substructuring/matrix/locations.h"
#include "substructuring/matrix/residual.h"
#include "substructuring/matrix/restriction.h"

namespace tessera::internal
{
  using namespace dealii;

  namespace
  {
    /**
     * Actual errors are mostly far below their bound, so they are not measured
     * unless the bound exceeds this value.
     */
    constexpr double harmless_bound = 1e-3;

    /**
     * Above this value the bound is unreliable: as it nears 1, it is itself
     * dominated by rounding errors.
     */
    constexpr double saturated_bound = 0.05;

    /**
     * Throws on all ranks, and names the unknown with the largest product of
     * diagonal entry and error.
     */
    [[noreturn]] void
    throw_lost_to_rounding(const SubassembledMatrix &matrix,
                           const DistributedVector  &correction,
                           const double              error)
    {
      const SubdomainLayout &layout = *matrix.layout();
      SubdomainVectors       local  = restriction_of(layout).create_vectors();
      restriction_of(layout).gather(read_view(correction), local);

      double       largest   = -1;
      unsigned int subdomain = 0, row = 0;
      for (unsigned int s = 0; s < local.size(); ++s)
        for (unsigned int i = 0; i < local[s].size(); ++i)
          if (const double scaled_error =
                std::abs(matrix.local_matrix(s).diag_element(i) * local[s][i]);
              scaled_error > largest)
            std::tie(largest, subdomain, row) = std::tie(scaled_error, s, i);

      const double overall =
        Utilities::MPI::max(largest, communicator_of(layout));
      std::string place;
      if (largest == overall && largest >= 0)
        place = concatenate(" The worst is the entry ",
                            matrix.local_matrix(subdomain).diag_element(row),
                            " of unknown ",
                            layout.subdomains()[subdomain].unknowns[row],
                            " in ",
                            describe_subdomain(layout, subdomain),
                            ".");
      fail_together(communicator_of(layout), [&] {
        if (largest == overall)
          throw_numerical_breakdown(concatenate(
            "The solution is lost to rounding, which changes it by ",
            std::setprecision(2),
            error,
            " of its maximum. The matrix has entries so large that "
            "their rounding errors outweigh the terms that determine the "
            "solution.",
            place));
      });
      throw ExcInternalError();
    }
  } // namespace


  double
  rounding_bound(const SubassembledMatrix             &matrix,
                 const PreconditionedSystem::Operator &preconditioner)
  {
    const DistributedVector diagonal = assembled_diagonal(matrix);
    DistributedVector       response(diagonal.get_partitioner());
    preconditioner(response, diagonal);
    return std::numeric_limits<double>::epsilon() * response.linfty_norm();
  }


  std::optional<double>
  check_rounding(const SubassembledMatrix      &matrix,
                 const ArrayView<const double> &solution,
                 const ArrayView<const double> &rhs,
                 const bool                     has_converged,
                 const double                   bound,
                 const RoughSolve              &solve)
  {
    if (!has_converged && bound <= largest_rounding_error)
      return std::nullopt;
    if (bound <= harmless_bound)
      return bound;

    bool       is_measured   = true;
    const auto solve_roughly = [&](const DistributedVector &load,
                                   const bool               is_residual) {
      DistributedVector x(load.get_partitioner());
      ReductionControl  control(200, 0, 1e-3, false, false);
      solve(x, load, is_residual, control);
      is_measured &= control.last_step() < control.max_steps();
      return x;
    };
    const auto measure = [&](const ArrayView<const double> &x,
                             const ArrayView<const double> &b,
                             const bool                     is_the_solution) {
      double size = 0;
      for (const double entry : x)
        size = std::max(size, std::abs(entry));
      size = Utilities::MPI::max(size, communicator_of(*matrix.layout()));
      if (size == 0)
        return 0.;

      const DistributedVector correction =
        solve_roughly(accurate_residual(matrix, x, b), is_the_solution);
      const double error = correction.linfty_norm() / size;
      if (!(error <= largest_rounding_error))
        throw_lost_to_rounding(matrix, correction, error);
      return error;
    };

    double error = measure(solution, rhs, true);

    // The second test would mistake a slow iteration for a rounding error.
    if (!has_converged)
      return std::nullopt;

    // Rounding errors in very large entries can act as a penalty that forces
    // both the solution and the correction to zero in a region. Repeating the
    // test with diag(A) as the right-hand side detects that.
    if (bound >= saturated_bound)
      {
        const DistributedVector diagonal = assembled_diagonal(matrix),
                                response = solve_roughly(diagonal, false);
        error =
          std::max(error,
                   measure(read_view(response), read_view(diagonal), false));
      }

    // A correction that has not converged may understate the error.
    return is_measured ? error : std::max(error, bound);
  }


  std::optional<double>
  check_rounding(const SubassembledMatrix   &matrix,
                 const PreconditionedSystem &system,
                 const DistributedVector    &solution,
                 const DistributedVector    &rhs,
                 const IterationResult      &result)
  {
    return check_rounding(
      matrix,
      read_view(solution),
      read_view(rhs),
      result.converged,
      rounding_bound(matrix, system.preconditioner) *
        inverse_underestimate(result),
      [&](auto             &correction,
          DistributedVector load,
          const bool        is_residual,
          auto             &control) {
        if (is_residual)
          load -= result.residual;
        iterate(system, correction, load, control, StoppingNorm::energy);
      });
  }
} // namespace tessera::internal
