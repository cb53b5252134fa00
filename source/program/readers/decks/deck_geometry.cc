#include "program/readers/decks/deck_geometry.h"

namespace tessera::program
{
  namespace
  {
    double
    multiplier_on(const DeckGeometry &geometry,
                  const std::size_t   cell,
                  const unsigned int  side)
    {
      const std::vector<double> &array = geometry.side_multipliers[side];
      return array.empty() ? 1 : array[cell];
    }

    /** The factor of NONNC and MULTREGT. */
    double
    multiplier_of_pair(const DeckGeometry &geometry,
                       const std::size_t   cell,
                       const std::size_t   other,
                       const unsigned int  axis,
                       const bool          are_neighbours)
    {
      return geometry.joins_only_neighbours && !are_neighbours ?
               0 :
               geometry.region_multipliers.between(
                 cell, other, axis, are_neighbours);
    }

    bool
    are_joined_in_column(const GridData     &data,
                         const DeckGeometry &geometry,
                         const std::size_t   upper,
                         const std::size_t   lower)
    {
      const DeckCorners &corners = geometry.corners;
      const auto        &pinch   = geometry.pinch;
      const std::size_t  layer   = corners.n_columns();

      double gap = 0, barrier = 0;
      for (std::size_t cell = upper + layer; cell <= lower; cell += layer)
        {
          for (unsigned int v = 0; v < 4; ++v)
            gap +=
              (corners.depths[cell][v + 4] - corners.depths[cell - layer][v]) /
              4;
          if (cell == lower || corners.thickness(cell) == 0)
            continue;
          if (!pinch || !data.is_inactive[cell])
            return false;
          if (!pinch->bridges_small_cells || !geometry.is_small[cell])
            barrier += corners.thickness(cell);
        }
      // As in Eclipse, successive layers are joined even if they do not touch.
      return pinch ? barrier <= pinch->thickness && gap <= pinch->gap :
                     gap == 0 || lower == upper + layer;
    }

    /** The resistance of the two cells, over that with all between them. */
    double
    multiplier_in_series(const GridData     &data,
                         const DeckGeometry &geometry,
                         const std::size_t   upper,
                         const std::size_t   lower)
    {
      const auto half_resistance = [&](const std::size_t cell) {
        const double thickness = geometry.corners.thickness(cell),
                     k         = permeability_of(data, cell, 2);
        return thickness == 0 ? 0 :
               k > 0          ? thickness / (2 * k) :
                                std::numeric_limits<double>::infinity();
      };
      const std::size_t layer = geometry.corners.n_columns();
      double            total = 0;
      for (std::size_t cell = upper; cell < lower; cell += layer)
        {
          const double factor = multiplier_on(geometry, cell, 4) *
                                multiplier_on(geometry, cell + layer, 5),
                       pair =
                         half_resistance(cell) + half_resistance(cell + layer);
          if (!(factor > 0) || std::isinf(pair))
            return 0;
          total += pair / factor;
        }
      return (half_resistance(upper) + half_resistance(lower)) / total;
    }
  } // namespace


  double
  DeckGeometry::multiplier(const std::size_t  cell,
                           const unsigned int side,
                           const std::size_t  other,
                           const bool         are_neighbours) const
  {
    return multiplier_on(*this, cell, side) *
           multiplier_on(*this, other, side ^ 1) *
           multiplier_of_pair(*this, cell, other, side / 2, are_neighbours);
  }

  std::optional<double>
  DeckGeometry::multiplier_in_column(const GridData   &data,
                                     const std::size_t upper,
                                     const std::size_t lower) const
  {
    if (!are_joined_in_column(data, *this, upper, lower))
      return std::nullopt;
    const std::size_t layer          = corners.n_columns();
    const bool        are_neighbours = lower == upper + layer;
    if (are_neighbours || !pinch)
      return multiplier(upper, 4, lower, are_neighbours);

    const double of_pair = multiplier_of_pair(*this, upper, lower, 2, false);
    if (pinch->is_in_series)
      return of_pair * multiplier_in_series(data, *this, upper, lower);
    double downward = multiplier_on(*this, upper, 4);
    if (pinch->takes_least_multiplier)
      for (std::size_t cell = upper + layer; cell < lower; cell += layer)
        downward =
          std::min(downward, std::max(0., multiplier_on(*this, cell, 4)));
    return of_pair * downward * multiplier_on(*this, lower, 5);
  }


  double
  permeability_of(const GridData    &data,
                  const std::size_t  cell,
                  const unsigned int axis)
  {
    const auto &values = data.values[data.values[axis].empty() ? 0 : axis];
    return values.empty() ? 1 : values[cell];
  }
} // namespace tessera::program
