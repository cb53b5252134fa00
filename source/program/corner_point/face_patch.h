#pragma once

#include <boost/container/static_vector.hpp>

#include "program/readers/decks/deck_corners.h"

namespace tessera::program
{
  /** Lengths below this share of the coordinates are taken for rounding. */
  constexpr double rounding_of_coordinates = 1e-13;

  /**
   * The measures of a convex polygon that need not be planar. Its normal is
   * half the integral of x × dx around it, so that the normals of polygons that
   * enclose a volume add up to 0.
   */
  struct FacePatch
  {
    using Outline = boost::container::static_vector<dealii::Point<3>, 6>;

    explicit FacePatch(const Outline &outline);

    /** A whole side of a cell, oriented as by vertices_of_side(). */
    static FacePatch
    of_side(const CellVertices &vertices, unsigned int side);

    /** It has the length of the area. */
    dealii::Tensor<1, 3> normal;
    dealii::Point<3>     centroid;

    /** Whether the polygon is wider than the rounding of its vertices. */
    bool has_area = false;
  };
} // namespace tessera::program
