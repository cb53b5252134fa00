#include "discretization/composite/composite_faces.h"

#include <chrono>

#include "base/compatibility.h"
#include "base/neighbor_exchange.h"
#include "base/threads.h"
#include "discretization/composite/contact_sides.h"

namespace tessera::internal
{
  using namespace dealii;

  template <int dim>
  CompositeFaces<dim>::CompositeFaces(const DecompositionData<dim, dim> &parts,
                                      const FluxLaw<dim>                &law,
                                      const Options &given_options)
    : options(given_options)
    , of_subdomain(parts.n_cells.size())
  {
    MPI_Comm           communicator = communicator_of(*parts.dof_handler);
    const unsigned int n_subdomains = of_subdomain.size();
    const unsigned int first = sum_over_lower_ranks(n_subdomains, communicator);

    const auto start = std::chrono::steady_clock::now();
    boundaries       = std::make_unique<BlockBoundaries<dim>>(
      parts.field, *parts.constraints, law, options, [&](const auto &cell) {
        return first + parts.subdomain_of_cell[cell->active_cell_index()];
      });
    conditions.pieces = find_contacts(*boundaries);
    const std::chrono::duration<double> elapsed =
      std::chrono::steady_clock::now() - start;
    search_seconds = Utilities::MPI::max(elapsed.count(), communicator);

    for (unsigned int f = 0; f < boundaries->own_faces.size(); ++f)
      {
        conditions.dirichlet.push_back(exposed_data(f, options.dirichlet));
        conditions.neumann.push_back(exposed_data(f, options.neumann));
        of_subdomain[boundaries->faces[f].subdomain - first].push_back(f);
      }
    boundaries->store_cell_terms(
      [&](const unsigned int f) { return !conditions.elements_of(f).empty(); });
    choose_penalties();
  }


  template <int dim>
  const Function<dim> *
  CompositeFaces<dim>::exposed_data(
    const unsigned int                               f,
    const typename Decomposition<dim>::BoundaryData &given) const
  {
    const BoundaryFace<dim> &face  = boundaries->faces[f];
    const auto               entry = given.find(face.boundary);
    if (entry == given.end())
      return nullptr;

    // Vertices that were rounded in a file leave cracks between the pieces. So
    // does the projection, along the edge of a curved contact.
    double covered = 0, crack = 1e-5;
    for (const Piece<dim> &piece : conditions.pieces[f])
      {
        covered += piece.shadows[0].measure();
        const BoundaryFace<dim> &other = boundaries->faces[piece.other];
        const double             tilt  = (face.normal + other.normal).norm();
        crack =
          std::max(crack,
                   std::min(0.5, 2 * tilt * piece.distance / face.mesh_size));

        // Two polygons of one curved rim leave slivers, even on a flat contact.
        if (face.bulge.rim > 0 && other.bulge.rim > 0)
          crack = std::max(crack,
                           (face.bulge.rim + other.bulge.rim) * face.mesh_size /
                             face.polygon.measure());
      }
    return covered < (1 - crack) * face.polygon.measure() ? entry->second :
                                                            nullptr;
  }


  template <int dim>
  void
  CompositeFaces<dim>::for_each_subdomain(
    const std::function<void(unsigned int, FaceIntegrator<dim> &)> &work) const
  {
    fail_together(boundaries->communicator, [&] {
      parallel_for(of_subdomain.size(), [&](const unsigned int s) {
        FaceIntegrator<dim> integrator(*boundaries, conditions);
        work(s, integrator);
      });
    });
  }


  template <int dim>
  void
  CompositeFaces<dim>::choose_penalties()
  {
    const auto         &own_faces = boundaries->own_faces;
    std::vector<double> safe(own_faces.size());
    for_each_subdomain([&](const unsigned int s, auto &integrator) {
      for (auto first = of_subdomain[s].begin(), end = first;
           first != of_subdomain[s].end();
           first = end)
        {
          end = std::find_if(
            first, of_subdomain[s].end(), [&](const unsigned int f) {
              return own_faces[f].cell != own_faces[*first].cell;
            });
          std::fill_n(&safe[*first],
                      end - first,
                      integrator.safe_penalty(
                        *first, *first + (end - first), !options.penalty));
        }
    });
    for (const double value : safe)
      {
        penalties.push_back(options.penalty.value_or(2 * value));
        safe_penalty = std::max(safe_penalty, value);
      }
    safe_penalty = Utilities::MPI::max(safe_penalty, boundaries->communicator);
  }


  template <int dim>
  void
  CompositeFaces<dim>::add_elements(const unsigned int  s,
                                    SubdomainBuilder   &builder,
                                    InterfaceCondition &local_condition) const
  {
    const unsigned int        first_copy = builder.subdomain.unknowns.size();
    std::vector<unsigned int> kept;
    for (const unsigned int f : of_subdomain[s])
      {
        for (const Piece<dim> *piece : conditions.elements_of(f))
          {
            SubdomainAssembler::Unknowns     unknowns;
            std::vector<std::vector<double>> modes(boundaries->modes.size());
            for (const ArrayView<const Term> &terms :
                 {boundaries->own_faces[f].cell_terms,
                  FaceConditions<dim>::copied_terms(*boundaries, piece)})
              for (const Term &term : terms)
                if (term.unknown != Term::constant)
                  {
                    unknowns.push_back(term.unknown);
                    for (unsigned int k = 0; k < modes.size(); ++k)
                      modes[k].push_back(term.modes[k]);
                  }
            builder.add_element(unknowns, from_columns(modes));
          }
        if (conditions.dirichlet[f] == nullptr)
          continue;
        for (const Term &term : boundaries->trace_terms(f))
          if (term.unknown != Term::constant)
            kept.push_back(builder.local_index(term.unknown));
      }

    auto contacts = describe_contacts(
      *boundaries,
      conditions.pieces,
      of_subdomain[s],
      options.master_side,
      [&](const auto unknown) { return builder.local_index(unknown); },
      local_condition);
    contacts.first_copy = first_copy;
    contacts.kept       = std::move(kept);
    builder.subdomain.contact_data =
      std::make_shared<ContactData>(std::move(contacts));
  }


  template class CompositeFaces<2>;
  template class CompositeFaces<3>;
} // namespace tessera::internal
