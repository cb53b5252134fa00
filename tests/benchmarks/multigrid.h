#pragma once

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>

#include "solvers.h"

namespace tessera::benchmark
{
  /**
   * Conjugate gradients with deal.II's matrix-free geometric multigrid, for the
   * problems of AdaptedCube: local smoothing by Chebyshev's method, with the
   * levels in single precision. The arguments must outlive the solver.
   */
  std::unique_ptr<Solver>
  matrix_free_multigrid(
    dealii::DoFHandler<3>                                 &dof_handler,
    const dealii::AffineConstraints<double>               &constraints,
    const std::function<double(const dealii::Point<3> &)> &stiffness);
} // namespace tessera::benchmark
