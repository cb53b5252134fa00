#pragma once

#include <limits>

#include "program/readers/decks/deck_corners.h"

namespace tessera::program
{
  class SelectedCells;

  /**
   * The cells and faces of a corner-point grid, as plain data for a method with
   * one pressure on each face.
   *
   * Coordinates are the deck's x and y, and z = -depth. A grid that was given
   * by its widths starts at 0 in all three. Sides are numbered 0 left (i-),
   * 1 right (i+), 2 front (j-), 3 back (j+), 4 bottom (k+) and 5 top (k-).
   *
   * The half faces of a cell cover its surface. Their normals n and centroids c
   * satisfy sum n = 0, and sum n (c - centroid)^T = volume I if they are
   * planar. Each overlap of two cells across a fault is a face, and so is a
   * part of a side that touches no active cell.
   *
   * Time and memory are linear in the number of cells. The object keeps no
   * reference to its arguments.
   */
  class CornerPointGrid
  {
  public:
    struct Options
    {
      /** Layers are counted from 0 at the top. */
      unsigned int                first_layer = 0;
      std::optional<unsigned int> n_layers;

      /** Each cell is cut into this many parts along i, j and k. */
      unsigned int subdivisions = 1;

      /**
       * Joins opposite sides of the index box: the lateral ones by their
       * overlap in depth, and top and bottom column by column.
       */
      bool is_periodic = false;
    };

    /**
     * Requires GridData::geometry. Throws ExcInvalidInput if cells overlap or
     * are inside out.
     */
    CornerPointGrid(const GridData &data, const Options &options);

    static constexpr unsigned int no_cell =
      std::numeric_limits<unsigned int>::max();

    /** The Face::side of a face that is not on a side of the index box. */
    static constexpr unsigned int no_side = 6;

    struct Cell
    {
      /** Within `counts`, from 0. The layer k = 0 is on top. */
      std::array<unsigned int, 3> index;
      double                      volume;
      dealii::Point<3>            centroid;

      /** Along i, j and k, with the net-to-gross ratio. */
      dealii::Tensor<1, 3> permeability;
    };

    /** A face as one of its cells sees it. */
    struct HalfFace
    {
      unsigned int face;

      /** The side of the cell. */
      unsigned int side;

      /** Points outward, and has the length of the area. */
      dealii::Tensor<1, 3> normal;
      dealii::Point<3>     centroid;
    };

    /**
     * The two half faces of a periodic face, or of one across a pinch-out, lie
     * in different places. On a fault whose pillars are skew, they differ by
     * the warp of the two cells' sides.
     */
    struct Face
    {
      /**
       * The second is no_cell on the boundary. A periodic face has the cell on
       * the even side of the index box first, and may join a cell to itself.
       */
      std::array<unsigned int, 2> cells;

      /** The product of all transmissibility multipliers; 0 seals. */
      double multiplier;

      /** The side of the index box: the even one if periodic. Or no_side. */
      unsigned int side;
    };

    /**
     * The vertices in lexicographic order along i, j and up. In a left-handed
     * grid j is reversed, so that the orientation is positive.
     */
    std::array<dealii::Point<3>, 8>
    corners(unsigned int cell) const;

    /** The active cells of positive volume, in the order of the deck. */
    std::vector<Cell> cells;

    /** For each cell, and one past the last, an offset into `half_faces`. */
    std::vector<unsigned int> first_half_face;
    std::vector<HalfFace>     half_faces;
    std::vector<Face>         faces;

    /** The index box, after the choice of layers and the subdivision. */
    GridCounts   counts           = {};
    std::size_t  n_inactive_cells = 0;
    unsigned int subdivisions     = 1;

    /** Whether all cells are boxes parallel to the axes, with no fault throw.
     */
    bool is_tensor = false;

    /**
     * Orthonormal: the mean horizontal direction of i, the horizontal one
     * perpendicular to it on the side of increasing j, and up.
     */
    std::array<dealii::Tensor<1, 3>, 3> axes;

    /**
     * Measures of the index box, inactive cells included. The distances are
     * between the centroids of opposite sides, along the axes.
     */
    std::array<double, 6> side_areas     = {};
    std::array<double, 3> side_distances = {};
    double                volume         = 0;

  private:
    /**
     * Fills `cells`, with signed volumes. Returns the number of each selected
     * cell among them, or no_cell.
     */
    std::vector<unsigned int>
    find_cells(const GridData &data, const SelectedCells &selection);

    /** The majority of the cells decides the handedness of the grid. */
    void
    orient_cells(const GridData &data, const SelectedCells &selection);

    /** The position in the index box, with i running fastest. */
    std::size_t
    position_of(const Cell &cell) const;

    DeckCorners corner_points;
    bool        is_right_handed = true;
  };
} // namespace tessera::program
