#pragma once

#include <tessera/model/internal/coefficient_field.h>
#include <tessera/model/internal/lattice.h>

#include <string>

namespace tessera::internal
{
  /** Which part of a file's grid is used. Arrays run x fastest, top first. */
  struct GridSelection
  {
    std::array<unsigned int, 3> grid;

    /** From 0. */
    unsigned int first_layer;
    unsigned int n_layers;
  };

  /**
   * Values from a file, stretched over a box. In 2-D a single layer is the x-y
   * plane; otherwise the grid must be one cell thick in y or x, and is a
   * vertical section. Each rank keeps the selected layers.
   */
  template <int dim>
  class GridField
  {
  public:
    GridField(const std::string              &path,
              const GridSelection            &selection,
              const dealii::BoundingBox<dim> &domain);

    dealii::Tensor<1, dim>
    operator()(const dealii::Point<dim> &point) const
    {
      return values[cells.number(point)];
    }

    const Lattice<dim> &
    lattice() const
    {
      return cells;
    }

  private:
    Lattice<dim>                        cells;
    std::vector<dealii::Tensor<1, dim>> values;
  };
} // namespace tessera::internal
