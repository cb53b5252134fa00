#pragma once

#include "program/readers/decks/deck_faults.h"
#include "program/readers/decks/deck_geometry.h"

namespace tessera::program
{
  /**
   * What the keywords of a deck have said so far, and how that becomes a
   * GridData. The latter must outlive this object.
   */
  class DeckContents
  {
  public:
    explicit DeckContents(GridData &data);

    /** Multipliers that follow multiply the earlier ones, not replace them. */
    void
    begin_edit_section();

    /**
     * Computes PORV where it is not set, so that an operation can change it.
     * Only the first call has an effect.
     */
    void
    complete_pore_volumes();

    /** Checks everything, and fills the GridData. */
    void
    finish();

    bool
    has_corner_points() const;

    GridData  &data;
    DeckArrays arrays;

    std::vector<double> coord;
    std::vector<double> zcorn;

    DeckFaults              faults;
    std::vector<DeckRecord> region_multipliers;

    /** Its lengths are in the unit of the deck until finish(). */
    std::optional<PinchRule> pinch;
    double                   least_pore_volume     = 0;
    bool                     joins_only_neighbours = false;

    /** In metres: the deck's unit of length, and that of GRIDUNIT. */
    double                length_unit = 1;
    std::optional<double> grid_unit;

    /** In cubic metres. */
    double pore_volume_unit = 1;

    /** Whether GRIDOPTS makes MULTNUM the default of operations by region. */
    bool prefers_multnum = false;

    bool is_in_edit = false;

  private:
    DeckCorners
    corner_points();

    /** In the unit of pore volumes; NaN where the deck does not give them. */
    std::vector<double>
    bulk_volumes();

    /** Returns the cells that only MINPV or MINPVV makes inactive. */
    std::vector<bool>
    find_inactive_cells();

    /** Returns whether any multiplier of an active cell differs from 1. */
    bool
    finish_multipliers(DeckGeometry &geometry);

    void
    take_permeabilities();

    bool has_pore_volumes = false;

    /** By side, as they stood at the end of the GRID section. */
    std::array<std::vector<double>, 6> earlier_multipliers;
  };
} // namespace tessera::program
