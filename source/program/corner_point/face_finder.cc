#include "program/corner_point/face_finder.h"

#include <deque>
#include <numeric>

#include "program/corner_point/column_side.h"
#include "program/readers/decks/deck_geometry.h"

namespace tessera::program
{
  namespace
  {
    /** A part of a side of a selected cell. */
    struct SidePart
    {
      std::size_t  cell;
      unsigned int side;
      FacePatch    patch;
    };

    struct FaceFinder
    {
      static constexpr unsigned int no_cell = CornerPointGrid::no_cell,
                                    no_side = CornerPointGrid::no_side;

      void
      add_half_face(const SidePart &part)
      {
        const double sign = (part.side % 2 == 1) == is_right_handed ? 1 : -1;
        half_faces.push_back({numbers[part.cell],
                              {static_cast<unsigned int>(grid.faces.size()),
                               part.side,
                               sign * part.patch.normal,
                               part.patch.centroid + corners.origin}});
      }

      void
      add_boundary_face(const SidePart &part, const unsigned int box_side)
      {
        if (!part.patch.has_area)
          return;
        add_half_face(part);
        grid.faces.push_back({{{numbers[part.cell], no_cell}}, 1, box_side});
      }

      void
      join(const SidePart    &first,
           const SidePart    &second,
           const double       multiplier,
           const unsigned int box_side)
      {
        if (!first.patch.has_area || !second.patch.has_area)
          {
            add_boundary_face(first, no_side);
            return add_boundary_face(second, no_side);
          }
        add_half_face(first);
        add_half_face(second);
        grid.faces.push_back({{{numbers[first.cell], numbers[second.cell]}},
                              multiplier,
                              box_side});
      }

      ColumnSide
      side_of_column(const std::size_t column, const unsigned int side) const
      {
        ColumnSide result(corners, column, side);
        for (std::size_t cell = column; cell < numbers.size();
             cell += corners.n_columns())
          if (numbers[cell] != no_cell)
            result.add(corners, cell);
        return result;
      }

      void
      add_outer_side(const std::size_t column, const unsigned int side)
      {
        const ColumnSide own = side_of_column(column, side);
        own.for_each_overlap(ColumnSide(corners, column, side),
                             [&](const auto &strip, const auto &space) {
                               add_boundary_face(
                                 {*strip.cell, side, own.overlap(strip, space)},
                                 side);
                             });
      }

      /** The multiplier between two cells that meet on a lateral side. */
      double
      lateral_multiplier(const SidePart &first,
                         const SidePart &second,
                         const bool      is_across_box) const
      {
        const std::size_t a     = selection.parent_of(first.cell),
                          b     = selection.parent_of(second.cell),
                          layer = data.geometry->corners.n_columns();
        if (a % layer == b % layer && !is_across_box)
          return 1;
        return data.geometry->multiplier(
          a, first.side, b, a / layer == b / layer);
      }

      /** Joins a @p side of a column to the opposite side of another. */
      void
      join_columns(const std::size_t  column,
                   const unsigned int side,
                   const std::size_t  other_column,
                   const unsigned int box_side)
      {
        const ColumnSide own   = side_of_column(column, side),
                         other = side_of_column(other_column, side ^ 1);
        own.for_each_overlap(other, [&](const auto &a, const auto &b) {
          count_overlap(a.cell ? *a.cell : *b.cell);
          if (!b.cell)
            return add_boundary_face({*a.cell, side, own.overlap(a, b)},
                                     no_side);
          const SidePart second = {*b.cell, side ^ 1, other.overlap(b, a)};
          if (!a.cell)
            return add_boundary_face(second, no_side);
          const SidePart first = {*a.cell, side, own.overlap(a, b)};
          join(first,
               second,
               lateral_multiplier(first, second, box_side != no_side),
               box_side);
        });
      }

      /** Layers that cross like a lattice have quadratically many overlaps. */
      void
      count_overlap(const std::size_t cell)
      {
        constexpr std::size_t most_per_cell = 8, allowance = 1000000;
        if (++n_overlaps > most_per_cell * grid.cells.size() + allowance)
          refuse_deck(data,
                      "the cells overlap across faults in more than ",
                      n_overlaps - 1,
                      " faces. Check ZCORN near ",
                      data.name_of(selection.parent_of(cell)),
                      ".");
      }

      void
      add_lateral_faces(const std::size_t column, const unsigned int axis)
      {
        const std::size_t  stride = axis == 0 ? 1 : corners.counts[0];
        const unsigned int index  = selection.index_of(column)[axis],
                           last = corners.counts[axis] - 1, side = 2 * axis;
        if (index == 0 && is_periodic)
          join_columns(column, side, column + last * stride, side);
        else if (index == 0)
          add_outer_side(column, side);
        if (index < last)
          join_columns(column, side + 1, column + stride, no_side);
        else if (!is_periodic)
          add_outer_side(column, side + 1);
      }

      SidePart
      whole_side(const std::size_t cell, const unsigned int side) const
      {
        return {cell, side, FacePatch::of_side(corners.vertices(cell), side)};
      }

      void
      join_layers(const SidePart &upper, const SidePart &lower)
      {
        const std::size_t a = selection.parent_of(upper.cell),
                          b = selection.parent_of(lower.cell);
        if (const std::optional<double> multiplier =
              a == b ? 1 : data.geometry->multiplier_in_column(data, a, b))
          return join(upper, lower, *multiplier, no_side);
        add_boundary_face(upper, no_side);
        add_boundary_face(lower, no_side);
      }

      void
      add_horizontal_faces(const std::size_t column)
      {
        std::vector<std::size_t> thick, active;
        for (std::size_t cell = column; cell < numbers.size();
             cell += corners.n_columns())
          {
            if (numbers[cell] != no_cell)
              active.push_back(cell);
            if (corners.thickness(cell) > 0)
              thick.push_back(cell);
          }
        if (active.empty())
          return;
        for (std::size_t n = 1; n < active.size(); ++n)
          join_layers(whole_side(active[n - 1], 4), whole_side(active[n], 5));

        const SidePart bottom   = whole_side(active.back(), 4),
                       top      = whole_side(active.front(), 5);
        const bool is_at_bottom = bottom.cell == thick.back(),
                   is_at_top    = top.cell == thick.front();
        if (is_periodic && is_at_bottom && is_at_top)
          return join(
            bottom,
            top,
            data.geometry->multiplier(selection.parent_of(bottom.cell),
                                      4,
                                      selection.parent_of(top.cell),
                                      true),
            4);
        add_boundary_face(bottom, is_at_bottom && !is_periodic ? 4 : no_side);
        add_boundary_face(top, is_at_top && !is_periodic ? 5 : no_side);
      }

      void
      sort_half_faces_by_cell()
      {
        std::vector<unsigned int> &first = grid.first_half_face;
        first.assign(grid.cells.size() + 1, 0);
        for (const auto &[cell, half_face] : half_faces)
          ++first[cell + 1];
        std::partial_sum(first.begin(), first.end(), first.begin());

        std::vector<unsigned int> next = first;
        grid.half_faces.resize(half_faces.size());
        for (const auto &[cell, half_face] : half_faces)
          grid.half_faces[next[cell]++] = half_face;
      }

      const GridData                  &data;
      const SelectedCells             &selection;
      const std::vector<unsigned int> &numbers;
      const bool                       is_right_handed;
      const bool                       is_periodic;
      CornerPointGrid                 &grid;

      const DeckCorners &corners = selection.corners;

      /** With their cells, in the order of the faces. */
      std::deque<std::pair<unsigned int, CornerPointGrid::HalfFace>>
                  half_faces = {};
      std::size_t n_overlaps = 0;
    };
  } // namespace


  void
  find_faces(const GridData                  &data,
             const SelectedCells             &selection,
             const std::vector<unsigned int> &numbers,
             const bool                       is_right_handed,
             const bool                       is_periodic,
             CornerPointGrid                 &grid)
  {
    FaceFinder finder = {
      data, selection, numbers, is_right_handed, is_periodic, grid};
    for (std::size_t column = 0; column < selection.corners.n_columns();
         ++column)
      {
        finder.add_lateral_faces(column, 0);
        finder.add_lateral_faces(column, 1);
        finder.add_horizontal_faces(column);
      }
    finder.sort_half_faces_by_cell();
  }
} // namespace tessera::program
