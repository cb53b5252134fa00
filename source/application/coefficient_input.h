#pragma once

#include <tessera/model/internal/coefficient_field.h>
#include <tessera/model/internal/mesh_source.h>

#include "parameters.h"

namespace tessera::application
{
  /** The subsection Coefficient. It may add to the @p warnings. */
  template <int dim>
  internal::CoefficientField<dim>
  read_coefficient(Parameters                      &parameters,
                   const internal::MeshSource<dim> &mesh,
                   std::vector<std::string>        &warnings);
} // namespace tessera::application
