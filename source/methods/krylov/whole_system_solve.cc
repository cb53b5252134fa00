#include "methods/krylov/whole_system_solve.h"

#include "methods/krylov/interface_solve.h"
#include "methods/krylov/rounding.h"
#include "substructuring/local/penalized_unknowns.h"

namespace tessera::internal
{
  IterationResult
  solve_whole_system(const RegularizedMatrix               &matrix,
                     PreconditionedSystem                   system,
                     const dealii::ArrayView<double>       &solution,
                     const dealii::ArrayView<const double> &rhs,
                     dealii::SolverControl                 &control,
                     const StoppingNorm                     norm)
  {
    const NullSpace &null_space = matrix.null_space;
    check_vectors(matrix.original, read_view(solution), rhs);
    null_space.check_load(rhs);

    DistributedVector x(restriction_of(*matrix.layout()).partitioner()), b(x);
    std::copy(solution.begin(), solution.end(), x.begin());
    std::copy(rhs.begin(), rhs.end(), b.begin());
    null_space.project_load(write_view(b));
    if (null_space.dimension() > 0)
      system.project_to_range = [&](auto &residual) {
        null_space.project_load(write_view(residual));
      };

    const DistributedVector penalized =
      PenalizedUnknowns(matrix, nullptr).extract(system.matrix, x, b);
    IterationResult result = iterate(system, x, b, control, norm);
    std::transform(
      x.begin(), x.end(), penalized.begin(), solution.begin(), std::plus<>());
    null_space.project_solution(solution);
    if (!accepts_any_result(control))
      result.rounding_error =
        check_rounding(matrix.original, system, x, b, result);
    return result;
  }
} // namespace tessera::internal
