#include <tessera/discretization/decomposition.h>

#include <deal.II/fe/fe.h>

#include "base/compatibility.h"
#include "base/errors.h"
#include "discretization/assembly/dirichlet_survey.h"
#include "discretization/assembly/subdomain_assembler.h"
#include "discretization/faces/face_elements.h"
#include "discretization/faces/face_geometry.h"
#include "discretization/partition/cell_graph.h"
#include "discretization/partition/cell_runs.h"
#include "discretization/partition/coordinate_bisection.h"
#include "discretization/partition/subdomain_size.h"

namespace tessera
{
  using namespace dealii;

  namespace
  {
    /**
     * Whether the matrix may have a null space, which that of a scalar problem
     * with Dirichlet constraints has not. Collective.
     */
    template <int dim>
    bool
    may_be_singular(const DoFHandler<dim>           &dof_handler,
                    const AffineConstraints<double> &constraints)
    {
      const auto lines = constraints.get_lines();
      const bool has_dirichlet_data =
        std::any_of(lines.begin(), lines.end(), [](const auto &line) {
          return line.entries.empty();
        });
      return Utilities::MPI::max(has_dirichlet_data ? 1 : 0,
                                 internal::communicator_of(dof_handler)) == 0 ||
             dof_handler.get_fe_collection().n_components() > 1;
    }

    /**
     * Keeps the children of a simplex in one part. The middle child of a
     * triangle may have hanging vertices only, whose values do not determine
     * those of their masters.
     */
    template <int dim>
    void
    keep_simplex_siblings_together(const Triangulation<dim>   &triangulation,
                                   std::vector<std::uint64_t> &parts)
    {
      if (triangulation.n_levels() == 1 ||
          triangulation.all_reference_cells_are_hyper_cube() ||
          !triangulation.Triangulation<dim>::has_hanging_nodes())
        return;
      for (const auto &cell : triangulation.active_cell_iterators())
        if (cell->level() > 0 && cell->is_locally_owned())
          for (const auto &sibling : cell->parent()->child_iterators())
            if (sibling->is_active() && sibling->is_locally_owned())
              parts[sibling->active_cell_index()] =
                parts[cell->active_cell_index()];
    }

    /**
     * Cells of FE_Nothing would not connect a subdomain, so they get a part of
     * their own.
     */
    template <int dim>
    void
    set_empty_cells_apart(const DoFHandler<dim>      &dof_handler,
                          std::vector<std::uint64_t> &parts)
    {
      if (dof_handler.get_fe_collection().size() > 1)
        for (const auto &cell : dof_handler.active_cell_iterators())
          if (cell->is_locally_owned() && cell->get_fe().n_dofs_per_cell() == 0)
            parts[cell->active_cell_index()] =
              std::numeric_limits<std::uint64_t>::max();
    }
  } // namespace


  template <int dim>
  Decomposition<dim>::Decomposition(
    const DoFHandler<dim>           &dof_handler,
    const AffineConstraints<double> &constraints,
    const Partitioner<dim>          &partitioner)
    : Decomposition(nullptr, dof_handler, borrow(constraints), partitioner)
  {
    create_layout({});
  }

  template <int dim>
  Decomposition<dim>::Decomposition(
    const Mapping<dim>              &mapping,
    const DoFHandler<dim>           &dof_handler,
    const AffineConstraints<double> &constraints,
    const Partitioner<dim>          &partitioner)
    : Decomposition(&mapping, dof_handler, borrow(constraints), partitioner)
  {
    create_layout({});
  }


  template <int dim>
  Decomposition<dim>::Decomposition(
    const DoFHandler<dim>            &dof_handler,
    const AffineConstraints<double> &&constraints,
    const Partitioner<dim>           &partitioner)
    : Decomposition(nullptr, dof_handler, copy_of(constraints), partitioner)
  {
    create_layout({});
  }


  template <int dim>
  Decomposition<dim>::Decomposition(
    const Mapping<dim>               &mapping,
    const DoFHandler<dim>            &dof_handler,
    const AffineConstraints<double> &&constraints,
    const Partitioner<dim>           &partitioner)
    : Decomposition(&mapping, dof_handler, copy_of(constraints), partitioner)
  {
    create_layout({});
  }


  template <int dim>
  typename Decomposition<dim>::ConstraintsPointer
  Decomposition<dim>::borrow(const AffineConstraints<double> &constraints)
  {
    return {ConstraintsPointer(), &constraints};
  }


  template <int dim>
  typename Decomposition<dim>::ConstraintsPointer
  Decomposition<dim>::copy_of(const AffineConstraints<double> &constraints)
  {
    return std::make_shared<AffineConstraints<double>>(constraints);
  }


  template <int dim>
  Decomposition<dim>::Decomposition(const Mapping<dim>     *mapping,
                                    const DoFHandler<dim>  &dof_handler,
                                    ConstraintsPointer      constraints,
                                    const Partitioner<dim> &partitioner)
    : mapping(mapping)
    , constraints_owner(std::move(constraints))
    , dof_handler(&dof_handler, "tessera::Decomposition")
    , constraints(constraints_owner.get(), "tessera::Decomposition")
  {
    internal::require_mpi();
    if (dof_handler.get_fe_collection().size() == 0)
      internal::reject(
        "The DoFHandler has no unknowns. Call its distribute_dofs() first.");

    const Triangulation<dim> &triangulation = dof_handler.get_triangulation();
    auto                      parts         = partitioner.partition(
      triangulation,
      internal::sizing_degree(dim,
                              dof_handler.get_fe_collection().max_degree(),
                              internal::is_discontinuous(dof_handler),
                              dof_handler.get_fe_collection().n_components()));
    keep_simplex_siblings_together(triangulation, parts);
    set_empty_cells_apart(dof_handler, parts);
    subdomain_of_cell = internal::connected_pieces(triangulation, parts);

    number_in_subdomain.resize(subdomain_of_cell.size());
    for (unsigned int c = 0; c < subdomain_of_cell.size(); ++c)
      if (const unsigned int s = subdomain_of_cell[c];
          s != numbers::invalid_unsigned_int)
        {
          n_cells.resize(std::max<std::size_t>(n_cells.size(), s + 1));
          number_in_subdomain[c] = n_cells[s]++;
        }
  }


  template <int dim>
  void
  Decomposition<dim>::create_layout(
    const std::function<void(unsigned int, internal::SubdomainBuilder &)>
      &add_more)
  {
    const DoFHandler<dim>           &dof_handler = get_dof_handler();
    const AffineConstraints<double> &constraints = get_constraints();
    const internal::CellModes<dim>   modes(dof_handler, mapping);
    const bool needs_integrals = may_be_singular(dof_handler, constraints);
    const Triangulation<dim> &triangulation = dof_handler.get_triangulation();
    if (internal::is_discontinuous(dof_handler))
      internal::fail_together(internal::communicator_of(triangulation), [&] {
        if (constraints.has_inhomogeneities())
          internal::reject(
            "A discontinuous element takes its boundary data through face "
            "terms. Remove the inhomogeneous constraints.");
        face_elements =
          std::make_unique<internal::FaceElements<dim>>(dof_handler);
      });
    const double cells_per_box = internal::cells_per_box<dim>(
      !triangulation.all_reference_cells_are_hyper_cube());

    // Levels and indices are a quarter of the size of iterators.
    std::vector<std::vector<std::pair<int, int>>> cells(n_cells.size());
    for (unsigned int s = 0; s < cells.size(); ++s)
      cells[s].resize(n_cells[s]);
    internal::for_each_owned_cell(triangulation, [&](const auto &cell) {
      const unsigned int c = cell->active_cell_index();
      cells[subdomain_of_cell[c]][number_in_subdomain[c]] = {cell->level(),
                                                             cell->index()};
    });

    const auto add_elements = [&](const unsigned int          s,
                                  internal::SubdomainBuilder &builder) {
      std::vector<types::global_dof_index> unknowns;
      internal::DirichletSurvey<dim>       survey(builder, subdomain_of_cell);
      internal::ShapeIntegrals<dim>        integrals;
      internal::DenseMatrix                storage;
      double                               volume    = 0;
      SubdomainLayout::Subdomain          &subdomain = builder.subdomain;
      std::fill_n(
        subdomain.lowest.begin(), dim, std::numeric_limits<double>::max());
      std::fill_n(
        subdomain.highest.begin(), dim, std::numeric_limits<double>::lowest());
      for (const auto &[level, index] : cells[s])
        {
          const Cell cell(&triangulation, level, index, &dof_handler);
          unknowns.resize(cell->get_fe().n_dofs_per_cell());
          cell->get_dof_indices(unknowns);
          builder.add_element(unknowns, modes(cell, storage));
          if (needs_integrals && !unknowns.empty())
            builder.add_integrals(unknowns, integrals(cell, modes));
          survey.add(cell, unknowns);
          volume += internal::cell_volume<dim>(*cell);
          for (const Point<dim> &corner :
               {cell->vertex(0), cell->vertex(cell->n_vertices() - 1)})
            for (unsigned int d = 0; d < dim; ++d)
              {
                subdomain.lowest[d] = std::min(subdomain.lowest[d], corner[d]);
                subdomain.highest[d] =
                  std::max(subdomain.highest[d], corner[d]);
              }
        }
      if (face_elements)
        for (const auto &[level, index] : cells[s])
          face_elements->create(
            Cell(&triangulation, level, index, &dof_handler), modes, builder);
      if (add_more)
        add_more(s, builder);
      survey.finish();

      subdomain.n_components = dof_handler.get_fe_collection().n_components();
      subdomain.cells_across = std::pow(n_cells[s] / cells_per_box, 1. / dim);
      subdomain.width        = std::pow(volume, 1. / dim);
      subdomain.degree =
        std::max(1U, dof_handler.get_fe_collection().max_degree());
    };
    const auto cell_paths = [&](const unsigned int s) {
      std::vector<internal::BisectionCell<dim>> located;
      located.reserve(cells[s].size());
      const Point<dim> origin =
        CellAccessor<dim>(&triangulation, cells[s][0].first, cells[s][0].second)
          .vertex(0);
      for (const auto &[level, index] : cells[s])
        located.emplace_back(
          CellAccessor<dim>(&triangulation, level, index), origin, 1);
      return internal::bisection_paths(std::move(located), 2 * cells_per_box);
    };
    assembler = std::make_unique<internal::SubdomainAssembler>(
      internal::users_communicator_of(triangulation),
      dof_handler.locally_owned_dofs(),
      constraints,
      dim,
      cells.size(),
      add_elements,
      // Further elements, such as those of contacts, have no place among the
      // cells.
      add_more ? internal::SubdomainAssembler::CellPaths() : cell_paths);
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
  const DoFHandler<dim> &
  Decomposition<dim>::get_dof_handler() const
  {
    return *dof_handler;
  }

  template <int dim>
  const AffineConstraints<double> &
  Decomposition<dim>::get_constraints() const
  {
    return *constraints;
  }

  template <int dim>
  unsigned int
  Decomposition<dim>::checked_index(const Cell &cell) const
  {
    // In debug mode, this notices a DoFHandler or constraints that have been
    // destroyed.
    static_cast<void>(get_constraints());
    static_cast<void>(get_dof_handler());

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
    add_cell_matrix(cell, cell_matrix, matrix);
  }

  template <int dim>
  const std::vector<types::global_dof_index> &
  Decomposition<dim>::add_cell_matrix(const Cell               &cell,
                                      const FullMatrix<double> &cell_matrix,
                                      SubassembledMatrix       &matrix) const
  {
    thread_local std::vector<types::global_dof_index> cell_unknowns;

    const unsigned int index = checked_index(cell);
    cell_unknowns.resize(cell->get_fe().n_dofs_per_cell());
    cell->get_dof_indices(cell_unknowns);
    assembler->add({subdomain_of_cell[index], number_in_subdomain[index]},
                   cell_unknowns,
                   cell_matrix,
                   matrix);
    return cell_unknowns;
  }


  template <int dim>
  void
  Decomposition<dim>::distribute_local_to_global(
    const Cell                                 &cell,
    const unsigned int                          face_no,
    const unsigned int                          subface_no,
    const FullMatrix<double>                   &share,
    const std::vector<types::global_dof_index> &dof_indices,
    SubassembledMatrix                         &matrix) const
  {
    const unsigned int s = subdomain_of_cell[checked_index(cell)];
    if (!face_elements)
      internal::reject("Face matrices need a discontinuous element, and ",
                       cell->get_fe().get_name(),
                       " is continuous.");
    face_elements->add(
      *assembler, s, cell, face_no, subface_no, share, dof_indices, matrix);
  }

  template <int dim>
  void
  Decomposition<dim>::set_coefficient(const Cell         &cell,
                                      const double        coefficient,
                                      SubassembledMatrix &matrix) const
  {
    const unsigned int index = checked_index(cell),
                       s     = subdomain_of_cell[index];
    assembler->raise_coefficient(
      {s, number_in_subdomain[index]}, coefficient, matrix);
    if (face_elements)
      for (auto [element, end] = face_elements->range(cell); element < end;
           ++element)
        assembler->raise_coefficient({s, element}, coefficient, matrix);
  }

  template class Decomposition<2>;
  template class Decomposition<3>;
} // namespace tessera
