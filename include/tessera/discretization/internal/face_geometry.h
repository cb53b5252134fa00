#pragma once

#include <deal.II/grid/tria_accessor.h>

#include <vector>

namespace tessera::internal
{
  /** The unit normal that points out of a cell, taking its face as flat. */
  template <int dim>
  dealii::Tensor<1, dim>
  outer_normal(const dealii::CellAccessor<dim> &cell, const unsigned int f)
  {
    const auto             face    = cell.face(f);
    const auto             tangent = face->vertex(1) - face->vertex(0);
    dealii::Tensor<1, dim> normal;
    if constexpr (dim == 2)
      normal = cross_product_2d(tangent);
    else
      normal = cross_product_3d(tangent, face->vertex(2) - face->vertex(0));
    return normal / std::copysign(normal.norm(),
                                  normal * (face->center() - cell.center()));
  }

  /** Taking it as flat. */
  template <int dim>
  double
  face_area(const dealii::CellAccessor<dim> &cell, const unsigned int f)
  {
    const auto face = cell.face(f);
    if constexpr (dim == 2)
      return face->vertex(0).distance(face->vertex(1));
    else
      return cross_product_3d(face->vertex(face->n_vertices() - 1) -
                                face->vertex(0),
                              face->vertex(2) - face->vertex(1))
               .norm() /
             2;
  }

  /** A point of a face, moved into the cell, since users' formulas jump on
   * faces. */
  template <int dim>
  dealii::Point<dim>
  just_inside(const dealii::CellAccessor<dim> &cell,
              const dealii::Point<dim>        &point)
  {
    return point + 1e-9 * (cell.center() - point);
  }

  /**
   * Whether a face bounds its cell's group, which @p labels give by active cell
   * index. The finer cells beyond a face are taken to be of one group.
   */
  template <int dim>
  bool
  bounds_group(const dealii::CellAccessor<dim> &cell,
               const unsigned int               f,
               const std::vector<unsigned int> &labels)
  {
    if (cell.at_boundary(f))
      return true;
    const auto neighbor = cell.neighbor(f)->has_children() ?
                            cell.neighbor_child_on_subface(f, 0) :
                            cell.neighbor(f);
    return labels[neighbor->active_cell_index()] !=
           labels[cell.active_cell_index()];
  }
} // namespace tessera::internal
