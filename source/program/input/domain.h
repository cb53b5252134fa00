#pragma once

#include "program/input/boundary_patches.h"
#include "program/input/coefficient_input.h"
#include "program/input/discretization_input.h"
#include "program/model/active_mesh.h"
#include "program/model/flow_regions.h"
#include "program/model/mesh_partition.h"
#include "program/model/sample_box.h"
#include "program/problems/model.h"

namespace tessera::program
{
  /** How an effective coefficient relates to the exact one. */
  enum class Bound
  {
    lower,
    upper,
    none
  };

  /** A problem on a Domain. The model is null if no cell is left. */
  template <int dim>
  struct PosedProblem
  {
    DiffusionProblem<dim> problem;
    CellCounts            counts;

    /** Whether a path leads along the drop, if the problem is one. */
    bool                        has_path = true;
    std::unique_ptr<Model<dim>> model    = nullptr;
  };

  /**
   * The mesh, the coefficient and the partition that the parameters describe.
   * It reads the input once, and then poses any number of problems, one at a
   * time. The parameters must outlive it. Invalid input throws on all ranks of
   * MPI_COMM_WORLD.
   */
  template <int dim>
  class Domain
  {
  public:
    /** Collective. Resolves an automatic Discretization/Type. */
    explicit Domain(Parameters &parameters, bool is_periodic = false);

    Domain(const Domain &) = delete;

    Domain &
    operator=(const Domain &) = delete;

    /**
     * Discretizes the given @p drop, or else the problem of the parameters.
     * The result of the previous call must have been destroyed. The
     * triangulation is kept as long as its cells stay the same. Collective.
     */
    PosedProblem<dim>
    pose(Discretization type, const std::optional<PressureDrop> &drop);

    Bound
    bound_of(Discretization type) const;

    /** Whether both sides of the box across a @p direction have faces. */
    bool
    has_sides(unsigned int direction) const;

    /** The number of parts of the mesh that share no faces. */
    std::size_t
    n_blocks() const
    {
      return features.n_blocks;
    }

    /** Whether it is a corner-point grid that is no tensor grid. */
    bool
    has_warped_layers() const;

    /** Means over the box, inactive cells included. */
    struct Means
    {
      /** The fraction of the volume that is active. */
      double                 porosity = 0;
      dealii::Tensor<1, dim> coefficient;
    };

    Means
    means();

    const Parameters        &parameters;
    std::vector<std::string> warnings;
    Discretization           discretization = Discretization::conforming;
    dealii::BoundingBox<dim> bounding_box;
    SampleBox<dim>           box;

    /** The time spent on partitions that has not been reported yet. */
    double partition_seconds = 0;

  private:
    /** Whether cells may touch without sharing a face. */
    bool
    may_have_contacts() const;

    /** Where the coefficient vanishes, which is found when first needed. */
    const CoefficientZeros &
    zeros();

    /** The faces of the active cells, which are found when first needed. */
    const PolyhedralMesh<dim> &
    polyhedra();

    std::unique_ptr<Model<dim>>
    lagrange_model(Discretization                         type,
                   const DiffusionProblem<dim>           &problem,
                   const std::optional<FlowRegions<dim>> &regions);

    /** Builds the triangulation of the regions' cells, unless it exists. */
    void
    triangulate(const std::optional<FlowRegions<dim>> &regions);

    const bool is_periodic;

    /** For a corner-point grid, `mesh` is its index box. */
    std::shared_ptr<const CornerPointGrid>     corner_points;
    std::unique_ptr<const MeshSource<dim>>     mesh;
    std::optional<BoundaryPatches<dim>>        patches;
    Medium<dim>                                medium;
    std::optional<CoefficientZeros>            found_zeros;
    MeshFeatures                               features;
    std::optional<CompositeOptions<dim>>       composite;
    std::optional<double>                      penalty;
    std::unique_ptr<const PolyhedralMesh<dim>> face_graph;
    bool                                       has_raised_zeros = false;

    /** The partition of the whole mesh, inactive cells included. */
    MeshPartition<dim> whole_partition;

    /** The triangulation's cells in `face_graph`; empty if it has them all. */
    std::vector<unsigned int>                         triangulated_cells;
    MeshPartition<dim>                                partition;
    std::unique_ptr<const dealii::Triangulation<dim>> triangulation;
  };
} // namespace tessera::program
