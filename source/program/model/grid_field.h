#pragma once

#include "discretization/partition/lattice.h"
#include "program/model/coefficient_field.h"
#include "program/model/grading.h"
#include "program/readers/grids/grid_data.h"

namespace tessera::program
{
  /** A range of layers of a grid, counted from 0 at the top. */
  struct Layers
  {
    unsigned int first;
    unsigned int count;
  };

  /**
   * Layers of a file's grid, to be stretched over a box. In 2-D a single layer
   * is the x-y plane; otherwise the grid must be one cell thick in y or x, and
   * is a vertical section. Each rank keeps the selected layers.
   */
  template <int dim>
  class GridField
  {
  public:
    /** Maps a value in the file, such as a facies number, to a coefficient. */
    using Translation = std::function<dealii::Tensor<1, dim>(double)>;

    /** If the file has no values, the field is 1 on the active cells. */
    GridField(const GridData    &data,
              const Layers      &layers,
              const Translation &translate = nullptr);

    /** The coefficient at a point of @p domain; 0 on inactive cells. */
    dealii::Tensor<1, dim>
    value(const dealii::BoundingBox<dim> &domain,
          const dealii::Point<dim>       &point) const
    {
      const std::uint64_t cell = internal::Lattice<dim>{domain, counts}.number(
        grading.even(domain, point));
      dealii::Tensor<1, dim> k;
      for (unsigned int d = 0; d < dim; ++d)
        k[d] = values[d < values.size() ? d : 0][cell];
      return k;
    }

    typename internal::Lattice<dim>::Index counts = {};

    /** The side lengths in the file's units. Cell widths default to 1. */
    std::array<double, dim> size = {};

    Grading<dim> grading;
    bool         has_zeros = false;

  private:
    /** An array for each direction, or a single one if they are all equal. */
    std::vector<std::vector<double>> values;
  };
} // namespace tessera::program
