#pragma once

#include <tessera/discretization/coarse/internal/coarse_cell.h>

namespace tessera::internal
{
  /**
   * Replaces the values inside the coarse cell's edges, faces and volume in
   * turn, starting at that dimension, by those of least energy.
   */
  template <int dim>
  void
  extend_harmonically(
    CoarseCell<dim>                                &coarse,
    const typename Decomposition<dim>::Coefficient &coefficient,
    unsigned int                                    first_dimension);

  /** The largest integral of k |grad phi|^2 among its functions. */
  template <int dim>
  double
  largest_energy(const CoarseCell<dim>                          &coarse,
                 const typename Decomposition<dim>::Coefficient &coefficient);
} // namespace tessera::internal
