#include <tessera/substructuring/schur_complement.h>

#include "base/errors.h"
#include "substructuring/local/interior_solver.h"
#include "substructuring/matrix/subdomain_sum.h"

namespace tessera
{
  using namespace dealii;

  SchurComplement::SchurComplement() = default;

  SchurComplement::~SchurComplement() = default;


  void
  SchurComplement::initialize(const SubassembledMatrix &matrix)
  {
    const auto &layout = matrix.layout();
    internal::check_finished(matrix);

    matrix_revision      = 0;
    holds_condensed_load = false;
    if (!locals || locals->layout != layout)
      {
        clear();
        auto created = std::make_unique<internal::Substructures>(layout);
        interiors    = std::make_unique<internal::InteriorSolver>(*created);
        sum          = std::make_unique<internal::SubdomainSum>(
          *created->interface.restriction);
        locals = std::move(created);
      }
    const internal::RegularizedMatrix regularized(matrix);
    locals->factorize(regularized);
    kernel = regularized.null_space;


    decoupled_diagonal.clear();
    for (const unsigned int i : layout->decoupled_unknowns())
      decoupled_diagonal.push_back(
        matrix.decoupled_diagonal().local_element(i));
    matrix_revision = matrix.revision();
  }


  void
  SchurComplement::clear()
  {
    matrix_revision = 0;
    interiors.reset();
    sum.reset();
    locals.reset();
    kernel             = NullSpace();
    decoupled_diagonal = std::vector<double>();
  }


  std::size_t
  SchurComplement::memory_consumption() const
  {
    if (!locals)
      return sizeof(*this);

    // The work vectors take twice the space of their indices.
    return sizeof(*this) + locals->memory_consumption() +
           2 * internal::restriction_of(*locals->layout).memory_consumption() +
           4 * locals->interface.restriction->memory_consumption();
  }


  bool
  SchurComplement::is_current_for(const SubassembledMatrix &matrix) const
  {
    internal::storage_of(matrix).note_changes();
    return matrix_revision != 0 && matrix_revision == matrix.revision();
  }


  const internal::Substructures &
  SchurComplement::substructures() const
  {
    if (matrix_revision == 0)
      internal::reject("The operator is not set up. Call initialize() first.");
    return *locals;
  }


  const NullSpace &
  SchurComplement::null_space() const
  {
    return kernel;
  }

  SchurComplement::InterfaceVector
  SchurComplement::extract_penalized_values(
    InterfaceVector &start,
    InterfaceVector &interface_rhs) const
  {
    return substructures().penalized.extract(
      [this](auto &dst, const auto &src) { vmult(dst, src); },
      start,
      interface_rhs);
  }

  void
  SchurComplement::gather(const internal::ConstViewList &src) const
  {
    const internal::Restriction &restriction =
      internal::restriction_of(*substructures().layout);
    internal::fail_together(internal::communicator_of(*locals->layout), [&] {
      if (!locals->matrix_state->is_at(matrix_revision))
        internal::reject("The matrix has changed since the preconditioner was "
                         "set up. Call its initialize() again.");
      for (const auto &entries : src)
        restriction.check_size(entries.size());
    });
    holds_condensed_load = false;
    interiors->set_loads(src);
  }

  void
  SchurComplement::gather_loads(const internal::ConstViewList &loads) const
  {
    if (kernel.dimension() == 0)
      return gather(loads);

    std::vector<std::vector<double>> copies(loads.size());
    internal::ConstViewList          compatible;
    for (unsigned int l = 0; l < loads.size(); ++l)
      {
        copies[l].assign(loads[l].begin(), loads[l].end());
        kernel.project_load(make_array_view(copies[l]));
        compatible.emplace_back(copies[l]);
      }
    gather(compatible);
  }

  const internal::Substructures &
  internal::substructures_of(const SchurComplement &schur)
  {
    return schur.substructures();
  }

  SchurComplement::size_type
  SchurComplement::m() const
  {
    return substructures().interface.restriction->partitioner()->size();
  }


  SchurComplement::size_type
  SchurComplement::n() const
  {
    return m();
  }


  void
  SchurComplement::initialize_dof_vector(InterfaceVector &vector) const
  {
    vector.reinit(substructures().interface.restriction->partitioner());
  }


  void
  SchurComplement::vmult(InterfaceVector &dst, const InterfaceVector &src) const
  {
    const auto &restriction = *substructures().interface.restriction;
    restriction.check_sizes(
      {dst.locally_owned_size(), src.locally_owned_size()});
    locals->multiply(*sum, {&dst}, {&src});
  }


  void
  SchurComplement::Tvmult(InterfaceVector       &dst,
                          const InterfaceVector &src) const
  {
    vmult(dst, src);
  }


  void
  SchurComplement::to_interface(const internal::VectorList &dst,
                                const Interiors             treatment) const
  {
    if (treatment == Interiors::eliminate)
      interiors->condense();
    interiors->get_interface_loads(dst);
  }


  void
  SchurComplement::from_interface(
    const internal::ViewList        &solutions,
    const internal::ConstVectorList &interface_solutions,
    const internal::ConstViewList   &loads) const
  {
    const SubdomainLayout &layout = *substructures().layout;
    for (const auto &solution : solutions)
      internal::restriction_of(layout).check_sizes({solution.size()});
    if (!std::exchange(holds_condensed_load, false))
      {
        gather_loads(loads);
        interiors->condense();
      }
    interiors->recover(solutions, interface_solutions);

    for (unsigned int l = 0; l < solutions.size(); ++l)
      {
        for (unsigned int d = 0; d < decoupled_diagonal.size(); ++d)
          {
            const unsigned int i = layout.decoupled_unknowns()[d];
            solutions[l][i]      = loads[l][i] / decoupled_diagonal[d];
          }
        kernel.project_solution(solutions[l]);
      }

    // The work space for many loads is too large to keep.
    if (solutions.size() > 1)
      interiors->free_work_space();
  }
} // namespace tessera
