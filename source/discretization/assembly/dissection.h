#pragma once

#include <cstdint>
#include <vector>

namespace tessera::internal
{
  /**
   * A nested dissection order of a subdomain's unknowns, from a
   * recursive bisection of its cells. An unknown belongs to the separator of
   * the smallest part that has all of its elements. It takes a fraction of the
   * time of minimum degree, and in 3-D gives sparser factors.
   *
   * Element e has the unknowns from starts[e] up to starts[e + 1]. The leading
   * elements are cells, with the given bisection_paths(). Any other element
   * lies where the first of its unknowns does.
   */
  std::vector<unsigned int>
  dissection_order(unsigned int                      n_unknowns,
                   const std::vector<unsigned int>  &unknowns,
                   const std::vector<unsigned int>  &starts,
                   const std::vector<std::uint64_t> &cell_paths);
} // namespace tessera::internal
