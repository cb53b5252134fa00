#include "program/readers/decks/deck_depths.h"

#include "program/readers/decks/deck_arrays.h"

namespace tessera::program
{
  namespace
  {
    constexpr double bottomless = std::numeric_limits<double>::infinity();

    void
    turn_heights_into_depths(DeckCorners &corners, GridData &data)
    {
      for (auto &depths : corners.depths)
        for (double &depth : depths)
          depth = -depth;
      for (Pillar &pillar : corners.pillars)
        pillar.slope *= -1;
      warn_about_deck(data,
                      "ZCORN decreases from layer to layer, so it is read as "
                      "heights. The first layer is on top.");
    }

    /** The corners of one column on one pillar, from the top down. */
    class CornerChain
    {
    public:
      CornerChain(DeckCorners       &corners,
                  const std::size_t  column,
                  const unsigned int vertex)
        : corners(corners)
        , column(column)
        , vertex(vertex)
      {}

      std::size_t
      size() const
      {
        return 2 * std::size_t(corners.counts[2]);
      }

      std::size_t
      cell(const std::size_t n) const
      {
        return column + n / 2 * corners.n_columns();
      }

      double &
      operator[](const std::size_t n) const
      {
        return corners.depths[cell(n)][vertex + (n % 2 == 0 ? 4 : 0)];
      }

    private:
      DeckCorners       &corners;
      const std::size_t  column;
      const unsigned int vertex;
    };

    /** Returns the cells whose corners moved by more than the resolution. */
    std::vector<std::size_t>
    order_active_corners(const CornerChain &chain,
                         const GridData    &data,
                         const double       resolution,
                         const double       tolerance)
    {
      std::vector<std::size_t> moved;
      double                   above      = -bottomless;
      std::size_t              cell_above = 0;
      for (std::size_t n = 0; n < chain.size(); ++n)
        if (const std::size_t cell = chain.cell(n); !data.is_inactive[cell])
          {
            if (above - chain[n] > std::max(tolerance, resolution))
              refuse_deck(data,
                          data.name_of(cell),
                          cell == cell_above ?
                            " is inside out: its bottom lies above its top" :
                            " overlaps " + data.name_of(cell_above),
                          ", by ",
                          above - chain[n],
                          ". Correct ZCORN, or set its ACTNUM to 0.");
            if (above - chain[n] > resolution)
              moved.push_back(cell);
            above = chain[n] = std::max(above, chain[n]);
            cell_above       = cell;
          }
      return moved;
    }

    void
    fit_inactive_corners(const CornerChain &chain,
                         const GridData    &data,
                         const double       resolution)
    {
      double below = bottomless;
      for (std::size_t n = chain.size(); n-- > 0;)
        if (data.is_inactive[chain.cell(n)])
          chain[n] = std::min(chain[n], below);
        else
          below = chain[n];
      for (std::size_t n = 1; n < chain.size(); ++n)
        if (chain[n] - chain[n - 1] <= resolution)
          chain[n] = chain[n - 1];
    }
  } // namespace


  void
  order_depths(DeckCorners &corners, GridData &data)
  {
    double total_thickness = 0, n_thick = 0, extent = 0;
    for (std::size_t cell = 0; cell < data.size(); ++cell)
      if (!data.is_inactive[cell])
        {
          total_thickness += corners.thickness(cell);
          n_thick += corners.thickness(cell) != 0 ? 1 : 0;
          for (const dealii::Point<3> &vertex : corners.vertices(cell))
            for (unsigned int d = 0; d < 3; ++d)
              extent = std::max(extent, std::abs(vertex[d]));
        }
    if (total_thickness < 0)
      turn_heights_into_depths(corners, data);
    const double resolution = 1e-12 * extent,
                 tolerance =
                   std::abs(total_thickness) / std::max(n_thick, 1.) / 2;

    std::size_t n_moved = 0, first_moved = data.size();
    for (std::size_t column = 0; column < corners.n_columns(); ++column)
      for (unsigned int vertex = 0; vertex < 4; ++vertex)
        {
          const CornerChain chain(corners, column, vertex);
          for (const std::size_t cell :
               order_active_corners(chain, data, resolution, tolerance))
            {
              ++n_moved;
              first_moved = std::min(first_moved, cell);
            }
          fit_inactive_corners(chain, data, resolution);
        }
    if (n_moved > 0)
      warn_about_deck(
        data,
        n_moved,
        " corner(s) in ZCORN lay slightly above the corner before "
        "them and were moved down, first in ",
        data.name_of(first_moved),
        ".");
  }
} // namespace tessera::program
