#include "discretization/composite/surface_bulge.h"

namespace tessera::internal
{
  using namespace dealii;

  template <int dim>
  FacePlane<dim>::FacePlane(const CellAccessor<dim> &cell,
                            const unsigned int       face)
    : polygon(polygon_of<dim>(cell.face(face)))
    , center(polygon.center())
    , normal(normal_away_from(polygon, cell.center()))
  {
    for (const unsigned int v : cell.vertex_indices())
      depth = std::max(depth, -height_of(cell.vertex(v)));
  }


  template <int dim>
  SurfaceBulges<dim>::SurfaceBulges(const Triangulation<dim> &triangulation)
  {
    for (const auto &cell : triangulation.active_cell_iterators())
      if (!cell->is_artificial())
        add_normals(*cell, active);
    if (triangulation.n_levels() > 1)
      for (const auto &cell : triangulation.cell_iterators_on_level(0))
        add_normals(*cell, coarse);
  }


  template <int dim>
  void
  SurfaceBulges<dim>::add_normals(const CellAccessor<dim> &cell,
                                  Normals                 &normals)
  {
    for (const unsigned int f : cell.face_indices())
      if (bounds_block(cell, f))
        {
          const Tensor<1, dim> normal = FacePlane<dim>(cell, f).normal;
          for (const unsigned int v : cell.face(f)->vertex_indices())
            normals.emplace(cell.face(f)->vertex_index(v), normal);
        }
  }


  template <int dim>
  void
  SurfaceBulges<dim>::widen(Bulge                   &bulge,
                            const CellAccessor<dim> &cell,
                            const unsigned int       f,
                            const FacePlane<dim>    &plane,
                            const Normals           &normals)
  {
    // On a regular polygon, the sagitta is a quarter of the turn of the normal
    // times the distance from the centre of a face to its vertex.
    constexpr double factor = Bulge::margin / 4, least_cosine = 0.45;

    const auto include = [&](const double height) {
      // A neighbour with thinner cells resolves more than this face does.
      if (std::abs(height) > plane.resolution() / 10)
        bulge.include(height);
    };
    const auto face = cell.face(f);
    for (const unsigned int v : face->vertex_indices())
      {
        const Tensor<1, dim> to_vertex = face->vertex(v) - plane.center;
        include(2 * (to_vertex * plane.normal));
        const auto [first, end] = normals.equal_range(face->vertex_index(v));
        for (auto other = first; other != end; ++other)
          if (other->second * plane.normal > least_cosine)
            include(factor * ((other->second - plane.normal) * to_vertex));
          else
            // The surface beyond an edge turns as the edge does.
            for (auto next = first; next != other; ++next)
              if (next->second * plane.normal <= least_cosine &&
                  next->second * other->second > least_cosine)
                if (const double sagitta =
                      factor * (next->second - other->second).norm() *
                      to_vertex.norm();
                    sagitta > plane.resolution())
                  bulge.rim = std::max(bulge.rim, sagitta);
      }
    bulge.thickness = std::max(bulge.thickness, plane.depth);
  }


  template <int dim>
  Bulge
  SurfaceBulges<dim>::operator()(const CellAccessor<dim> &cell,
                                 const unsigned int       face,
                                 const FacePlane<dim>    &own_plane) const
  {
    Bulge bulge;
    widen(bulge, cell, face, own_plane, active);
    if (cell.level() == 0)
      return bulge;

    auto ancestor = cell.parent();
    while (ancestor->level() > 0)
      ancestor = ancestor->parent();
    for (const unsigned int f : ancestor->face_indices())
      if (bounds_block(*ancestor, f))
        {
          const FacePlane<dim> plane(*ancestor, f);
          double               distance = 0;
          for (const unsigned int v : cell.face(face)->vertex_indices())
            distance =
              std::max(distance,
                       std::abs(plane.height_of(cell.face(face)->vertex(v))));
          if (distance <= plane.warp() + plane.resolution())
            widen(bulge, *ancestor, f, plane, coarse);
        }
    return bulge;
  }


  template struct FacePlane<2>;
  template struct FacePlane<3>;
  template class SurfaceBulges<2>;
  template class SurfaceBulges<3>;
} // namespace tessera::internal
