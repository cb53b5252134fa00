#pragma once

// The subsections Mesh and Subdomains.

#include <tessera/discretization/internal/mesh_partition.h>

#include "grid_input.h"

namespace tessera::application
{
  template <int dim>
  std::unique_ptr<const internal::MeshSource<dim>>
  read_mesh(Parameters               &parameters,
            const GridInput<dim>     &grids,
            const SizeLimit          &limit,
            std::vector<std::string> &warnings);

  template <int dim>
  internal::MeshPartition<dim>
  read_partition(Parameters &parameters, const internal::MeshSource<dim> &mesh);
} // namespace tessera::application
