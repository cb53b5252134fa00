#include "problem.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/grid/tria_description.h>

#include "base/hash.h"
#include "discretization/partition/cell_graph.h"
#include "program/input/domain.h"
#include "program/problems/lagrange_model.h"
#include "substructuring/matrix/regularized_matrix.h"

namespace tessera::benchmark
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    class ProgramProblem : public MeshProblem<dim>
    {
    public:
      explicit ProgramProblem(program::Parameters &parameters)
        : is_automatic(parameters.is_default("Subdomains/Count"))
        , domain(parameters)
        , posed(domain.pose(domain.discretization, std::nullopt))
        , model(dynamic_cast<program::LagrangeModel<dim> &>(*posed.model))
      {
        this->degree = parameters.number("Discretization/Degree");
        if (!is_automatic)
          this->partitioner = model.partitioner;
      }

      void
      assemble() override
      {
        this->matrix.emplace(model.discrete->decompose(this->partitioner));
        this->matrix->initialize_dof_vector(this->rhs);
        model.discrete->assemble(*this->matrix, this->rhs);
      }

    private:
      const Decomposition<dim> &
      decomposition() const override
      {
        return model.discrete->get_decomposition();
      }

      bool                         is_automatic;
      program::Domain<dim>         domain;
      program::PosedProblem<dim>   posed;
      program::LagrangeModel<dim> &model;
    };
  } // namespace


  std::unique_ptr<Solver>
  Problem::create_multigrid() const
  {
    internal::reject("Multigrid needs a case with a refined mesh.");
  }


  std::vector<std::vector<double>>
  Problem::rigid_body_modes() const
  {
    if (n_components == 1)
      return {};
    return internal::global_modes(*matrix->layout());
  }


  template <int dim>
  std::shared_ptr<void>
  MeshProblem<dim>::decompose_again() const
  {
    return std::make_shared<Decomposition<dim>>(
      decomposition().get_dof_handler(),
      decomposition().get_constraints(),
      partitioner);
  }


  template <int dim>
  std::optional<double>
  MeshProblem<dim>::time_bare_mesh() const
  {
    const DoFHandler<dim> &original = decomposition().get_dof_handler();
    if (original.get_triangulation().n_global_levels() > 1 ||
        Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) > 1)
      return std::nullopt;
    std::vector<CellData<dim>> cells;
    for (const auto &cell : original.active_cell_iterators())
      {
        CellData<dim> &copy = cells.emplace_back(cell->n_vertices());
        for (const unsigned int v : cell->vertex_indices())
          copy.vertices[v] = cell->vertex_index(v);
      }

    const double       start = MPI_Wtime();
    Triangulation<dim> triangulation;
    triangulation.create_triangulation(
      original.get_triangulation().get_vertices(), cells, {});
    DoFHandler<dim> dof_handler(triangulation);
    dof_handler.distribute_dofs(original.get_fe());
    return MPI_Wtime() - start;
  }


  template <int dim>
  Solver::Vector
  MeshProblem<dim>::wave_load(const unsigned int number) const
  {
    const DoFHandler<dim> &dof_handler = decomposition().get_dof_handler();
    const BoundingBox<dim> box =
      internal::global_bounding_box(dof_handler.get_triangulation());
    Tensor<1, dim> wave;
    for (unsigned int d = 0; d < dim; ++d)
      wave[d] =
        20 * internal::uniform(internal::hash(number, d)) / box.side_length(d);

    Solver::Vector    load = rhs;
    std::vector<bool> is_done(dof_handler.get_triangulation().n_vertices());
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        for (const unsigned int v : cell->vertex_indices())
          if (!is_done[cell->vertex_index(v)])
            {
              is_done[cell->vertex_index(v)] = true;
              if (const auto i = cell->vertex_dof_index(v, 0);
                  load.in_local_range(i))
                load(i) *= std::cos(wave * cell->vertex(v));
            }
    return load;
  }


  template <int dim>
  std::vector<double>
  MeshProblem<dim>::fingerprint(const Solver::Vector &solution) const
  {
    const DoFHandler<dim> &dof_handler = decomposition().get_dof_handler();
    std::vector<double>    projections(16);
    std::vector<types::global_dof_index> unknowns(
      dof_handler.get_fe().n_dofs_per_cell());
    solution.update_ghost_values();
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          cell->get_dof_indices(unknowns);
          std::uint64_t key = 0;
          for (const unsigned int word : cell->id().template to_binary<dim>())
            key = internal::hash(key, word);
          for (unsigned int p = 0; p < projections.size(); ++p)
            projections[p] += solution(unknowns[0]) *
                              (internal::uniform(internal::hash(p, key)) - 0.5);
        }
    Utilities::MPI::sum(projections, MPI_COMM_WORLD, projections);
    return projections;
  }


  std::unique_ptr<Problem>
  create_problem(const std::vector<std::string> &settings)
  {
    program::Parameters parameters;
    for (const std::string &setting : settings)
      parameters.assign(setting);
    if (parameters.text("Dimension") == "2")
      return std::make_unique<ProgramProblem<2>>(parameters);
    return std::make_unique<ProgramProblem<3>>(parameters);
  }

  template class MeshProblem<3>;
} // namespace tessera::benchmark
