#pragma once

#include "discretization/composite/face_patch.h"
#include "discretization/composite/surface_bulge.h"

namespace tessera::internal
{
  /**
   * One term in the expansion of a cell's degree of freedom `dof` in
   * unconstrained unknowns.
   */
  struct Term
  {
    unsigned int dof;

    /** An unconstrained unknown, or `constant` for an inhomogeneity. */
    dealii::types::global_dof_index unknown;
    double                          weight;

    /** The values of the CellModes at the unknown. */
    std::array<double, 6> modes = {};

    static constexpr auto constant = dealii::numbers::invalid_dof_index;
  };

  /**
   * A face on the boundary of a block, in a form that can be sent to other
   * ranks.
   */
  template <int dim>
  struct BoundaryFace : FacePlane<dim>
  {
    using FacePlane<dim>::FacePlane;

    /** An order that all ranks agree on. */
    std::pair<unsigned int, unsigned int>
    key() const
    {
      return {rank, number_on_rank};
    }

    /** The face as the linear mapping sees it. */
    FacePatch<dim>
    straight_patch() const
    {
      return {straight_nodes.data(), 1};
    }

    /** From the coordinates of the face's patches to the reference cell. */
    dealii::Point<dim>
    in_unit_cell(const dealii::Point<dim - 1> &coordinates) const
    {
      dealii::Point<dim> point = unit_corners[0];
      for (unsigned int d = 0; d < dim - 1; ++d)
        point += coordinates[d] * (unit_corners[d + 1] - unit_corners[0]);
      return point;
    }

    /** The inverse of in_unit_cell(). */
    dealii::Point<dim - 1>
    on_face(const dealii::Point<dim> &unit_point) const
    {
      typename FacePatch<dim>::Value frame;
      frame.position = unit_corners[0];
      for (unsigned int d = 0; d < dim - 1; ++d)
        frame.tangents[d] = unit_corners[d + 1] - unit_corners[0];
      return frame.step_towards(unit_point, frame.area_vector());
    }

    /** Whether it is a straight segment, triangle or parallelogram. */
    bool
    is_affine() const
    {
      if constexpr (dim == 3)
        if (const auto &x = this->polygon.corners;
            this->polygon.size == 4 &&
            ((x[1] - x[0]) - (x[2] - x[3])).norm() >= 1e-9 * mesh_size)
          return false;
      return patch_degree == 1;
    }

    /** The length of an edge along the face. */
    double mesh_size = 0;

    Bulge bulge;

    /** If the boxes of two faces with this margin do not meet, nor do they. */
    double reach = 0;

    std::array<dealii::Point<dim>, 1 << (dim - 1)> straight_nodes;
    std::array<dealii::Point<dim>, dim>            unit_corners;
    dealii::Point<dim>                             cell_center;

    /** These three come from the LocalLaw at the centre of the cell. */
    double normal_coefficient   = 0;
    double smallest_coefficient = 0;
    double largest_coefficient  = 0;

    dealii::types::material_id material = 0;
    dealii::types::boundary_id boundary = 0;
    unsigned int               fe_index = 0;

    /** The global number of the cell's subdomain. */
    unsigned int subdomain = 0;

    unsigned int rank           = 0;
    unsigned int number_on_rank = 0;
    unsigned int cell_on_rank   = 0;

    /** The length of BlockBoundaries::trace_terms() for this face. */
    unsigned int n_terms = 0;

    /** The degree of the face's patch, which is 1 for straight edges. */
    unsigned int patch_degree = 1;
  };
} // namespace tessera::internal
