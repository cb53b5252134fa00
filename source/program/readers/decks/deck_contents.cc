#include "program/readers/decks/deck_contents.h"

#include <cmath>

#include "program/readers/decks/deck_depths.h"
#include "program/readers/decks/deck_widths.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    const std::array<const char *, 6> multiplier_of_side = {
      {"MULTX-", "MULTX", "MULTY-", "MULTY", "MULTZ", "MULTZ-"}};

    /** A factor of 0 gives 0 even if the value is unknown. */
    void
    multiply_entries(std::vector<double>       &values,
                     const std::vector<double> &factors)
    {
      for (std::size_t cell = 0; cell < factors.size(); ++cell)
        values[cell] = factors[cell] == 0 || values[cell] == 0 ?
                         0 :
                         values[cell] * factors[cell];
    }

    /** Checks an array of factors, and says whether any differs from 1. */
    bool
    has_effect(DeckArrays &arrays, const std::string &name)
    {
      if (!arrays.has(name))
        return false;
      const std::vector<double> &array   = arrays[name];
      bool                       differs = false;
      for (std::size_t cell = 0; cell < array.size(); ++cell)
        if (!arrays.data.is_inactive[cell])
          {
            if (!(array[cell] >= 0 && array[cell] < 1e100))
              arrays.refuse_value(name, cell, "Give 0 or a positive factor.");
            differs = differs || array[cell] != 1;
          }
      return differs;
    }

    bool
    bridges_any_cell(const GridData &data, const DeckGeometry &geometry)
    {
      const std::size_t layer = geometry.corners.n_columns();
      for (std::size_t column = 0; column < layer; ++column)
        for (std::size_t upper = column, cell = column + layer;
             cell < data.size();
             cell += layer)
          if (!data.is_inactive[cell])
            {
              if (cell > upper + layer && !data.is_inactive[upper] &&
                  geometry.multiplier_in_column(data, upper, cell))
                return true;
              upper = cell;
            }
      return false;
    }
  } // namespace


  DeckContents::DeckContents(GridData &data)
    : data(data)
    , arrays(data)
  {}

  bool
  DeckContents::has_corner_points() const
  {
    return !coord.empty() || !zcorn.empty();
  }

  DeckCorners
  DeckContents::corner_points()
  {
    if (coord.empty() || zcorn.empty())
      refuse_deck(data,
                  "a corner-point grid needs COORD and ZCORN. Add ",
                  coord.empty() ? "COORD." : "ZCORN.");
    const std::vector<double> &active = arrays["ACTNUM"];
    const std::size_t          first_active =
      std::find(active.begin(), active.end(), 1) - active.begin();
    return DeckCorners::from_keywords(
      data.counts, coord, zcorn, first_active % data.size());
  }

  std::vector<double>
  DeckContents::bulk_volumes()
  {
    std::vector<double> volumes(data.size(),
                                std::pow(grid_unit.value_or(length_unit), 3) /
                                  pore_volume_unit);
    if (has_corner_points())
      {
        const DeckCorners corners = corner_points();
        for (std::size_t cell = 0; cell < data.size(); ++cell)
          volumes[cell] *=
            std::abs(CellMeasures(corners.vertices(cell)).volume);
      }
    else if (arrays.has("DX") && arrays.has("DY") && arrays.has("DZ"))
      for (unsigned int d = 0; d < 3; ++d)
        multiply_entries(volumes, cell_widths(arrays, d));
    else
      volumes.assign(data.size(), std::nan(""));
    return volumes;
  }

  void
  DeckContents::complete_pore_volumes()
  {
    if (std::exchange(has_pore_volumes, true))
      return;
    std::vector<double> volumes = bulk_volumes();
    for (const char *name : {"PORO", "NTG"})
      multiply_entries(volumes, arrays[name]);
    std::vector<double> &given = arrays["PORV"];
    for (std::size_t cell = 0; cell < data.size(); ++cell)
      if (std::isnan(given[cell]))
        given[cell] = volumes[cell];
  }

  void
  DeckContents::begin_edit_section()
  {
    if (std::exchange(is_in_edit, true))
      return;
    for (unsigned int side = 0; side < 6; ++side)
      earlier_multipliers[side] = arrays.take(multiplier_of_side[side]);
    if (arrays.has("MULTPV") && arrays.has("PORO"))
      {
        complete_pore_volumes();
        multiply_entries(arrays["PORV"], arrays.take("MULTPV"));
      }
  }

  std::vector<bool>
  DeckContents::find_inactive_cells()
  {
    const std::vector<double> &active = arrays["ACTNUM"];
    for (std::size_t cell = 0; cell < data.size(); ++cell)
      {
        if (active[cell] != 0 && active[cell] != 1)
          arrays.refuse_value("ACTNUM", cell, "Give 0 or 1.");
        data.is_inactive.push_back(active[cell] == 0);
      }

    // Without a threshold, it only matters where a pore volume is 0.
    const bool has_threshold = least_pore_volume > 0 || arrays.has("MINPVV");
    if (has_threshold || arrays.has("PORV"))
      complete_pore_volumes();
    else
      for (const char *name : {"PORO", "NTG"})
        if (arrays.has(name))
          multiply_entries(arrays["PORV"], arrays[name]);
    if (arrays.has("MULTPV"))
      multiply_entries(arrays["PORV"], arrays["MULTPV"]);

    const std::vector<double> volumes = arrays.take("PORV"),
                              least   = arrays.take("MINPVV");
    std::vector<bool> is_small(data.size());
    std::size_t       n_unknown = 0;
    for (std::size_t cell = 0; cell < volumes.size(); ++cell)
      if (volumes[cell] == 0)
        data.is_inactive[cell] = true;
      else if (has_threshold && !data.is_inactive[cell])
        {
          n_unknown += std::isnan(volumes[cell]) ? 1 : 0;
          const bool has_own     = !least.empty() && !std::isnan(least[cell]);
          data.is_inactive[cell] = is_small[cell] =
            volumes[cell] < (has_own ? least[cell] : least_pore_volume);
        }
    if (n_unknown > 0)
      warn_about_deck(data,
                      "MINPV is ignored in ",
                      n_unknown,
                      " cell(s), whose pore volume is unknown. Give PORO and "
                      "the sizes of the cells.");
    return is_small;
  }

  bool
  DeckContents::finish_multipliers(DeckGeometry &geometry)
  {
    faults.apply(arrays);
    geometry.region_multipliers.initialize(region_multipliers, arrays);
    bool any_has_effect = !geometry.region_multipliers.is_neutral();
    for (unsigned int side = 0; side < 6; ++side)
      {
        const char *name = multiplier_of_side[side];
        if (!earlier_multipliers[side].empty())
          multiply_entries(arrays[name], earlier_multipliers[side]);
        any_has_effect = has_effect(arrays, name) || any_has_effect;
        geometry.side_multipliers[side] = arrays.take(name);
      }
    return any_has_effect;
  }

  void
  DeckContents::take_permeabilities()
  {
    const std::array<const char *, 3> names = {{"PERMX", "PERMY", "PERMZ"}};
    for (unsigned int d = 0; d < 3; ++d)
      {
        data.values[d] = arrays.take(names[d]);
        for (std::size_t cell = 0; cell < data.values[d].size(); ++cell)
          if (std::isnan(data.values[d][cell]) && !data.is_inactive[cell])
            arrays.refuse_value(
              names[d], cell, "Give it a value, or set its ACTNUM to 0.");
      }

    const bool is_isotropic = data.is_isotropic(),
               is_scaled    = has_effect(arrays, "NTG");
    if (data.values[0].empty() || (is_isotropic && !is_scaled))
      return;
    for (unsigned int d = 1; d < 3; ++d)
      if (data.values[d].empty())
        {
          data.values[d] = data.values[0];
          if (!is_isotropic)
            warn_about_deck(
              data, names[d], " is missing, and was taken from PERMX.");
        }
    if (is_scaled)
      for (unsigned int d = 0; d < 2; ++d)
        multiply_entries(data.values[d], arrays["NTG"]);
  }

  void
  DeckContents::finish()
  {
    const auto geometry = std::make_shared<DeckGeometry>();
    geometry->is_small  = find_inactive_cells();

    std::optional<GridWidths> widths;
    if (has_corner_points())
      {
        geometry->corners = corner_points();
        order_depths(geometry->corners, data);
        widths = widths_from_corners(geometry->corners);
      }
    else
      widths = widths_from_arrays(arrays);
    const bool has_flat_layer =
      widths && std::count((*widths)[2].begin(), (*widths)[2].end(), 0) > 0;

    const bool has_multipliers = finish_multipliers(*geometry);
    const bool needs_geometry  = !widths || has_flat_layer || has_multipliers,
               may_bridge      = pinch && widths && !(*widths)[2].empty() &&
                            std::count(data.is_inactive.begin(),
                                       data.is_inactive.end(),
                                       true) > 0;
    if (!has_corner_points() && (needs_geometry || may_bridge))
      geometry->corners = corners_from_widths(data, *widths);
    for (std::size_t cell = 0; cell < geometry->corners.depths.size(); ++cell)
      if (geometry->corners.thickness(cell) == 0)
        data.is_inactive[cell] = true;
    take_permeabilities();

    geometry->is_tensor             = widths.has_value();
    geometry->joins_only_neighbours = joins_only_neighbours;
    if (pinch)
      {
        const double scale = length_unit / grid_unit.value_or(length_unit);
        pinch->thickness *= scale;
        pinch->gap *= scale;
        geometry->pinch = pinch;
      }
    if (needs_geometry || (may_bridge && bridges_any_cell(data, *geometry)))
      data.geometry = geometry;
    else
      data.widths = *widths;
  }
} // namespace tessera::program
