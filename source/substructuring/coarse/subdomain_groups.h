#pragma once

#include <tessera/substructuring/subassembled_matrix.h>

namespace tessera::internal
{
  /**
   * The same matrix with fewer and larger subdomains: each is a connected group
   * of subdomains within a box of about 8 x 8 or 4 x 4 x 4. The boxes follow
   * the local size of the cells, and do not depend on the distribution over
   * ranks. A group goes to the lowest rank that has a member; the unknowns keep
   * their owners.
   *
   * The subdomains must have full patterns and given kernels, as those of a
   * CoarseProblem do. Collective, with messages to a few ranks each.
   */
  std::unique_ptr<SubassembledMatrix>
  group_subdomains(const SubassembledMatrix &matrix);
} // namespace tessera::internal
