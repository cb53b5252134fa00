#pragma once

#include <tessera/substructuring/subassembled_matrix.h>

namespace tessera::internal
{
  /**
   * For each subdomain of this rank, whether its matrix has the constant in its
   * kernel. Collective. Throws if a group of subdomains floats as a whole,
   * which no factorization could be trusted to notice.
   */
  std::vector<bool>
  find_floating_subdomains(const SubassembledMatrix &matrix);

  /** That check alone. Collective. */
  inline void
  check_grounded(const SubassembledMatrix &matrix)
  {
    find_floating_subdomains(matrix);
  }
} // namespace tessera::internal
