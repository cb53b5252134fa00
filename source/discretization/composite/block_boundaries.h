#pragma once

#include <tessera/discretization/composite_decomposition.h>

#include "base/memory.h"
#include "discretization/assembly/cell_modes.h"
#include "discretization/composite/boundary_face.h"
#include "discretization/faces/flux_law.h"

namespace tessera::internal
{
  /**
   * The boundary faces of this rank's cells, followed by those of other ranks
   * that come near them. The field, the constraints and the options must
   * outlive it.
   */
  template <int dim>
  class BlockBoundaries
  {
  public:
    using Cell    = typename dealii::DoFHandler<dim>::active_cell_iterator;
    using Options = typename CompositeDecomposition<dim>::AdditionalData;

    /** Collective. Every rank learns one bounding box of every other. */
    BlockBoundaries(
      const Field<dim, dim>                           &field,
      const dealii::AffineConstraints<double>         &constraints,
      const FluxLaw<dim>                              &law,
      const Options                                   &options,
      const std::function<unsigned int(const Cell &)> &subdomain_of);

    /**
     * Sets the `cell_terms` of some of the `own_faces`. Most faces carry no
     * term of the bilinear form, and need none. Collective.
     */
    void
    store_cell_terms(const std::function<bool(unsigned int)> &needs_them);

    /** The terms of the shape functions that do not vanish on a face. */
    dealii::ArrayView<const Term>
    trace_terms(const unsigned int face) const
    {
      return {traces[face], faces[face].n_terms};
    }

    /** The face as the mapping sees it. */
    FacePatch<dim>
    patch(const unsigned int face) const
    {
      return faces[face].patch_degree == 1 ?
               faces[face].straight_patch() :
               FacePatch<dim>{curved_nodes[face], faces[face].patch_degree};
    }

    const dealii::FiniteElement<dim> &
    element(const unsigned int face) const
    {
      return dof_handler.get_fe(faces[face].fe_index);
    }

    const dealii::DoFHandler<dim> &dof_handler;
    const FluxLaw<dim>             law;
    const Options                 &options;
    MPI_Comm                       communicator;
    const CellModes<dim, dim>      modes;

    std::vector<BoundaryFace<dim>> faces;

    struct OwnFace
    {
      Cell         cell;
      unsigned int number;

      /** The terms of all shape functions of the cell, if they are stored. */
      dealii::ArrayView<const Term> cell_terms;
    };

    /** The locally owned faces. Those of one cell are consecutive. */
    std::vector<OwnFace> own_faces;

    /** Whether all faces with straight edges, on all ranks, are affine. */
    bool straight_faces_are_affine = true;

  private:
    using ModesByUnknown =
      std::map<dealii::types::global_dof_index, decltype(Term::modes)>;

    /** The modes at the unknowns that others are constrained to. */
    ModesByUnknown
    modes_at_masters() const;

    std::vector<Term>
    cell_terms(const Cell &cell) const;

    BoundaryFace<dim>
    describe(const Cell &cell, unsigned int face) const;

    /**
     * The nodes of the face's patch if the mapping curves it, and else none.
     * The @p record gets the degree and a wider bulge.
     */
    std::vector<dealii::Point<dim>>
    fit_patch(const Cell &cell, BoundaryFace<dim> &record) const;

    void
    import_nearby_faces();

    const dealii::AffineConstraints<double> &constraints;
    ModesByUnknown                           at_masters;

    /** For each face, its arrays in the arena. */
    Arena                                   arena;
    std::vector<const Term *>               traces;
    std::vector<const dealii::Point<dim> *> curved_nodes;
  };
} // namespace tessera::internal
