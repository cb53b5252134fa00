#pragma once

#include <tessera/model/internal/diffusion_problem.h>
#include <tessera/model/internal/mesh_source.h>

#include "parameters.h"

namespace tessera::application
{
  /** The subsection Problem. The coefficient is left empty. */
  template <int dim>
  internal::DiffusionProblem<dim>
  read_problem(const Parameters                &parameters,
               const internal::MeshSource<dim> &mesh,
               const internal::Names           &boundary_names,
               std::optional<unsigned int>      drop_direction);
} // namespace tessera::application
