#pragma once

#include <deal.II/base/bounding_box.h>
#include <deal.II/base/mpi.h>
#include <deal.II/grid/tria.h>

#include <functional>
#include <map>
#include <memory>
#include <string>

#include "discretization/partition/neighbors.h"
#include "program/model/cell_shape.h"

namespace tessera::program
{
  /**
   * Pairs of a name and an id. An id may have several names, the preferred one
   * first, and a name may have several ids.
   */
  using Names = std::vector<std::pair<std::string, unsigned int>>;

  /**
   * The sides of a bounding box are numbered 2 d (lower) and 2 d + 1 (upper) in
   * direction d. This value marks a face that lies on none of them.
   */
  template <int dim>
  constexpr unsigned int no_side = 2 * dim;

  /** The side of the bounding box that a boundary id encodes, or no_side. */
  template <int dim>
  constexpr unsigned int
  side_of(const dealii::types::boundary_id id)
  {
    return id % (no_side<dim> + 1);
  }

  template <int dim>
  bool
  lies_on_side(const dealii::Point<dim>       &point,
               const dealii::BoundingBox<dim> &box,
               const unsigned int              side)
  {
    const unsigned int d = side / 2;
    return std::abs(point[d] - (side % 2 == 0 ? box.lower_bound(d) :
                                                box.upper_bound(d))) <=
           1e-9 * box.side_length(d);
  }

  template <int dim>
  const char *
  side_name(const unsigned int side)
  {
    constexpr std::array names = {
      "left", "right", "front", "back", "bottom", "top", "unnamed"};
    return names[dim == 2 && side >= 2 ? side + 2 : side];
  }

  /**
   * A mesh whose cells can be asked for one at a time, so that each rank builds
   * only its own. Cells and vertices have global numbers.
   */
  template <int dim>
  class MeshGeometry
  {
  public:
    struct Cell
    {
      /** In deal.II's order. */
      std::vector<std::uint64_t> vertices;
      dealii::types::material_id material = 0;
    };

    virtual ~MeshGeometry() = default;

    virtual std::uint64_t
    n_cells() const = 0;

    virtual std::uint64_t
    n_vertices() const = 0;

    virtual bool
    has_simplices() const = 0;

    virtual dealii::BoundingBox<dim>
    bounding_box() const = 0;

    /** Fills @p cell, whose storage the caller reuses. */
    virtual void
    get_cell(std::uint64_t number, Cell &cell) const = 0;

    virtual dealii::Point<dim>
    vertex(std::uint64_t number) const = 0;

    /** The id of a face that has a cell on one side only. */
    virtual dealii::types::boundary_id
    boundary_id(const std::vector<std::uint64_t> &face_vertices) const = 0;

    /** The pairs of cells that share a face, if the mesh has a list of them. */
    virtual const std::vector<internal::Neighbors> *
    known_neighbors() const
    {
      return nullptr;
    }
  };

  /** The corners of a cell or a face, from their numbers. */
  template <int dim>
  CellShape<dim>
  shape_of(const MeshGeometry<dim>          &mesh,
           const std::vector<std::uint64_t> &vertices)
  {
    CellShape<dim> shape;
    for (const std::uint64_t vertex : vertices)
      shape.corners.push_back(mesh.vertex(vertex));
    return shape;
  }

  /** The cells that have a marked vertex, in ascending order. */
  template <int dim>
  std::vector<std::uint64_t>
  cells_touching(const MeshGeometry<dim> &mesh,
                 const std::vector<bool> &is_marked)
  {
    typename MeshGeometry<dim>::Cell cell;
    std::vector<std::uint64_t>       cells;
    for (std::uint64_t c = 0, end = mesh.n_cells(); c < end; ++c)
      {
        mesh.get_cell(c, cell);
        if (std::any_of(cell.vertices.begin(),
                        cell.vertices.end(),
                        [&](const auto v) { return is_marked[v]; }))
          cells.push_back(c);
      }
    return cells;
  }

  /**
   * A whole mesh, with the names by which parameters refer to its boundaries
   * and materials.
   */
  template <int dim>
  class MeshSource : public MeshGeometry<dim>
  {
  public:
    virtual Names
    boundary_names() const = 0;

    virtual Names
    material_names() const = 0;
  };

  /**
   * Builds a triangulation of the cells that @p rank_of assigns to this rank,
   * with one layer of ghost cells. A cell's number becomes its coarse cell id.
   * Every rank visits all cells, but stores only one bit for each vertex
   * outside its own part. Collective.
   */
  template <int dim>
  std::unique_ptr<dealii::Triangulation<dim>>
  create_triangulation(
    const MeshGeometry<dim>                          &source,
    MPI_Comm                                          communicator,
    const std::function<unsigned int(std::uint64_t)> &rank_of);
} // namespace tessera::program
