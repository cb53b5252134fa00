#include <tessera/discretization/coarse_mesh.h>
#include <tessera/discretization/internal/cell_integrator.h>
#include <tessera/discretization/internal/cell_loop.h>
#include <tessera/discretization/internal/discrete_problem.h>

namespace tessera::internal
{
  template <int dim>
  void
  DiscreteProblem<dim>::assemble_mass(SubassembledMatrix &matrix) const
  {
    for_each_owned_cell<CellIntegrator<dim>, dealii::FullMatrix<double>>(
      space,
      std::mem_fn(&CellIntegrator<dim>::integrate_mass),
      [&](const Cell &cell, const dealii::FullMatrix<double> &mass) {
        get_decomposition().distribute_local_to_global(cell, mass, matrix);
      });
    matrix.compress(dealii::VectorOperation::add);
  }

  template <int dim>
  CoarseFunctions
  DiscreteProblem<dim>::linear_functions() const
  {
    return linear_coarse_functions(get_decomposition());
  }

  template class DiscreteProblem<2>;
  template class DiscreteProblem<3>;
} // namespace tessera::internal
