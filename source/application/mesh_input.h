#pragma once

// The subsections Mesh and Subdomains.

#include <tessera/discretization/internal/mesh_partition.h>

#include "parameters.h"

namespace tessera::application
{
  template <int dim>
  std::unique_ptr<const internal::MeshSource<dim>>
  read_mesh(Parameters &parameters);

  template <int dim>
  internal::MeshPartition<dim>
  read_partition(Parameters &parameters, const internal::MeshSource<dim> &mesh);
} // namespace tessera::application
