#pragma once

#include "program/readers/decks/deck_corners.h"

namespace tessera::program
{
  /**
   * Makes the depths in each column increase with k along each pillar.
   *
   * A corner of an active cell that lies above the one before is moved down,
   * with a warning. If it is out of place by more than half the mean thickness
   * of the active cells, the deck is refused. Inactive cells, whose depths are
   * often arbitrary, are fitted between the active ones. Gaps and thicknesses
   * at the level of rounding become 0.
   */
  void
  order_depths(DeckCorners &corners, GridData &data);
} // namespace tessera::program
