#pragma once

#include <tessera/substructuring/subdomain_layout.h>

#include <map>

namespace tessera::internal
{
  /** The approximate number of subdomains in a group. */
  unsigned int
  subdomains_per_group(unsigned int dimension);

  /**
   * Covers the domain by a grid of boxes, refined where the cells are
   * smaller, and returns for each subdomain of this rank a key of the box
   * that contains its centre. Without coordinates, consecutive subdomains
   * share a key. Collective.
   */
  std::vector<std::uint64_t>
  find_boxes(const SubdomainLayout &layout);

  /**
   * For each key, one of the ranks that have it. The key chooses, so that no
   * rank gets all boxes on its border. Rank key % n_ranks collects the
   * requests for a key and answers them. Collective.
   */
  std::map<std::uint64_t, unsigned int>
  find_hosts(std::vector<std::uint64_t> keys, MPI_Comm communicator);
} // namespace tessera::internal
