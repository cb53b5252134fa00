#include "program/readers/decks/deck_corners.h"

namespace tessera::program
{
  namespace
  {
    std::size_t
    pillar_number(const GridCounts  &counts,
                  const std::size_t  cell,
                  const unsigned int vertex)
    {
      const std::size_t i = cell % counts[0] + vertex % 2,
                        j = cell / counts[0] % counts[1] + vertex / 2 % 2;
      return j * (counts[0] + 1) + i;
    }
  } // namespace


  DeckCorners
  DeckCorners::from_keywords(const GridCounts          &counts,
                             const std::vector<double> &coord,
                             const std::vector<double> &zcorn,
                             const std::size_t          first_cell)
  {
    DeckCorners corners;
    corners.counts = counts;
    for (unsigned int d = 0; d < 2; ++d)
      corners.origin[d] = coord[6 * pillar_number(counts, first_cell, 0) + d];

    for (auto ends = coord.begin(); ends != coord.end(); ends += 6)
      {
        const dealii::Tensor<1, 2> shift(
          {ends[3] - ends[0], ends[4] - ends[1]});
        const double drop = ends[5] - ends[2];

        // Exporters give a pillar both ends at one depth where all its cells
        // are collapsed. Such a pillar is taken to be vertical.
        Pillar &pillar = corners.pillars.emplace_back();
        if (shift.norm() < 1e6 * std::abs(drop))
          pillar.slope = shift / drop;
        for (unsigned int d = 0; d < 2; ++d)
          pillar.position[d] =
            (ends[d] - corners.origin[d]) - pillar.slope[d] * ends[2];
      }

    // ZCORN is an array of 2 nx by 2 ny by 2 nz values, from the top down.
    const std::size_t row = 2 * counts[0], sheet = row * 2 * counts[1];
    corners.depths.reserve(zcorn.size() / 8);
    for (std::size_t k = 0; k < counts[2]; ++k)
      for (std::size_t j = 0; j < counts[1]; ++j)
        for (std::size_t i = 0; i < counts[0]; ++i)
          {
            auto &depths = corners.depths.emplace_back();
            for (unsigned int v = 0; v < 8; ++v)
              depths[v] = zcorn[(2 * k + 1 - v / 4) * sheet +
                                (2 * j + v / 2 % 2) * row + 2 * i + v % 2];
          }
    return corners;
  }

  const Pillar &
  DeckCorners::pillar(const std::size_t cell, const unsigned int vertex) const
  {
    return pillars[pillar_number(counts, cell, vertex)];
  }

  CellVertices
  DeckCorners::vertices(const std::size_t cell) const
  {
    const std::size_t first = pillar_number(counts, cell, 0);
    CellVertices      points;
    for (unsigned int v = 0; v < 8; ++v)
      points[v] = pillars[first + v % 2 + v / 2 % 2 * (counts[0] + 1)].at(
        depths[cell][v]);
    return points;
  }

  double
  DeckCorners::thickness(const std::size_t cell) const
  {
    double sum = 0;
    for (unsigned int v = 0; v < 4; ++v)
      sum += depths[cell][v] - depths[cell][v + 4];
    return sum / 4;
  }


  std::array<unsigned int, 4>
  vertices_of_side(const unsigned int side)
  {
    const unsigned int d = side / 2, first = side % 2 << d,
                       along = 1 << (d + 1) % 3, across = 1 << (d + 2) % 3;
    return {{first, first + along, first + along + across, first + across}};
  }


  CellMeasures::CellMeasures(const CellVertices &vertices)
  {
    for (const dealii::Point<3> &vertex : vertices)
      centroid += vertex / 8;

    // Each triangle spans a tetrahedron with the mean of the vertices.
    dealii::Tensor<1, 3> moment;
    for (unsigned int side = 0; side < 6; ++side)
      {
        const auto                          numbers = vertices_of_side(side);
        std::array<dealii::Tensor<1, 3>, 4> rim;
        for (unsigned int v = 0; v < 4; ++v)
          rim[v] = vertices[numbers[v]] - centroid;
        const auto middle = (rim[0] + rim[1] + rim[2] + rim[3]) / 4;
        surface_area +=
          cross_product_3d(rim[2] - rim[0], rim[3] - rim[1]).norm() / 2;
        for (unsigned int v = 0; v < 4; ++v)
          {
            const auto  &from = rim[v], &to = rim[(v + 1) % 4];
            const double part = cross_product_3d(from - middle, to - middle) *
                                middle * (side % 2 == 1 ? 1. / 6 : -1. / 6);
            volume += part;
            moment += part / 4 * (from + to + middle);
          }
      }
    if (volume != 0)
      centroid += moment / volume;
  }
} // namespace tessera::program
