#include <tessera/base/internal/compatibility.h>
#include <tessera/base/internal/errors.h>
#include <tessera/discretization/internal/diffusion_space.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>

namespace tessera::internal
{
  using namespace dealii;

  template <int dim>
  DiffusionSpace<dim>::DiffusionSpace(const Triangulation<dim> &triangulation,
                                      const DiffusionProblem<dim> &problem,
                                      const unsigned int           degree)
    : communicator(communicator_of(triangulation))
    , problem(problem)
    , mapping(triangulation.get_reference_cells()[0]
                .template get_default_linear_mapping<dim, dim>())
    , dof_handler(triangulation)
    , coefficients(triangulation.n_active_cells())
  {
    fail_together(communicator, [&] {
      for (const auto &cell : triangulation.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            const auto k =
              problem.coefficient(cell->center(), cell->material_id());
            for (unsigned int d = 0; d < dim; ++d)
              if (!(k[d] > 0 && std::isfinite(k[d])))
                reject("Coefficient: it is ",
                       k[d],
                       " on the cell at (",
                       cell->center(),
                       "). It must be positive and finite.");
            coefficients[cell->active_cell_index()] = k;
          }
    });

    if (!triangulation.all_reference_cells_are_hyper_cube())
      dof_handler.distribute_dofs(FE_SimplexP<dim>(degree));
    else
      dof_handler.distribute_dofs(FE_Q<dim>(degree));
  }


  template struct DiffusionSpace<2>;
  template struct DiffusionSpace<3>;
} // namespace tessera::internal
