#pragma once

#include <tessera/discretization/internal/discrete_problem.h>
#include <tessera/discretization/internal/mesh_partition.h>

#include "parameters.h"

namespace tessera::application
{
  /**
   * Everything that the parameters say about what is solved, on all ranks of
   * MPI_COMM_WORLD, up to the unknowns. Bad input throws on all of them.
   */
  template <int dim>
  struct Model
  {
    explicit Model(Parameters &parameters);

    std::vector<std::string>                             warnings;
    std::unique_ptr<const internal::MeshSource<dim>>     mesh;
    internal::MeshPartition<dim>                         partition;
    std::unique_ptr<const dealii::Triangulation<dim>>    triangulation;
    std::unique_ptr<const internal::DiffusionSpace<dim>> space;
    std::unique_ptr<internal::DiscreteProblem<dim>>      discrete;
  };
} // namespace tessera::application
