#pragma once

// The subsections Mesh and Subdomains.

#include "program/input/grid_input.h"
#include "program/model/mesh_partition.h"

namespace tessera::program
{
  template <int dim>
  std::unique_ptr<const MeshSource<dim>>
  read_mesh(Parameters               &parameters,
            const GridInput<dim>     &grids,
            const SizeLimit          &limit,
            std::vector<std::string> &warnings);

  template <int dim>
  MeshPartition<dim>
  read_partition(Parameters            &parameters,
                 const MeshSource<dim> &mesh,
                 bool                   may_have_inactive_cells);
} // namespace tessera::program
