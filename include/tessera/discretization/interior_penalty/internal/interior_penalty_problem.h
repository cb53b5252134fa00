#pragma once

#include <tessera/discretization/internal/discrete_problem.h>

namespace tessera::internal
{
  /** The interior penalty method on a discontinuous space. */
  template <int dim>
  std::unique_ptr<DiscreteProblem<dim>>
  make_interior_penalty_problem(const DiffusionSpace<dim>   &space,
                                const std::optional<double> &penalty);
} // namespace tessera::internal
