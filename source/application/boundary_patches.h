#pragma once

#include <tessera/model/internal/expression.h>
#include <tessera/model/internal/mesh_source.h>

#include "parameters.h"

namespace tessera::application
{
  /** Mesh/Patches: parts of the boundary that formulas choose and name. */
  template <int dim>
  class BoundaryPatches
  {
  public:
    /** The parameters must outlive the object. */
    BoundaryPatches(const Parameters                &parameters,
                    const internal::MeshSource<dim> &mesh);

    /** The id that a face with this id and centre will get. */
    dealii::types::boundary_id
    new_id(dealii::types::boundary_id id,
           const dealii::Point<dim>  &center) const;

    /** Gives the faces their new ids. Collective. */
    void
    mark(dealii::Triangulation<dim> &triangulation,
         MPI_Comm                    communicator) const;

    /** Those of the mesh, and those of the patches. */
    internal::Names boundary_names;

  private:
    struct Patch
    {
      std::string                                      name;
      std::shared_ptr<const internal::Expression<dim>> formula;

      /** To be raised by the side that a face lies on. */
      dealii::types::boundary_id first_id;
    };

    const Parameters  &parameters;
    std::vector<Patch> patches;
  };
} // namespace tessera::application
