#pragma once

#include <deal.II/base/array_view.h>

#include <boost/container/small_vector.hpp>

#include "program/model/mesh_source.h"

namespace tessera::program
{
  /**
   * The cells of a mesh that FlowRegions keeps.
   * Flow passes through faces only: where active cells touch in just a corner,
   * each side gets its own copy of the vertex. Faces towards the
   * other cells get an unnamed boundary id, so they are no-flow boundaries.
   *
   * Every rank holds a few integers for each cell of the whole mesh, which must
   * outlive the object.
   */
  template <int dim>
  class ActiveMesh : public MeshSource<dim>
  {
  public:
    /** The numbers of the kept @p cells must ascend. */
    ActiveMesh(const MeshSource<dim> &whole, std::vector<std::uint64_t> cells);

    std::uint64_t
    n_cells() const override;

    std::uint64_t
    n_vertices() const override;

    bool
    has_simplices() const override;

    dealii::BoundingBox<dim>
    bounding_box() const override;

    void
    get_cell(std::uint64_t                   number,
             typename MeshSource<dim>::Cell &cell) const override;

    dealii::Point<dim>
    vertex(std::uint64_t number) const override;

    dealii::types::boundary_id
    boundary_id(const std::vector<std::uint64_t> &face_vertices) const override;

    Names
    boundary_names() const override;

    Names
    material_names() const override;

    /** The number that each cell has in the whole mesh. */
    std::vector<std::uint64_t> originals;

  private:
    using Indices = std::vector<std::uint64_t>;

    /** Few cells meet at a vertex, so most such lists need no allocation. */
    using FewCells = boost::container::small_vector<std::uint64_t, 32>;

    void
    list_cells_at_vertices();

    /**
     * The cells of the whole mesh that contain all of @p vertices, which must
     * belong to kept cells.
     */
    FewCells
    cells_at(dealii::ArrayView<const std::uint64_t> vertices) const;

    /**
     * Groups the kept cells at a vertex by their connections through faces.
     * Each group but the first gets a copy of the vertex.
     */
    void
    split_vertex(std::uint64_t vertex, const std::vector<bool> &is_kept);

    std::uint64_t
    original_vertex(std::uint64_t number) const;

    const MeshSource<dim> &whole;
    Indices                first_at_vertex;
    Indices                cells_at_vertices;

    /** Work space of split_vertex(). */
    std::vector<typename MeshSource<dim>::Cell> shapes;

    /**
     * The original of each vertex copy, and the number of the copy that
     * replaces an original in a cell, keyed by (cell, original).
     */
    Indices copied_vertices;
    std::map<std::pair<std::uint64_t, std::uint64_t>, std::uint64_t> copies;
  };
} // namespace tessera::program
