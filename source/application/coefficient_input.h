#pragma once

#include <tessera/model/internal/mesh_source.h>

#include "grid_input.h"

namespace tessera::application
{
  template <int dim>
  struct Medium
  {
    internal::CoefficientField<dim> coefficient;

    /** If not, no rank needs to search the whole mesh for zeros. */
    bool may_vanish = false;
  };

  /** The subsection Coefficient. It may add to the @p warnings. */
  template <int dim>
  Medium<dim>
  read_medium(Parameters                      &parameters,
              const internal::MeshSource<dim> &mesh,
              const GridInput<dim>            &grids,
              std::vector<std::string>        &warnings);
} // namespace tessera::application
