#include "program/readers/decks/deck_widths.h"

#include <cmath>
#include <numeric>

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    std::string
    name_of_width(const unsigned int axis)
    {
      return concatenate("D", "XYZ"[axis]);
    }

    /** The distance in storage between cells that are neighbours on an axis. */
    std::size_t
    stride_along(const GridCounts &counts, const unsigned int axis)
    {
      return std::size_t(axis > 0 ? counts[0] : 1) * (axis > 1 ? counts[1] : 1);
    }

    std::vector<double>
    widths_on_axis(DeckArrays &arrays, const unsigned int d)
    {
      const GridData            &data   = arrays.data;
      const std::size_t          stride = stride_along(data.counts, d);
      const std::vector<double> &array  = cell_widths(arrays, d);
      std::vector<double>        widths;
      for (std::size_t cell = 0; cell < array.size(); ++cell)
        {
          if (!(array[cell] > 1e-100 && array[cell] < 1e100) &&
              !(d == 2 && array[cell] == 0))
            arrays.refuse_value(
              name_of_width(d), cell, "Give it a positive width.");
          const std::size_t first = cell / stride % data.counts[d] * stride;
          if (cell == first)
            widths.push_back(array[cell]);
          if (std::abs(array[cell] - array[first]) > 1e-6 * array[first])
            refuse_deck(data,
                        name_of_width(d),
                        " is ",
                        array[first],
                        " in ",
                        data.name_of(first),
                        " and ",
                        array[cell],
                        " in ",
                        data.name_of(cell),
                        ". Make it vary along ",
                        "xyz"[d],
                        " alone, or export the grid with COORD and ZCORN.");
        }
      return widths;
    }

    /** Whether a vertex is on the side of the higher index. */
    unsigned int
    step_of_vertex(const unsigned int vertex, const unsigned int axis)
    {
      return axis == 2 ? 1 - vertex / 4 : vertex >> axis & 1;
    }
  } // namespace


  const std::vector<double> &
  cell_widths(DeckArrays &arrays, const unsigned int axis)
  {
    std::vector<double> &array = arrays[name_of_width(axis)];
    const std::size_t    layer = stride_along(arrays.data.counts, 2);
    for (std::size_t cell = layer; cell < array.size(); ++cell)
      if (std::isnan(array[cell]))
        array[cell] = array[cell - layer];
    return array;
  }

  GridWidths
  widths_from_arrays(DeckArrays &arrays)
  {
    GridWidths widths;
    for (unsigned int d = 0; d < 3; ++d)
      if (arrays.has(name_of_width(d)))
        widths[d] = widths_on_axis(arrays, d);
    return widths;
  }

  std::optional<GridWidths>
  widths_from_corners(const DeckCorners &corners)
  {
    // The cells along three edges of the grid say where the planes are.
    const GridCounts &counts = corners.counts;
    GridWidths        planes, widths;
    for (unsigned int d = 0; d < 3; ++d)
      {
        planes[d] = {corners.vertices(0)[4][d]};
        for (std::size_t n = 0; n < counts[d]; ++n)
          planes[d].push_back(
            corners.vertices(n * stride_along(counts, d))[4 ^ 1 << d][d]);
        const double sense = planes[d].back() > planes[d].front() ? 1 : -1;
        for (std::size_t n = 0; n < counts[d]; ++n)
          {
            widths[d].push_back(sense * (planes[d][n + 1] - planes[d][n]));
            if (!(widths[d][n] > 1e-100) && !(d == 2 && widths[d][n] == 0))
              return std::nullopt;
          }
      }

    for (std::size_t cell = 0; cell < corners.depths.size(); ++cell)
      {
        const CellVertices vertices = corners.vertices(cell);
        for (unsigned int d = 0; d < 3; ++d)
          {
            const std::size_t n = cell / stride_along(counts, d) % counts[d];
            const double      magnitude =
              std::max(std::abs(planes[d].front() + corners.origin[d]),
                       std::abs(planes[d].back() + corners.origin[d]));
            const double tolerance =
              std::min(1e-5 * magnitude, 1e-3 * widths[d][n]);
            for (unsigned int v = 0; v < 8; ++v)
              if (std::abs(vertices[v][d] -
                           planes[d][n + step_of_vertex(v, d)]) > tolerance)
                return std::nullopt;
          }
      }
    return widths;
  }

  DeckCorners
  corners_from_widths(const GridData &data, const GridWidths &widths)
  {
    GridWidths planes;
    for (unsigned int d = 0; d < 3; ++d)
      {
        if (widths[d].empty())
          refuse_deck(data,
                      "its multipliers or pinch-outs need the sizes of the "
                      "cells, but it has no ",
                      name_of_width(d),
                      ". Add that, or COORD and ZCORN.");
        planes[d].resize(widths[d].size() + 1);
        std::partial_sum(
          widths[d].begin(), widths[d].end(), planes[d].begin() + 1);
        if (planes[d].back() > DeckCorners::largest_coordinate)
          refuse_deck(data,
                      name_of_width(d),
                      " adds up to ",
                      planes[d].back(),
                      ". Use a larger unit.");
      }

    DeckCorners corners;
    corners.counts = data.counts;
    for (const double y : planes[1])
      for (const double x : planes[0])
        corners.pillars.push_back({dealii::Tensor<1, 2>({x, y}), {}});
    corners.depths.resize(data.size());
    for (std::size_t cell = 0; cell < data.size(); ++cell)
      for (unsigned int v = 0; v < 8; ++v)
        corners.depths[cell][v] =
          planes[2][cell / corners.n_columns() + step_of_vertex(v, 2)] -
          planes[2].back();
    return corners;
  }
} // namespace tessera::program
