#include "program/corner_point/corner_point_grid.h"

#include "program/corner_point/face_finder.h"
#include "program/corner_point/face_patch.h"
#include "program/readers/decks/deck_geometry.h"

namespace tessera::program
{
  namespace
  {
    /** The sum of the steps from the first to the last pillar of each row. */
    dealii::Tensor<1, 3>
    horizontal_extent(const DeckCorners &corners,
                      const unsigned int axis,
                      const double       depth)
    {
      const std::array<std::size_t, 2> strides = {{1, corners.counts[0] + 1}};
      dealii::Tensor<1, 3>             sum;
      for (std::size_t row = 0; row <= corners.counts[1 - axis]; ++row)
        {
          const std::size_t first = row * strides[1 - axis],
                            last = first + corners.counts[axis] * strides[axis];
          sum +=
            corners.pillars[last].at(depth) - corners.pillars[first].at(depth);
        }
      return sum;
    }

    std::array<dealii::Tensor<1, 3>, 3>
    axes_of_index_box(const DeckCorners &corners,
                      const double       depth,
                      const bool         is_tensor,
                      const bool         is_right_handed)
    {
      // A recognized tensor grid may be off by the rounding of its file.
      const double         tolerance = is_tensor ? 0.5 : 1e-12;
      dealii::Tensor<1, 3> along_i   = horizontal_extent(corners, 0, depth);
      for (unsigned int d = 0; d < 2; ++d)
        if (std::abs(along_i[d]) <= tolerance * std::abs(along_i[1 - d]))
          along_i[d] = 0;
      // The rows of a closed ring have no mean direction.
      if (along_i.norm() == 0)
        along_i[0] = 1;
      const double length = along_i.norm();
      for (unsigned int d = 0; d < 2; ++d)
        along_i[d] /= length;

      const dealii::Tensor<1, 3> up({0, 0, 1});
      return {{along_i,
               (is_right_handed ? 1. : -1.) * cross_product_3d(up, along_i),
               up}};
    }

    /** Sets the areas of the sides and the distances between them. */
    void
    measure_index_box(const SelectedCells &selection, CornerPointGrid &grid)
    {
      const DeckCorners                  &corners = selection.corners;
      std::array<dealii::Tensor<1, 3>, 6> moments;
      const auto add = [&](const std::size_t cell, const unsigned int side) {
        const FacePatch patch =
          FacePatch::of_side(corners.vertices(cell), side);
        grid.side_areas[side] += patch.normal.norm();
        moments[side] += patch.normal.norm() * patch.centroid;
      };

      for (std::size_t column = 0; column < corners.n_columns(); ++column)
        {
          const auto                 index = selection.index_of(column);
          std::optional<std::size_t> lowest;
          for (std::size_t cell = column; cell < corners.depths.size();
               cell += corners.n_columns())
            if (corners.thickness(cell) > 0)
              {
                for (unsigned int side = 0; side < 4; ++side)
                  if (index[side / 2] == side % 2 * (grid.counts[side / 2] - 1))
                    add(cell, side);
                if (!lowest)
                  add(cell, 5);
                lowest = cell;
              }
          if (lowest)
            add(*lowest, 4);
        }

      for (unsigned int d = 0; d < 3; ++d)
        if (const double low = grid.side_areas[2 * d],
            high             = grid.side_areas[2 * d + 1];
            low > 0 && high > 0)
          grid.side_distances[d] = std::abs(
            (moments[2 * d + 1] / high - moments[2 * d] / low) * grid.axes[d]);
    }
  } // namespace


  CornerPointGrid::CornerPointGrid(const GridData &data, const Options &options)
  {
    Assert(data.geometry, dealii::ExcInternalError());
    SelectedCells selection(data, options);
    counts       = selection.corners.counts;
    is_tensor    = data.geometry->is_tensor;
    subdivisions = options.subdivisions;

    const std::vector<unsigned int> numbers = find_cells(data, selection);
    n_inactive_cells                        = numbers.size() - cells.size();
    orient_cells(data, selection);
    find_faces(
      data, selection, numbers, is_right_handed, options.is_periodic, *this);

    double mean_depth = 0;
    for (const Cell &cell : cells)
      mean_depth -= cell.centroid[2] / cells.size();
    axes = axes_of_index_box(
      selection.corners, mean_depth, is_tensor, is_right_handed);
    measure_index_box(selection, *this);
    corner_points = std::move(selection.corners);
  }

  std::vector<unsigned int>
  CornerPointGrid::find_cells(const GridData      &data,
                              const SelectedCells &selection)
  {
    const DeckCorners        &points = selection.corners;
    std::vector<unsigned int> numbers(points.depths.size(), no_cell);
    for (std::size_t cell = 0; cell < numbers.size(); ++cell)
      {
        if (!(points.thickness(cell) > 0))
          continue;
        const CellMeasures measures(points.vertices(cell));
        volume += std::abs(measures.volume);

        const std::size_t parent = selection.parent_of(cell);
        if (data.is_inactive[parent] ||
            std::abs(measures.volume) <= rounding_of_coordinates *
                                           measures.centroid.norm() *
                                           measures.surface_area / 2)
          continue;
        dealii::Tensor<1, 3> permeability;
        for (unsigned int d = 0; d < 3; ++d)
          permeability[d] = permeability_of(data, parent, d);
        if (permeability == dealii::Tensor<1, 3>())
          continue;
        numbers[cell] = cells.size();
        cells.push_back({selection.index_of(cell),
                         measures.volume,
                         measures.centroid + points.origin,
                         permeability});
      }
    if (cells.empty())
      refuse_deck(
        data,
        "no cell is active and has a volume and a permeability. Check "
        "ACTNUM, PORO, MINPV and the choice of layers.");
    return numbers;
  }

  void
  CornerPointGrid::orient_cells(const GridData      &data,
                                const SelectedCells &selection)
  {
    const std::size_t n_positive =
      std::count_if(cells.begin(), cells.end(), [](const Cell &cell) {
        return cell.volume > 0;
      });
    is_right_handed = 2 * n_positive >= cells.size();
    for (Cell &cell : cells)
      {
        if ((cell.volume > 0) != is_right_handed)
          refuse_deck(data,
                      data.name_of(selection.parent_of(position_of(cell))),
                      " is inside out, since its pillars cross. Correct COORD, "
                      "or set its ACTNUM to 0.");
        cell.volume = std::abs(cell.volume);
      }
  }

  std::size_t
  CornerPointGrid::position_of(const Cell &cell) const
  {
    const auto [i, j, k] = cell.index;
    return (std::size_t(k) * counts[1] + j) * counts[0] + i;
  }

  std::array<dealii::Point<3>, 8>
  CornerPointGrid::corners(const unsigned int cell) const
  {
    const CellVertices local = corner_points.vertices(position_of(cells[cell]));
    CellVertices       points;
    for (unsigned int v = 0; v < 8; ++v)
      points[v] = local[is_right_handed ? v : v ^ 2] + corner_points.origin;
    return points;
  }
} // namespace tessera::program
