#include "discretization/composite/polygon.h"

#include <deal.II/base/quadrature_lib.h>

#include <map>

namespace tessera::internal
{
  using namespace dealii;

  namespace
  {
    /**
     * The part of a polygon on the side of a plane that @p inward points to.
     */
    template <int dim>
    Polygon<dim>
    cut(const Polygon<dim>   &polygon,
        const Point<dim>     &on_plane,
        const Tensor<1, dim> &inward)
    {
      Polygon<dim> rest;
      const auto   keep = [&](const Point<dim> &corner) {
        rest.corners.at(rest.size++) = corner;
      };
      for (unsigned int i = 0; i < polygon.size; ++i)
        {
          const Point<dim> &from   = polygon.corners[i],
                           &to     = polygon.corners[(i + 1) % polygon.size];
          const double height      = (from - on_plane) * inward,
                       next_height = (to - on_plane) * inward;
          if (height >= 0)
            keep(from);
          // A segment is not a loop, and is crossed only once.
          if (height * next_height < 0 && (dim == 3 || i == 0))
            keep(from + (to - from) * (height / (height - next_height)));
        }
      return rest;
    }

    const Quadrature<1> &
    gauss_rule(const unsigned int n_points)
    {
      thread_local std::map<unsigned int, QGauss<1>> rules;
      return rules.try_emplace(n_points, n_points).first->second;
    }
  } // namespace


  template <int dim>
  Tensor<1, dim>
  Polygon<dim>::area_vector() const
  {
    Tensor<1, dim> area;
    if constexpr (dim == 2)
      area = size == 2 ? cross_product_2d(corners[1] - corners[0]) : area;
    else
      for (unsigned int i = 2; i < size; ++i)
        area += cross_product_3d(corners[i - 1] - corners[0],
                                 corners[i] - corners[0]) /
                2;
    return area;
  }


  template <int dim>
  Point<dim>
  Polygon<dim>::center() const
  {
    Point<dim> sum;
    for (unsigned int i = 0; i < size; ++i)
      sum += corners[i];
    return sum / size;
  }


  template <int dim>
  BoundingBox<dim>
  Polygon<dim>::bounding_box(const double margin) const
  {
    Point<dim> low = corners[0], high = low;
    for (unsigned int i = 1; i < size; ++i)
      for (unsigned int d = 0; d < dim; ++d)
        {
          low[d]  = std::min(low[d], corners[i][d]);
          high[d] = std::max(high[d], corners[i][d]);
        }
    BoundingBox<dim> box(std::pair(low, high));
    box.extend(margin);
    return box;
  }


  template <int dim>
  Polygon<dim>
  Polygon<dim>::clip(Polygon other, std::vector<Polygon> *outside) const
  {
    [[maybe_unused]] const Tensor<1, dim> normal = area_vector();
    for (unsigned int i = 0; i < size && other.size > 0; ++i)
      {
        Tensor<1, dim> inward = corners[(i + 1) % size] - corners[i];
        if constexpr (dim == 3)
          inward = cross_product_3d(normal, inward);
        inward /= inward.norm();
        if (outside != nullptr)
          outside->push_back(cut(other, corners[i], -inward));
        const auto is_outside = [&](const Point<dim> &corner) {
          return (corner - corners[i]) * inward < 0;
        };
        if (std::any_of(other.corners.begin(),
                        other.corners.begin() + other.size,
                        is_outside))
          other = cut(other, corners[i], inward);
      }
    return other;
  }


  template <int dim>
  Polygon<dim>
  Polygon<dim>::flattened(const Point<dim>     &on_plane,
                          const Tensor<1, dim> &normal) const
  {
    Polygon flat = *this;
    for (unsigned int i = 0; i < size; ++i)
      flat.corners[i] -= ((corners[i] - on_plane) * normal) * normal;
    return flat;
  }


  template <int dim>
  bool
  Polygon<dim>::is_pierced(const Point<dim>     &point,
                           const Tensor<1, dim> &direction) const
  {
    unsigned int n_positive = 0;
    for (unsigned int i = 0; i < size; ++i)
      {
        Tensor<1, dim> across;
        if constexpr (dim == 2)
          across = cross_product_2d(direction) * (i == 0 ? 1. : -1.);
        else
          across =
            cross_product_3d(direction, corners[(i + 1) % size] - corners[i]);
        n_positive += (point - corners[i]) * across > 0 ? 1 : 0;
      }
    return n_positive == 0 || n_positive == size;
  }


  template <int dim>
  Quadrature<dim>
  Polygon<dim>::quadrature(const unsigned int degree) const
  {
    const Quadrature<1>    &gauss = gauss_rule((degree + dim) / 2);
    std::vector<Point<dim>> points;
    std::vector<double>     weights;
    for (unsigned int q = 0; q < gauss.size() && size >= dim; ++q)
      {
        const double s = gauss.point(q)[0];
        if constexpr (dim == 2)
          {
            points.push_back(corners[0] + s * (corners[1] - corners[0]));
            weights.push_back(gauss.weight(q) * measure());
          }
        else
          // A fan of triangles, each a square with one side collapsed.
          // deal.II's rules for triangles end at a low degree.
          for (unsigned int i = 2; i < size; ++i)
            {
              const Tensor<1, dim> side = corners[i - 1] - corners[0],
                                   base = corners[i] - corners[i - 1];
              for (unsigned int r = 0; r < gauss.size(); ++r)
                {
                  points.push_back(corners[0] +
                                   s * (side + gauss.point(r)[0] * base));
                  weights.push_back(gauss.weight(q) * gauss.weight(r) * s *
                                    cross_product_3d(side, base).norm());
                }
            }
      }
    return {points, weights};
  }


  template struct Polygon<2>;
  template struct Polygon<3>;
} // namespace tessera::internal
