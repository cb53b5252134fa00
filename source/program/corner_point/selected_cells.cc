#include "program/corner_point/selected_cells.h"

#include "base/memory.h"
#include "program/readers/decks/deck_geometry.h"

namespace tessera::program
{
  namespace
  {
    /**
     * The value at @p step of @p n from @p a to @p b. It is exact at both ends
     * and where they are equal, so that cells that matched still match.
     */
    template <typename Value>
    Value
    value_at_step(const Value       &a,
                  const Value       &b,
                  const unsigned int step,
                  const unsigned int n)
    {
      return step == n ? b : Value(a + (b - a) * (1. * step / n));
    }

    /** The same in two directions, for values at the corners of a square. */
    template <typename AtCorner>
    auto
    value_in_square(const AtCorner    &at,
                    const unsigned int i,
                    const unsigned int j,
                    const unsigned int n)
    {
      return value_at_step(value_at_step(at(0), at(1), i, n),
                           value_at_step(at(2), at(3), i, n),
                           j,
                           n);
    }

    GridCounts
    selected_counts(const GridData                 &data,
                    const CornerPointGrid::Options &options)
    {
      const unsigned int first = options.first_layer, n = options.subdivisions,
                         n_left =
                           data.counts[2] - std::min(first, data.counts[2]),
                         n_layers = options.n_layers.value_or(n_left);
      if (n_layers == 0 || n_layers > n_left)
        refuse_deck(data,
                    "it has ",
                    data.counts[2],
                    " layers. Choose at least one of them, and no others.");
      if (n == 0)
        refuse_deck(data,
                    "a cell cannot be cut into 0 parts. Give at least 1.");

      // The half faces are numbered with 32 bits, and take most of the memory.
      constexpr double most_cells = 2e8, bytes_per_cell = 1000;
      const double     n_cells =
        std::pow(n, 3) * data.counts[0] * data.counts[1] * n_layers;
      if (n_cells > most_cells ||
          n_cells * bytes_per_cell > internal::usable_memory())
        refuse_deck(data,
                    "the faces of ",
                    n_cells,
                    " cells would take ",
                    std::ceil(n_cells * bytes_per_cell / 1e9),
                    " GB. Choose fewer layers, or refine less.");
      return {{n * data.counts[0], n * data.counts[1], n * n_layers}};
    }
  } // namespace


  SelectedCells::SelectedCells(const GridData                 &data,
                               const CornerPointGrid::Options &options)
    : deck_counts(data.counts)
    , first_layer(options.first_layer)
    , subdivisions(options.subdivisions)
  {
    const DeckCorners &whole = data.geometry->corners;
    const unsigned int n     = subdivisions;
    corners.counts           = selected_counts(data, options);
    corners.origin           = whole.origin;

    for (unsigned int j = 0; j <= corners.counts[1]; ++j)
      for (unsigned int i = 0; i <= corners.counts[0]; ++i)
        {
          const unsigned int parent_i = std::min(i / n, deck_counts[0] - 1),
                             parent_j = std::min(j / n, deck_counts[1] - 1);
          const auto interpolate = [&](dealii::Tensor<1, 2> Pillar::*member) {
            return value_in_square(
              [&](const unsigned int v) {
                return whole.pillar(parent_j * deck_counts[0] + parent_i, v).*
                       member;
              },
              i - n * parent_i,
              j - n * parent_j,
              n);
          };
          corners.pillars.push_back(
            {interpolate(&Pillar::position), interpolate(&Pillar::slope)});
        }

    const std::size_t n_cells = corners.n_columns() * corners.counts[2];
    if (n == 1)
      {
        const auto first = whole.depths.begin() + parent_of(0);
        corners.depths.assign(first, first + n_cells);
        return;
      }
    corners.depths.resize(n_cells);
    for (std::size_t cell = 0; cell < n_cells; ++cell)
      {
        const auto  index  = index_of(cell);
        const auto &parent = whole.depths[parent_of(cell)];
        for (unsigned int v = 0; v < 8; ++v)
          corners.depths[cell][v] = value_in_square(
            [&](const unsigned int corner) {
              return value_at_step(parent[corner + 4],
                                   parent[corner],
                                   index[2] % n + 1 - v / 4,
                                   n);
            },
            index[0] % n + v % 2,
            index[1] % n + v / 2 % 2,
            n);
      }
  }

  std::array<unsigned int, 3>
  SelectedCells::index_of(const std::size_t cell) const
  {
    const auto        number = static_cast<unsigned int>(cell);
    const GridCounts &counts = corners.counts;
    return {{number % counts[0],
             number / counts[0] % counts[1],
             number / counts[0] / counts[1]}};
  }

  std::size_t
  SelectedCells::parent_of(const std::size_t cell) const
  {
    const auto [i, j, k] = index_of(cell);
    return (std::size_t(first_layer + k / subdivisions) * deck_counts[1] +
            j / subdivisions) *
             deck_counts[0] +
           i / subdivisions;
  }
} // namespace tessera::program
