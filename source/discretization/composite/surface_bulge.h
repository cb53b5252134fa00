#pragma once

#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>

#include <unordered_map>

#include "discretization/composite/polygon.h"

namespace tessera::internal
{
  /**
   * Bounds on the distance from the plane of a boundary face to the smooth
   * surface that its vertices lie on. Both are zero on a flat surface.
   */
  struct Bulge
  {
    /** Widens the bounds to a height above the plane, which may be negative. */
    void
    include(const double height)
    {
      outward = std::max(outward, height);
      inward  = std::max(inward, -height);
    }

    double
    width() const
    {
      return outward + inward;
    }

    /** The likely height of the surface over the centre of the face. */
    double
    sagitta() const
    {
      return (outward - inward) / margin;
    }

    /** On a regular polygon, the bounds are this many times the sagitta. */
    static constexpr double margin = 2.4;

    double outward = 0;
    double inward  = 0;

    /**
     * Where the face meets a curved edge of the body, such as the rim of a
     * cylinder's cap: a bound on the distance of that edge from its polygon.
     */
    double rim = 0;

    /** The block is at least this thick behind the face. */
    double thickness = 0;
  };

  /** The plane of a boundary face, and the extent of its cell behind it. */
  template <int dim>
  struct FacePlane
  {
    FacePlane() = default;

    FacePlane(const dealii::CellAccessor<dim> &cell, unsigned int face);

    /** The signed distance of a point, which is positive outside the cell. */
    double
    height_of(const dealii::Point<dim> &point) const
    {
      return (point - center) * normal;
    }

    /** The distance of the corners from the plane. */
    double
    warp() const
    {
      return std::abs(height_of(polygon.corners[0]));
    }

    /** Smaller distances are taken for rounding errors in a mesh file. */
    double
    resolution() const
    {
      return 1e-6 * depth +
             8 * std::numeric_limits<double>::epsilon() * center.norm();
    }

    Polygon<dim>           polygon;
    dealii::Point<dim>     center;
    dealii::Tensor<1, dim> normal;
    double                 depth = 0;
  };

  /**
   * Estimates the Bulge of faces from the turn of the normal towards the faces
   * around their vertices. A turn of more than about 60 degrees is an edge of
   * the body, not curvature. Refinement without a manifold does not bring a
   * face closer to the surface, so such a face has the bulge of its coarse
   * ancestor. Time and memory are linear in the number of boundary faces.
   */
  template <int dim>
  class SurfaceBulges
  {
  public:
    explicit SurfaceBulges(const dealii::Triangulation<dim> &triangulation);

    /** The @p cell must be locally owned, and @p own_plane that of its face. */
    Bulge
    operator()(const dealii::CellAccessor<dim> &cell,
               unsigned int                     face,
               const FacePlane<dim>            &own_plane) const;

  private:
    /** The normals of the boundary faces around each vertex. */
    using Normals =
      std::unordered_multimap<unsigned int, dealii::Tensor<1, dim>>;

    static void
    add_normals(const dealii::CellAccessor<dim> &cell, Normals &normals);

    static void
    widen(Bulge                           &bulge,
          const dealii::CellAccessor<dim> &cell,
          unsigned int                     face,
          const FacePlane<dim>            &plane,
          const Normals                   &normals);

    Normals active;
    Normals coarse;
  };

  template <int dim>
  bool
  bounds_block(const dealii::CellAccessor<dim> &cell, const unsigned int face)
  {
    return cell.at_boundary(face) && !cell.has_periodic_neighbor(face);
  }
} // namespace tessera::internal
