#pragma once

#include <tessera/substructuring/subdomain_layout.h>

namespace tessera::internal
{
  /**
   * Throws if some subdomains that float have no connection to one that does
   * not. Collective, with a round of messages for each rank on the way.
   */
  void
  check_floating_groups(const SubdomainLayout   &layout,
                        const std::vector<bool> &floats);
} // namespace tessera::internal
