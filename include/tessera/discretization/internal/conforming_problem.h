#pragma once

#include <tessera/discretization/internal/discrete_problem.h>

namespace tessera::internal
{
  /**
   * The conforming Galerkin method, with Dirichlet data interpolated into
   * constraints. Where two Dirichlet boundaries meet, the lower id wins.
   */
  template <int dim>
  std::unique_ptr<DiscreteProblem<dim>>
  make_conforming_problem(const DiffusionSpace<dim> &space);
} // namespace tessera::internal
