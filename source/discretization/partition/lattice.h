#pragma once

#include <deal.II/base/bounding_box.h>

#include <algorithm>
#include <array>
#include <cstdint>

namespace tessera::internal
{
  /** A box cut into equal boxes, numbered with x running fastest. */
  template <int dim>
  struct Lattice
  {
    using Index = std::array<unsigned int, dim>;

    dealii::BoundingBox<dim> domain;
    Index                    counts;

    std::uint64_t
    size() const
    {
      std::uint64_t product = 1;
      for (const unsigned int count : counts)
        product *= count;
      return product;
    }

    std::uint64_t
    number(const Index &index) const
    {
      std::uint64_t result = 0;
      for (unsigned int d = dim; d-- > 0;)
        result = result * counts[d] + index[d];
      return result;
    }

    Index
    index(std::uint64_t box) const
    {
      Index result = {};
      for (unsigned int d = 0; d + 1 < dim; box /= counts[d++])
        result[d] = box % counts[d];
      result[dim - 1] = box;
      return result;
    }

    /** The point at @p offset, in units of one box, from a box's low corner. */
    dealii::Point<dim>
    point(const Index &index, const double offset) const
    {
      dealii::Point<dim> result;
      for (unsigned int d = 0; d < dim; ++d)
        {
          const double t = (index[d] + offset) / counts[d];
          result[d] =
            (1 - t) * domain.lower_bound(d) + t * domain.upper_bound(d);
        }
      return result;
    }

    /**
     * The nearest box. A point between two boxes goes to the upper one, even
     * with rounding errors.
     */
    Index
    locate(const dealii::Point<dim> &point) const
    {
      const auto &[low, high] = domain.get_boundary_points();
      Index result            = {};
      for (unsigned int d = 0; d < dim; ++d)
        if (high[d] > low[d])
          result[d] = std::clamp(
            (point[d] - low[d]) / (high[d] - low[d]) * counts[d] + 1e-9,
            0.,
            counts[d] - 1.);
      return result;
    }

    std::uint64_t
    number(const dealii::Point<dim> &point) const
    {
      return number(locate(point));
    }
  };
} // namespace tessera::internal
