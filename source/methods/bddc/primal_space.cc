#include "methods/bddc/primal_space.h"

#include <boost/pending/disjoint_sets.hpp>

#include <set>

#include "algebra/dense/factorizations.h"
#include "base/threads.h"
#include "methods/bddc/adaptive_constraints.h"
#include "methods/bddc/contact_averages.h"
#include "substructuring/interface/class_exchange.h"
#include "substructuring/interface/class_numbering.h"

namespace tessera::internal
{
  using namespace dealii;
  using Primal = PrimalConstraints;

  namespace
  {
    /** In 2-D, the edges are the faces. */
    bool
    has_faces(const Primal choice, const unsigned int dimension)
    {
      return contains(
        choice, dimension == 2 ? Primal::faces | Primal::edges : Primal::faces);
    }

    bool
    wants_average(const InterfaceClass       &shared,
                  const LocalInterface::Part &part,
                  const Primal                choice)
    {
      if (shared.is_vertex && contains(choice, Primal::vertices))
        return true;
      if (shared.is_face && part.contact != nullptr)
        return false;
      return (shared.is_edge && contains(choice, Primal::edges)) ||
             (shared.is_face &&
              contains(choice, Primal::faces | Primal::master_faces));
    }

    DenseMatrix
    average(const Substructures &substructures,
            const unsigned int   s,
            const unsigned int   p)
    {
      const auto &part = substructures.interface.subdomains[s].parts[p];
      const ConstMatrixView modes =
        substructures.subdomains[s].modes.view().rows(part.first, part.size);
      // All unknowns of a vertex are primal, whatever the modes are there.
      return substructures.interface.class_of(part).is_vertex ?
               DenseMatrix::identity(part.size) :
               basis_of_modes(modes);
    }

    /**
     * Adds the chosen averages to the given constraints, and orthonormalizes.
     */
    PerPart<DenseMatrix>
    with_averages(const Substructures        &substructures,
                  const PerPart<DenseMatrix> &given,
                  const PrimalConstraints     choice)
    {
      return decide_by_class(
        substructures.interface,
        [&](const unsigned int s, const unsigned int p) -> Contribution {
          const auto &part = substructures.interface.subdomains[s].parts[p];
          if (!part.is_leader)
            return {};
          DenseMatrix columns = given.empty() ? DenseMatrix() : given[s][p];
          if (wants_average(
                substructures.interface.classes[part.interface_class],
                part,
                choice))
            columns.append_columns(average(substructures, s, p));
          return {columns};
        },
        [](const InterfaceClass &, const std::vector<Contribution> &sharers) {
          return std::vector<DenseMatrix>(sharers.size(),
                                          orthonormal_basis(sharers[0][0]));
        });
    }

    /**
     * Averages of the modes do not remove a null vector that was found
     * numerically. So on each class of a subdomain that has one, this adds the
     * traces of all sharers' null vectors to the given constraints.
     */
    PerPart<DenseMatrix>
    with_computed_null_vectors(const Interface            &interface,
                               const LocalSolvers         &local_solvers,
                               const PerPart<DenseMatrix> &given)
    {
      return decide_by_class(
        interface,
        [&](const unsigned int s, const unsigned int p) -> Contribution {
          const auto               &part = interface.subdomains[s].parts[p];
          const GeneralizedInverse &inverse =
            local_solvers.generalized_inverses()[s];
          const DenseMatrix traces(
            inverse.vectors.view().rows(part.first, part.size));
          return {given[s][p],
                  DenseMatrix(traces.view().columns(0, inverse.n_known)),
                  DenseMatrix(traces.view().columns(
                    inverse.n_known, inverse.n_nonpositive - inverse.n_known))};
        },
        [](const InterfaceClass &, const std::vector<Contribution> &sharers) {
          DenseMatrix columns              = sharers[0][0];
          bool        has_computed_vectors = false;
          for (const Contribution &sharer : sharers)
            {
              columns.append_columns(sharer[1]);
              columns.append_columns(sharer[2]);
              has_computed_vectors =
                has_computed_vectors || sharer[2].n_columns() > 0;
            }
          return std::vector<DenseMatrix>(sharers.size(),
                                          has_computed_vectors &&
                                              sharers.size() > 1 ?
                                            basis_of_modes(columns) :
                                            sharers[0][0]);
        });
    }

    /**
     * Returns the class's average as a constraint, unless all sharers are
     * already connected through primal constraints or through the Dirichlet
     * boundary. The leader contributes the average, and each sharer a column of
     * flags: entry l says whether it is connected to sharer l, and the last
     * entry whether it is connected to the Dirichlet boundary.
     */
    std::vector<DenseMatrix>
    average_unless_connected(const InterfaceClass & /*shared*/,
                             const std::vector<Contribution> &sharers)
    {
      std::vector<DenseMatrix> answers(sharers.size());
      if (sharers[0].empty())
        return answers;
      boost::disjoint_sets_with_storage<> groups(sharers.size() + 1);
      for (std::size_t k = 0; k < sharers.size(); ++k)
        for (std::size_t l = 0; l <= sharers.size(); ++l)
          if (sharers[k][0](l, 0) != 0)
            groups.union_set(k, l);
      for (std::size_t k = 1; k < sharers.size(); ++k)
        if (groups.find_set(k) != groups.find_set(k - 1))
          answers.assign(sharers.size(), orthonormal_basis(sharers[0][1]));
      return answers;
    }
  } // namespace


  std::unique_ptr<const ClassBlocks>
  schur_blocks_for(const Substructures    &substructures,
                   const PrimalConstraints choice)
  {
    if (!contains(choice, PrimalConstraints::adaptive))
      return nullptr;
    return std::make_unique<const ClassBlocks>(substructures);
  }


  PrimalSpace::PrimalSpace(const Substructures     &substructures,
                           const PartitionOfUnity  &weights,
                           const LocalSolvers      &local_solvers,
                           const PrimalConstraints  choice,
                           const double             threshold,
                           const ClassBlocks *const schur_blocks)
  {
    const Interface &interface = substructures.interface;
    if (contains(choice, PrimalConstraints::adaptive))
      columns = adaptive_constraints(
        substructures, *schur_blocks, weights, local_solvers, threshold);
    n_adaptive.resize(columns.size());
    for (unsigned int s = 0; s < columns.size(); ++s)
      for (unsigned int p = 0; p < columns[s].size(); ++p)
        if (!interface.class_of(interface.subdomains[s].parts[p]).is_vertex)
          n_adaptive[s] += columns[s][p].n_columns();
    if (choice != Primal::adaptive)
      columns = with_averages(substructures, columns, choice);

    contact_columns.resize(columns.size());
    for (unsigned int s = 0; s < columns.size(); ++s)
      contact_columns[s].resize(columns[s].size());

    // Adaptive constraints include the null vectors already.
    std::size_t n_added = 0;
    if (!contains(choice, Primal::adaptive) &&
        local_solvers.has_found_null_vectors())
      {
        const std::size_t n_before = count_owned(interface);
        columns = with_computed_null_vectors(interface, local_solvers, columns);
        n_added = count_owned(interface) - n_before;
      }

    const bool with_slave_sides =
      has_faces(choice, substructures.layout->dimension());
    parallel_for(columns.size(), [&](const unsigned int s) {
      if (with_slave_sides || contains(choice, Primal::master_faces))
        contact_columns[s] =
          contact_averages(substructures, s, columns[s], with_slave_sides);
    });

    const std::size_t n_chosen = count_owned(interface);
    // Faces go first, since their averages often make those on edges and
    // vertices unnecessary. Adaptive constraints have dealt with the latter.
    connect_subdomains(substructures, local_solvers, true);
    if (!contains(choice, Primal::adaptive))
      connect_subdomains(substructures, local_solvers, false);
    n_added_for_regularity =
      Utilities::MPI::sum(n_added + count_owned(interface) - n_chosen,
                          interface.communicator);
    number(interface);
  }


  unsigned int
  PrimalSpace::count(const unsigned int subdomain,
                     const unsigned int part) const
  {
    return columns[subdomain][part].n_columns() +
           contact_columns[subdomain][part].n_columns();
  }


  std::size_t
  PrimalSpace::count_owned(const Interface &interface) const
  {
    std::size_t sum = 0;
    for (unsigned int s = 0; s < columns.size(); ++s)
      for (unsigned int p = 0; p < columns[s].size(); ++p)
        if (interface.subdomains[s].parts[p].is_leader)
          sum += count(s, p);
    return sum;
  }


  void
  PrimalSpace::connect_subdomains(const Substructures &substructures,
                                  const LocalSolvers  &local_solvers,
                                  const bool           on_faces)
  {
    const Interface &interface = substructures.interface;

    std::vector<std::set<Sharer>> connected(columns.size());
    parallel_for(connected.size(), [&](const unsigned int s) {
      for (unsigned int p = 0; p < columns[s].size(); ++p)
        if (count(s, p) >= substructures.layout->n_modes())
          for (const Sharer &sharer :
               interface.class_of(interface.subdomains[s].parts[p]).sharers)
            connected[s].insert(sharer);
    });

    const auto contribute = [&](const unsigned int s,
                                const unsigned int p) -> Contribution {
      const InterfaceClass &shared =
        interface.class_of(interface.subdomains[s].parts[p]);
      if (shared.is_face != on_faces || count(s, p) > 0)
        return {};
      DenseMatrix connections(shared.sharers.size() + 1, 1);
      for (unsigned int k = 0; k < shared.sharers.size(); ++k)
        connections(k, 0) = connected[s].count(shared.sharers[k]);
      // A subdomain without vectors of low energy is attached to the Dirichlet
      // boundary.
      connections(shared.sharers.size(), 0) =
        local_solvers.generalized_inverses()[s].energies.empty() ? 1 : 0;
      return {connections,
              interface.subdomains[s].parts[p].is_leader ?
                average(substructures, s, p) :
                DenseMatrix()};
    };

    auto additions =
      decide_by_class(interface, contribute, average_unless_connected);
    for (unsigned int s = 0; s < columns.size(); ++s)
      for (unsigned int p = 0; p < columns[s].size(); ++p)
        if (additions[s][p].n_columns() > 0)
          columns[s][p] = std::move(additions[s][p]);
  }


  void
  PrimalSpace::number(const Interface &interface)
  {
    const ClassNumbering numbering(
      interface,
      [&](const unsigned int s, const unsigned int p) { return count(s, p); });
    locally_owned = numbering.locally_owned;

    unknowns.resize(columns.size());
    for (unsigned int s = 0; s < columns.size(); ++s)
      for (unsigned int p = 0; p < columns[s].size(); ++p)
        for (unsigned int j = 0; j < count(s, p); ++j)
          unknowns[s].push_back(numbering.first[s][p] + j);
  }

  bool
  PrimalSpace::fixes_class(const unsigned int subdomain,
                           const unsigned int part) const
  {
    const DenseMatrix &own = columns[subdomain][part];
    return own.n_columns() > 0 && own.n_columns() == own.n_rows();
  }

  std::vector<ConstraintBlock>
  PrimalSpace::constraints(const LocalInterface &interface,
                           const unsigned int    subdomain) const
  {
    std::vector<ConstraintBlock> blocks;
    for (unsigned int p = 0; p < interface.parts.size(); ++p)
      {
        blocks.push_back({interface.parts[p].first, columns[subdomain][p]});
        blocks.push_back({0, contact_columns[subdomain][p]});
      }
    return blocks;
  }
} // namespace tessera::internal
