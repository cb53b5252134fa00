#pragma once

#include <deal.II/base/point.h>

#include "program/readers/grids/grid_data.h"

namespace tessera::program
{
  /** Vertex i + 2 j + 4 u, where u is 0 at the bottom and 1 on top. */
  using CellVertices = std::array<dealii::Point<3>, 8>;

  /** A straight line on which the corners of four columns of cells lie. */
  struct Pillar
  {
    /** The point at a depth; its z is -depth. */
    dealii::Point<3>
    at(const double depth) const
    {
      return {
        position[0] + slope[0] * depth, position[1] + slope[1] * depth, -depth};
    }

    /** At the depth 0. */
    dealii::Tensor<1, 2> position;
    dealii::Tensor<1, 2> slope;
  };

  /**
   * The corners of all cells of a deck, as depths along pillars. Points are
   * relative to `origin`, so that map coordinates cost no accuracy.
   */
  struct DeckCorners
  {
    /** No coordinate may be larger, so that products of several are finite. */
    static constexpr double largest_coordinate = 1e30;

    /** From the values of COORD and ZCORN. The origin is near @p first_cell. */
    static DeckCorners
    from_keywords(const GridCounts          &counts,
                  const std::vector<double> &coord,
                  const std::vector<double> &zcorn,
                  std::size_t                first_cell);

    std::size_t
    n_columns() const
    {
      return std::size_t(counts[0]) * counts[1];
    }

    /** The pillar through a vertex of a cell. */
    const Pillar &
    pillar(std::size_t cell, unsigned int vertex) const;

    CellVertices
    vertices(std::size_t cell) const;

    /** The mean over the four pillars. */
    double
    thickness(std::size_t cell) const;

    GridCounts counts = {};

    /** Its z is 0. */
    dealii::Tensor<1, 3> origin;

    /** The index i runs fastest. */
    std::vector<Pillar> pillars;

    /** For each cell, in the order of CellVertices. */
    std::vector<std::array<double, 8>> depths;
  };

  /**
   * The corners of a cell's side, as indices into CellVertices. If i, j and up
   * are right-handed, they run anticlockwise as seen from the odd side.
   */
  std::array<unsigned int, 4>
  vertices_of_side(unsigned int side);

  /**
   * The measures of a hexahedron whose sides are each cut into four triangles.
   * The volume equals that of the trilinear cell.
   */
  struct CellMeasures
  {
    explicit CellMeasures(const CellVertices &vertices);

    /** Negative if i, j and up are left-handed. */
    double           volume       = 0;
    double           surface_area = 0;
    dealii::Point<3> centroid;
  };
} // namespace tessera::program
