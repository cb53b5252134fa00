#pragma once

#include <deal.II/base/types.h>

namespace tessera
{
  /** Totals over all ranks. What a method does not have is 0. */
  struct Statistics
  {
    dealii::types::global_dof_index n_coarse_unknowns = 0;

    /** Those coarse unknowns that were added so that nothing floats. */
    dealii::types::global_dof_index n_added_for_regularity = 0;

    /** The Lagrange multipliers of FETI and FETI-DP. */
    dealii::types::global_dof_index n_multipliers = 0;

    /** The colours of a multiplicative Combination. */
    unsigned int n_colours = 0;
  };
} // namespace tessera
