#pragma once

#include "program/readers/decks/deck_corners.h"
#include "program/readers/decks/deck_regions.h"

namespace tessera::program
{
  /** The items of PINCH, with lengths in the unit of the grid. */
  struct PinchRule
  {
    /** The largest total thickness of inactive cells that is bridged. */
    double thickness = 0;

    /** Whether cells below the least pore volume are bridged at any thickness.
     */
    bool bridges_small_cells = true;

    /** The widest empty space that is bridged. */
    double gap = 1e20;

    /** Whether the bridged cells resist the flow, as layers in series. */
    bool is_in_series = false;

    /** Whether the least MULTZ applies, rather than that of the upper cell. */
    bool takes_least_multiplier = false;
  };

  /**
   * What a deck says about its cells and their connections beyond the widths.
   * Cells are numbered as in GridData, and sides as in CornerPointGrid.
   */
  struct DeckGeometry
  {
    /**
     * The transmissibility multiplier between a @p side of a @p cell and the
     * opposite side of an @p other one. They are not neighbours if they meet
     * only because of a fault or a pinch-out.
     */
    double
    multiplier(std::size_t  cell,
               unsigned int side,
               std::size_t  other,
               bool         are_neighbours) const;

    /**
     * The same for two cells of one column, or nothing if what lies between
     * them keeps them apart.
     */
    std::optional<double>
    multiplier_in_column(const GridData &data,
                         std::size_t     upper,
                         std::size_t     lower) const;

    /** Along each pillar, the depths in a column do not decrease with k. */
    DeckCorners corners;

    /** Whether all cells are boxes parallel to the axes, with no fault throw.
     */
    bool is_tensor = false;

    /** MULTX and its kin times MULTFLT, by side and cell. An empty array
     * means 1. */
    std::array<std::vector<double>, 6> side_multipliers;

    RegionMultipliers region_multipliers;

    /** NONNC seals all faces between cells that are not neighbours. */
    bool joins_only_neighbours = false;

    std::optional<PinchRule> pinch;

    /** The cells that are inactive only because of MINPV or MINPVV. */
    std::vector<bool> is_small;
  };

  /** Along i, j or k. It is 1 if the deck has no values. */
  double
  permeability_of(const GridData &data, std::size_t cell, unsigned int axis);
} // namespace tessera::program
