#include "model.h"

#include <tessera/discretization/composite/internal/composite_problem.h>
#include <tessera/discretization/interior_penalty/internal/interior_penalty_problem.h>
#include <tessera/discretization/internal/conforming_problem.h>

#include "boundary_patches.h"
#include "coefficient_input.h"
#include "mesh_input.h"
#include "problem_input.h"

namespace tessera::application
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

    /** Nothing for the other discretizations. */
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
          const std::size_t n_blocks = composite->blocks().size() > 1 ?
                                         composite->blocks().size() :
                                         MeshPartition<dim>::of_whole_mesh(
                                           mesh, Partitioner<dim>::blocks(), 1)
                                           .n_parts;
          if (n_blocks > 1)
            parameters.reject("Discretization/Type",
                              "The mesh has ",
                              n_blocks,
                              " blocks that share no faces. Set it to "
                              "'composite DG', or merge the blocks.");
        }
      return std::nullopt;
    }
  } // namespace


  template <int dim>
  Model<dim>::Model(Parameters &parameters)
  {
    DiffusionProblem<dim>                problem;
    std::optional<CompositeOptions<dim>> composite;
    std::optional<BoundaryPatches<dim>>  patches;
    fail_together(MPI_COMM_WORLD, [&] {
      mesh      = read_mesh<dim>(parameters);
      composite = read_composite_options(parameters, *mesh);
      patches.emplace(parameters, *mesh);
      problem = read_problem(parameters, *mesh, patches->boundary_names);
      problem.coefficient = read_coefficient(parameters, *mesh, warnings);
      partition           = read_partition(parameters, *mesh);
    });

    auto own_cells = partition.distribute(*mesh, MPI_COMM_WORLD);
    patches->mark(*own_cells, MPI_COMM_WORLD);
    triangulation = std::move(own_cells);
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
} // namespace tessera::application
