#include <tessera/discretization/internal/ghost_exchange.h>

#include <deal.II/grid/grid_tools.h>

namespace tessera::internal
{
  using namespace dealii;

  template <int dim>
  void
  copy_to_ghost_cells(const Triangulation<dim>         &triangulation,
                      std::vector<std::vector<double>> &by_cell)
  {
    if (Utilities::MPI::n_mpi_processes(communicator_of(triangulation)) > 1)
      GridTools::exchange_cell_data_to_ghosts<std::vector<double>,
                                              Triangulation<dim>>(
        triangulation,
        [&](const auto &cell) { return by_cell[cell->active_cell_index()]; },
        [&](const auto &cell, const std::vector<double> &data) {
          by_cell[cell->active_cell_index()] = data;
        });
  }

  template void
  copy_to_ghost_cells(const Triangulation<2> &,
                      std::vector<std::vector<double>> &);
  template void
  copy_to_ghost_cells(const Triangulation<3> &,
                      std::vector<std::vector<double>> &);
} // namespace tessera::internal
