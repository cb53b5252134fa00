#pragma once

#include "program/input/boundary_patches.h"
#include "program/input/coefficient_input.h"
#include "program/input/parameters.h"
#include "program/model/active_mesh.h"
#include "program/model/mesh_partition.h"
#include "program/problems/composite_problem.h"
#include "program/problems/discrete_problem.h"

namespace tessera::program
{
  /**
   * The mesh, partition, finite element space and discretization that the
   * parameters describe, distributed over MPI_COMM_WORLD. Invalid input throws
   * on all ranks.
   */
  template <int dim>
  struct Model
  {
    /** With a @p drop_direction, the problem is a pressure drop along it. */
    explicit Model(Parameters                 &parameters,
                   std::optional<unsigned int> drop_direction = std::nullopt);

    /**
     * Replaces the source and the boundary data without reading any file again.
     * The triangulation is kept unless the set of isolated cells changes.
     */
    void
    pose_problem(const Parameters           &parameters,
                 std::optional<unsigned int> drop_direction);

    /** The mesh without inactive and isolated cells. */
    const MeshSource<dim> &
    mesh() const
    {
      return active_mesh ? *active_mesh : *whole_mesh;
    }

    std::vector<std::string>               warnings;
    std::unique_ptr<const MeshSource<dim>> whole_mesh;

    /** Whether blocks may touch without sharing faces. */
    bool has_contacts = false;

    /** Null if all cells are active. */
    std::unique_ptr<const ActiveMesh<dim>>            active_mesh;
    MeshPartition<dim>                                partition;
    std::unique_ptr<const dealii::Triangulation<dim>> triangulation;
    std::unique_ptr<const DiffusionSpace<dim>>        space;
    std::unique_ptr<DiscreteProblem<dim>>             discrete;

    /** The time spent on `partition` that has not been reported yet. */
    double partition_seconds = 0;

  private:
    std::optional<CompositeOptions<dim>> composite;
    std::optional<BoundaryPatches<dim>>  patches;
    Medium<dim>                          medium;

    /** The partition of the whole mesh, inactive cells included. */
    MeshPartition<dim> whole_partition;
  };
} // namespace tessera::program
