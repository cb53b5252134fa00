#pragma once

#include <deal.II/base/types.h>

#include <vector>

namespace tessera
{
  /** Counts are totals over all ranks. What a method does not have is 0. */
  struct Statistics
  {
    dealii::types::global_dof_index n_coarse_unknowns = 0;

    /** Those coarse unknowns that were added so that nothing floats. */
    dealii::types::global_dof_index n_added_for_regularity = 0;

    /** The Lagrange multipliers of FETI and FETI-DP. */
    dealii::types::global_dof_index n_multipliers = 0;

    /** The colours of a multiplicative Combination. */
    unsigned int n_colours = 0;

    /**
     * For each subdomain of this rank, the adaptive constraints on its faces
     * and edges. It is empty unless those were asked for.
     */
    std::vector<unsigned int> adaptive_constraints = {};

    /** For BDDC and FETI-DP: those of the second level, the third, and so on.
     */
    std::vector<dealii::types::global_dof_index> coarse_unknowns_by_level = {};
  };
} // namespace tessera
