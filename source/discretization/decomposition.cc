#include <tessera/base/internal/compatibility.h>
#include <tessera/base/internal/errors.h>
#include <tessera/discretization/decomposition.h>
#include <tessera/discretization/internal/cell_graph.h>
#include <tessera/discretization/internal/subdomain_assembler.h>

#include <deal.II/fe/fe.h>

namespace tessera
{
  using namespace dealii;

  namespace
  {
    /** The function 1 in the basis of each element of the collection. */
    template <int dim>
    std::vector<std::vector<double>>
    constant_modes(const DoFHandler<dim> &dof_handler)
    {
      if (dof_handler.get_fe_collection().size() == 0)
        internal::reject(
          "The DoFHandler has no unknowns. Call its distribute_dofs() first.");

      std::vector<std::vector<double>> modes;
      for (const FiniteElement<dim> &fe : dof_handler.get_fe_collection())
        {
          if (fe.n_components() != 1 || fe.n_dofs_per_vertex() == 0)
            internal::reject("Decomposition needs a scalar continuous element, "
                             "such as FE_Q or FE_SimplexP, and ",
                             fe.get_name(),
                             " is none.");
          auto &mode = modes.emplace_back(fe.n_dofs_per_cell(), 1.);
          if (!fe.reference_cell().is_hyper_cube())
            continue;
          const Table<2, bool> is_one = fe.get_constant_modes().first;
          for (unsigned int i = 0; i < mode.size(); ++i)
            mode[i] = is_one(0, i) ? 1 : 0;
        }
      return modes;
    }
  } // namespace


  template <int dim>
  Decomposition<dim>::Decomposition(
    const DoFHandler<dim>           &dof_handler,
    const AffineConstraints<double> &constraints,
    const Partitioner<dim>          &partitioner)
    : constraints(constraints)
  {
    const auto                modes         = constant_modes(dof_handler);
    const Triangulation<dim> &triangulation = dof_handler.get_triangulation();
    subdomain_of_cell                       = internal::connected_pieces(
      triangulation,
      partitioner.partition(triangulation,
                            dof_handler.get_fe_collection().max_degree()));

    // Levels and indices are a quarter of the size of iterators.
    std::vector<std::vector<std::pair<int, int>>> cells;
    number_in_subdomain.resize(subdomain_of_cell.size());
    for (const auto &cell : triangulation.active_cell_iterators())
      if (const unsigned int s = subdomain_of_cell[cell->active_cell_index()];
          s != numbers::invalid_unsigned_int)
        {
          cells.resize(std::max<std::size_t>(cells.size(), s + 1));
          number_in_subdomain[cell->active_cell_index()] = cells[s].size();
          cells[s].emplace_back(cell->level(), cell->index());
        }

    assembler = std::make_unique<internal::SubdomainAssembler>(
      internal::communicator_of(triangulation),
      dof_handler.locally_owned_dofs(),
      constraints,
      dim,
      cells.size(),
      [&](const unsigned int s, const auto &visit) {
        std::vector<types::global_dof_index> unknowns;
        for (const auto &[level, index] : cells[s])
          {
            const Cell  cell(&triangulation, level, index, &dof_handler);
            const auto &mode = modes[cell->active_fe_index()];
            unknowns.resize(mode.size());
            cell->get_dof_indices(unknowns);
            visit(unknowns, mode);
          }
      });
  }


  template <int dim>
  Decomposition<dim>::~Decomposition() = default;


  template <int dim>
  const std::shared_ptr<const SubdomainLayout> &
  Decomposition<dim>::layout() const
  {
    return assembler->layout();
  }


  template <int dim>
  unsigned int
  Decomposition<dim>::checked_index(const Cell &cell) const
  {
    const unsigned int index = cell->active_cell_index();
    if (index >= subdomain_of_cell.size() ||
        subdomain_of_cell[index] == numbers::invalid_unsigned_int)
      internal::reject(
        "The decomposition does not know this cell. Pass locally owned cells "
        "only, and make a new decomposition after the mesh has changed.");
    return index;
  }


  template <int dim>
  unsigned int
  Decomposition<dim>::subdomain_of(const Cell &cell) const
  {
    return layout()->first_subdomain() + subdomain_of_cell[checked_index(cell)];
  }


  template <int dim>
  void
  Decomposition<dim>::distribute_local_to_global(
    const Cell               &cell,
    const FullMatrix<double> &cell_matrix,
    SubassembledMatrix       &matrix) const
  {
    const unsigned int index = checked_index(cell);
    cell_unknowns.resize(cell->get_fe().n_dofs_per_cell());
    cell->get_dof_indices(cell_unknowns);
    assembler->add({subdomain_of_cell[index], number_in_subdomain[index]},
                   cell_unknowns,
                   cell_matrix,
                   matrix);
  }


  template <int dim>
  void
  Decomposition<dim>::set_coefficient(const Cell         &cell,
                                      const double        coefficient,
                                      SubassembledMatrix &matrix) const
  {
    const unsigned int index = checked_index(cell);
    assembler->raise_coefficient({subdomain_of_cell[index],
                                  number_in_subdomain[index]},
                                 coefficient,
                                 matrix);
  }


  template class Decomposition<2>;
  template class Decomposition<3>;
} // namespace tessera
