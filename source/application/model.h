#pragma once

#include <tessera/discretization/internal/discrete_problem.h>
#include <tessera/discretization/internal/mesh_partition.h>
#include <tessera/model/internal/active_mesh.h>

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
    /** With a @p drop_direction, the problem is a pressure drop along it. */
    explicit Model(Parameters                 &parameters,
                   std::optional<unsigned int> drop_direction = std::nullopt);

    /** The cells that are solved on. */
    const internal::MeshSource<dim> &
    mesh() const
    {
      return active_mesh ? *active_mesh : *whole_mesh;
    }

    std::vector<std::string>                         warnings;
    std::unique_ptr<const internal::MeshSource<dim>> whole_mesh;

    /** Whether blocks may touch without sharing faces. */
    bool has_contacts = false;

    /** Null if all cells are active. */
    std::unique_ptr<const internal::ActiveMesh<dim>>     active_mesh;
    internal::MeshPartition<dim>                         partition;
    std::unique_ptr<const dealii::Triangulation<dim>>    triangulation;
    std::unique_ptr<const internal::DiffusionSpace<dim>> space;
    std::unique_ptr<internal::DiscreteProblem<dim>>      discrete;
  };
} // namespace tessera::application
