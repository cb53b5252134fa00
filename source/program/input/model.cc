#include "program/input/model.h"

#include "program/input/boundary_patches.h"
#include "program/input/coefficient_input.h"
#include "program/input/mesh_input.h"
#include "program/input/problem_input.h"
#include "program/problems/composite_problem.h"
#include "program/problems/conforming_problem.h"
#include "program/problems/interior_penalty_problem.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    template <int dim>
    MasterRule<dim>
    read_master_rule(const Parameters &parameters, const MeshSource<dim> &mesh)
    {
      const std::string path = "Solver/Master side";
      if (parameters.text(path) == "automatic")
        return stiffer_side_is_master<dim>;

      const unsigned int colour = parameters.find_name(
        path, parameters.text(path), mesh.material_names())[0];
      const bool prefers_coarser = parameters.text(path) == "black";
      return
        [=](const ContactSide<dim> &first, const ContactSide<dim> &second) {
          if ((first.material == colour) != (second.material == colour))
            return first.material == colour;
          return coarser_side_is_master(first, second) == prefers_coarser;
        };
    }

    /**
     * Returns the options of composite DG. For other discretizations, checks
     * that the mesh is a single block and returns nothing.
     */
    template <int dim>
    std::optional<CompositeOptions<dim>>
    read_composite_options(const Parameters      &parameters,
                           const MeshSource<dim> &mesh)
    {
      if (parameters.text("Discretization/Type") == "composite DG")
        return {{parameters.positive_or_automatic("Discretization/Penalty"),
                 read_master_rule(parameters, mesh),
                 parameters.number("Discretization/Smallest gap")}};
      if (const auto *composite = dynamic_cast<const BlockMesh<dim> *>(&mesh))
        {
          // One file can hold several blocks.
          const std::size_t n_blocks =
            composite->blocks().size() > 1 ?
              composite->blocks().size() :
              MeshPartition<dim>::blocks(mesh).in_pieces(mesh).n_parts;
          if (n_blocks > 1)
            parameters.reject("Discretization/Type",
                              "The mesh has ",
                              n_blocks,
                              " blocks that share no faces. Set it to "
                              "'composite DG', or merge the blocks.");
        }
      return std::nullopt;
    }

    template <int dim>
    std::unique_ptr<const ActiveMesh<dim>>
    find_active_cells(const MeshSource<dim>       &mesh,
                      const DiffusionProblem<dim> &problem,
                      const BoundaryPatches<dim>  &patches,
                      const bool                   has_contacts)
    {
      typename ActiveMesh<dim>::Anchor is_anchor;
      if (!problem.dirichlet.empty())
        is_anchor = [&](const dealii::types::boundary_id id,
                        const dealii::Point<dim>        &center) {
          // Any face of a block may touch another block.
          return has_contacts ||
                 problem.dirichlet.count(patches.new_id(id, center)) > 0;
        };

      auto active =
        ActiveMesh<dim>::create(mesh, problem.coefficient, is_anchor);
      if (active && active->n_cells() == 0)
        reject("Coefficient: no cell is left. It is 0 on ",
               active->n_inactive_cells,
               " cells, which cut the other ",
               active->n_isolated_cells,
               " off from all Dirichlet data. Make it positive at a Dirichlet "
               "boundary.");
      return active;
    }
  } // namespace


  template <int dim>
  Model<dim>::Model(Parameters                       &parameters,
                    const std::optional<unsigned int> drop_direction)
  {
    const SizeLimit limit(parameters);
    fail_together(MPI_COMM_WORLD, [&] {
      const GridInput<dim> grids(parameters, limit, warnings);
      whole_mesh   = read_mesh(parameters, grids, limit, warnings);
      composite    = read_composite_options(parameters, *whole_mesh);
      has_contacts = composite && dynamic_cast<const BlockMesh<dim> *>(
                                    whole_mesh.get()) != nullptr;
      patches.emplace(parameters, *whole_mesh);
      medium = read_medium(parameters, *whole_mesh, grids, warnings);
      const double start = MPI_Wtime();
      whole_partition =
        read_partition(parameters, *whole_mesh, medium.may_vanish);
      partition_seconds += MPI_Wtime() - start;
    });
    pose_problem(parameters, drop_direction);
  }


  template <int dim>
  void
  Model<dim>::pose_problem(const Parameters                 &parameters,
                           const std::optional<unsigned int> drop_direction)
  {
    discrete.reset();
    space.reset();

    DiffusionProblem<dim>                  problem;
    std::unique_ptr<const ActiveMesh<dim>> previous_mesh =
      std::move(active_mesh);
    fail_together(MPI_COMM_WORLD, [&] {
      problem = read_problem(
        parameters, *whole_mesh, patches->boundary_names, drop_direction);
      problem.coefficient = medium.coefficient;
      if (medium.may_vanish)
        active_mesh =
          find_active_cells(*whole_mesh, problem, *patches, has_contacts);

      const double start = MPI_Wtime();
      partition          = active_mesh ?
                             whole_partition.restricted_to(active_mesh->originals) :
                             whole_partition;
      if (active_mesh && partition.target_size)
        partition = partition.in_pieces(*active_mesh);
      partition_seconds += MPI_Wtime() - start;
    });

    const bool has_same_cells =
      previous_mesh && active_mesh ?
        previous_mesh->originals == active_mesh->originals :
        !previous_mesh && !active_mesh;
    previous_mesh.reset();
    if (!triangulation || !has_same_cells)
      {
        triangulation.reset();
        auto own_cells = partition.distribute(mesh(), MPI_COMM_WORLD);
        patches->mark(*own_cells, MPI_COMM_WORLD);
        triangulation = std::move(own_cells);
      }

    const bool is_discontinuous =
      parameters.text("Discretization/Type") == "interior penalty";
    space = std::make_unique<DiffusionSpace<dim>>(*triangulation,
                                                  problem,
                                                  parameters.number(
                                                    "Discretization/Degree"),
                                                  is_discontinuous);
    if (composite)
      discrete = make_composite_problem(*space, *composite);
    else if (is_discontinuous)
      discrete = make_interior_penalty_problem(
        *space, parameters.positive_or_automatic("Discretization/Penalty"));
    else
      discrete = make_conforming_problem(*space);
  }

  template struct Model<2>;
  template struct Model<3>;
} // namespace tessera::program
