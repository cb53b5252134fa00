#pragma once

// The widths of a tensor grid, and their relation to corner points.

#include "program/readers/decks/deck_arrays.h"
#include "program/readers/decks/deck_corners.h"

namespace tessera::program
{
  using GridWidths = std::array<std::vector<double>, 3>;

  /** DX, DY or DZ of each cell. A missing one is that of the cell above. */
  const std::vector<double> &
  cell_widths(DeckArrays &arrays, unsigned int axis);

  /**
   * From those of DX, DY and DZ that the deck has. Refuses a grid that is not a
   * tensor grid. Only a layer may have the width 0.
   */
  GridWidths
  widths_from_arrays(DeckArrays &arrays);

  /**
   * Nothing unless the cells are boxes with i along x and j along y, in either
   * sense. A corner may be off by the rounding to six digits, as long as that
   * is at most a thousandth of the cell's width.
   */
  std::optional<GridWidths>
  widths_from_corners(const DeckCorners &corners);

  /** The grid starts at 0 in x and y, and its bottom is at the depth 0. */
  DeckCorners
  corners_from_widths(const GridData &data, const GridWidths &widths);
} // namespace tessera::program
