#pragma once

#include "discretization/partition/lattice.h"
#include "program/model/grading.h"
#include "program/model/mesh_source.h"

namespace tessera::program
{
  /**
   * A structured mesh. Each box of a lattice is a cell, or is cut into
   * simplices around the diagonal from its lowest corner to its highest. The
   * boundary ids are the side numbers. Cells are computed on demand.
   */
  template <int dim>
  class BoxMesh : public MeshSource<dim>
  {
  public:
    BoxMesh(const internal::Lattice<dim> &boxes,
            bool                          simplices,
            const Grading<dim>           &grading = {});

    const internal::Lattice<dim> &
    lattice() const
    {
      return boxes;
    }

    /** The centre of the lattice box that contains a cell, before grading. */
    dealii::Point<dim>
    box_center(std::uint64_t cell) const;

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

  private:
    internal::Lattice<dim> boxes;
    internal::Lattice<dim> corners;

    /** The graded coordinates of the planes of vertices. */
    std::array<std::vector<double>, dim> planes;

    /** The number of each corner of a box, less that of its first. */
    std::array<std::uint64_t, 1 << dim> corner_offsets = {};

    /**
     * The cells of one box, as lists of its corners. Bit d of a corner's number
     * is set if it lies at the upper end of direction d.
     */
    std::vector<std::vector<unsigned int>> cells_of_box;
  };
} // namespace tessera::program
