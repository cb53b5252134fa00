#include "discretization/assembly/dissection.h"

#include <algorithm>
#include <tuple>

namespace tessera::internal
{
  std::vector<unsigned int>
  dissection_order(const unsigned int                n_unknowns,
                   const std::vector<unsigned int>  &unknowns,
                   const std::vector<unsigned int>  &starts,
                   const std::vector<std::uint64_t> &cell_paths)
  {
    // For each unknown, the path of its first element, and the bits in which
    // those of the others differ.
    std::vector<std::uint64_t> paths(n_unknowns), differences(n_unknowns);
    std::vector<bool>          has_path(n_unknowns);
    for (unsigned int e = 0; e + 1 < starts.size(); ++e)
      if (starts[e] < starts[e + 1])
        {
          const std::uint64_t path =
            e < cell_paths.size() ? cell_paths[e] : paths[unknowns[starts[e]]];
          for (unsigned int k = starts[e]; k < starts[e + 1]; ++k)
            {
              const unsigned int i = unknowns[k];
              if (!has_path[i])
                paths[i] = path;
              has_path[i] = true;
              differences[i] |= paths[i] ^ path;
            }
        }

    // A part is a range of paths. It comes after the parts within it, which end
    // earlier or are shorter.
    std::vector<std::tuple<std::uint64_t, std::uint64_t, unsigned int>> keys(
      n_unknowns);
    for (unsigned int i = 0; i < n_unknowns; ++i)
      {
        std::uint64_t length = differences[i];
        for (unsigned int shift = 1; shift < 64; shift *= 2)
          length |= length >> shift;
        keys[i] = {paths[i] | length, length, i};
      }
    std::sort(keys.begin(), keys.end());

    std::vector<unsigned int> order(n_unknowns);
    for (unsigned int i = 0; i < n_unknowns; ++i)
      order[i] = std::get<2>(keys[i]);
    return order;
  }
} // namespace tessera::internal
