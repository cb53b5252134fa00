#include "program/model/box_mesh.h"

namespace tessera::program
{
  using namespace internal;

  using namespace dealii;

  template <int dim>
  BoxMesh<dim>::BoxMesh(const Lattice<dim> &boxes,
                        const bool          simplices,
                        const Grading<dim> &grading)
    : boxes(boxes)
    , corners(boxes)
  {
    for (unsigned int &count : corners.counts)
      ++count;
    for (unsigned int d = 0; d < dim; ++d)
      {
        typename Lattice<dim>::Index index = {};
        for (; index[d] < corners.counts[d]; ++index[d])
          planes[d].push_back(
            grading.graded(boxes.domain, boxes.point(index, 0))[d]);
        index[d] = 1;
        for (unsigned int corner = 0; corner < corner_offsets.size(); ++corner)
          corner_offsets[corner] += (corner >> d & 1) * corners.number(index);
      }

    if (dim == 2 && simplices)
      cells_of_box = {{0, 1, 3}, {0, 3, 2}};
    else if (dim == 2)
      cells_of_box = {{0, 1, 2, 3}};
    else if (simplices)
      cells_of_box = {{0, 1, 3, 7},
                      {0, 3, 2, 7},
                      {0, 2, 6, 7},
                      {0, 6, 4, 7},
                      {0, 4, 5, 7},
                      {0, 5, 1, 7}};
    else
      cells_of_box = {{0, 1, 2, 3, 4, 5, 6, 7}};
  }


  template <int dim>
  Point<dim>
  BoxMesh<dim>::box_center(const std::uint64_t cell) const
  {
    return boxes.point(boxes.index(cell / cells_of_box.size()), 0.5);
  }


  template <int dim>
  std::uint64_t
  BoxMesh<dim>::n_cells() const
  {
    return boxes.size() * cells_of_box.size();
  }


  template <int dim>
  std::uint64_t
  BoxMesh<dim>::n_vertices() const
  {
    return corners.size();
  }


  template <int dim>
  bool
  BoxMesh<dim>::has_simplices() const
  {
    return cells_of_box.size() > 1;
  }


  template <int dim>
  BoundingBox<dim>
  BoxMesh<dim>::bounding_box() const
  {
    return boxes.domain;
  }


  template <int dim>
  void
  BoxMesh<dim>::get_cell(const std::uint64_t             number,
                         typename MeshSource<dim>::Cell &cell) const
  {
    const std::uint64_t first =
      corners.number(boxes.index(number / cells_of_box.size()));
    const auto &own_corners = cells_of_box[number % cells_of_box.size()];
    cell.material           = 0;
    cell.vertices.resize(own_corners.size());
    for (unsigned int v = 0; v < own_corners.size(); ++v)
      cell.vertices[v] = first + corner_offsets[own_corners[v]];
  }


  template <int dim>
  Point<dim>
  BoxMesh<dim>::vertex(const std::uint64_t number) const
  {
    const auto index = corners.index(number);
    Point<dim> point;
    for (unsigned int d = 0; d < dim; ++d)
      point[d] = planes[d][index[d]];
    return point;
  }


  template <int dim>
  types::boundary_id
  BoxMesh<dim>::boundary_id(
    const std::vector<std::uint64_t> &face_vertices) const
  {
    for (unsigned int side = 0; side < 2 * dim; ++side)
      {
        const unsigned int d = side / 2, plane = side % 2 * boxes.counts[d];
        if (std::all_of(
              face_vertices.begin(), face_vertices.end(), [&](const auto v) {
                return corners.index(v)[d] == plane;
              }))
          return side;
      }
    return no_side<dim>;
  }


  template <int dim>
  Names
  BoxMesh<dim>::boundary_names() const
  {
    Names names;
    for (unsigned int side = 0; side < no_side<dim>; ++side)
      names.emplace_back(side_name<dim>(side), side);
    return names;
  }


  template <int dim>
  Names
  BoxMesh<dim>::material_names() const
  {
    return {{"0", 0}};
  }


  template class BoxMesh<2>;
  template class BoxMesh<3>;
} // namespace tessera::program
