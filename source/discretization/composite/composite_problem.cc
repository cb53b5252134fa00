#include <tessera/discretization/composite/internal/composite_problem.h>
#include <tessera/discretization/composite_decomposition.h>
#include <tessera/discretization/internal/cell_integrator.h>
#include <tessera/discretization/internal/cell_loop.h>

namespace tessera::internal
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    class CompositeProblem : public DiscreteProblem<dim>
    {
    public:
      using Cell = typename DiscreteProblem<dim>::Cell;

      CompositeProblem(const DiffusionSpace<dim>   &space,
                       const CompositeOptions<dim> &options)
        : DiscreteProblem<dim>(space)
      {
        no_constraints.close();
        data.penalty      = options.penalty;
        data.master_side  = options.master_side;
        data.smallest_gap = options.smallest_gap;
        for (const auto &[id, values] : space.problem.dirichlet)
          data.dirichlet[id] = values.get();
        for (const auto &[id, values] : space.problem.neumann)
          data.neumann[id] = values.get();
      }

      std::shared_ptr<const SubdomainLayout>
      decompose(const Partitioner<dim> &partitioner) override
      {
        const auto coefficient = [this](const Cell &cell, const Point<dim> &) {
          Tensor<2, dim> k;
          for (unsigned int d = 0; d < dim; ++d)
            k[d][d] = space.coefficients[cell->active_cell_index()][d];
          return k;
        };
        data.partitioner = partitioner;
        decomposition    = std::make_unique<CompositeDecomposition<dim>>(
          space.dof_handler, no_constraints, coefficient, data);
        return decomposition->layout();
      }

      void
      assemble(SubassembledMatrix &matrix,
               DistributedVector  &rhs) const override
      {
        for_each_cell([&](const Cell &cell, const CellSystem &system) {
          decomposition->distribute_local_to_global(
            cell, system.matrix, system.rhs, matrix, rhs);
        });
        decomposition->add_face_terms(matrix, rhs);
        matrix.compress(VectorOperation::add);
        rhs.compress(VectorOperation::add);
      }

      void
      assemble_broken_energy(SubassembledMatrix &matrix) const override
      {
        for_each_cell([&](const Cell &cell, const CellSystem &system) {
          decomposition->distribute_local_to_global(
            cell, system.matrix, matrix);
        });
        decomposition->add_penalty_terms(matrix);
        matrix.compress(VectorOperation::add);
      }

      std::optional<FaceDiagnosis>
      diagnosis() const override
      {
        FaceDiagnosis result = {decomposition->interface_condition(),
                                decomposition->safe_penalty(),
                                {}};
        for (const auto &[id, name] : space.problem.boundary_names)
          if (decomposition->has_effect(id))
            result.exposed_boundaries.insert(name);
        return result;
      }

      void
      distribute(DistributedVector &solution) const override
      {
        solution.update_ghost_values();
      }

      FaceIntegrals
      face_integrals(const DistributedVector &solution) const override
      {
        const auto integrals = decomposition->face_integrals(solution);
        return {integrals.energy, integrals.outflow};
      }

      const Decomposition<dim> &
      get_decomposition() const override
      {
        return *decomposition;
      }

    private:
      void
      for_each_cell(
        const std::function<void(const Cell &, const CellSystem &)> &use) const
      {
        for_each_owned_cell<CellIntegrator<dim>, CellSystem>(
          space, std::mem_fn(&CellIntegrator<dim>::integrate_volume), use);
      }

      using DiscreteProblem<dim>::space;

      AffineConstraints<double>                            no_constraints;
      typename CompositeDecomposition<dim>::AdditionalData data;
      std::unique_ptr<CompositeDecomposition<dim>>         decomposition;
    };
  } // namespace


  template <int dim>
  std::unique_ptr<DiscreteProblem<dim>>
  make_composite_problem(const DiffusionSpace<dim>   &space,
                         const CompositeOptions<dim> &options)
  {
    return std::make_unique<CompositeProblem<dim>>(space, options);
  }


  template std::unique_ptr<DiscreteProblem<2>>
  make_composite_problem(const DiffusionSpace<2> &,
                         const CompositeOptions<2> &);
  template std::unique_ptr<DiscreteProblem<3>>
  make_composite_problem(const DiffusionSpace<3> &,
                         const CompositeOptions<3> &);
} // namespace tessera::internal
