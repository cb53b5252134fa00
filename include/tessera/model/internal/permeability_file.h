#pragma once

#include <array>
#include <string>
#include <vector>

namespace tessera::internal
{
  /** Positive values on the cells of a grid, for each direction. */
  struct PermeabilityArrays
  {
    /** An array that the file does not give is empty. */
    std::array<std::vector<double>, 3> values;

    bool
    is_isotropic() const
    {
      return values[1].empty() && values[2].empty();
    }
  };

  /**
   * Reads plain numbers, one array of @p n_cells or three, or the Eclipse
   * keywords PERMX, PERMY and PERMZ, each ended by a slash. `n*value` repeats a
   * value, and `--` and `#` start comments. Anything else is refused with its
   * line, since skipping it might change the answer.
   */
  PermeabilityArrays
  read_permeability(const std::string &path, std::size_t n_cells);
} // namespace tessera::internal
