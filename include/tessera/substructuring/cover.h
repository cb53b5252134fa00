#pragma once

#include <tessera/substructuring/subdomain_layout.h>

namespace tessera
{
  /** Overlapping sets of unknowns, one for each subdomain of a layout. */
  struct Cover
  {
    std::shared_ptr<const SubdomainLayout> layout;

    /** For the subdomains of this rank, in global indices. None is decoupled.
     */
    std::vector<std::vector<dealii::types::global_dof_index>> unknowns;
  };
} // namespace tessera
