#include <tessera/algebra/internal/factorizations.h>
#include <tessera/base/internal/threads.h>
#include <tessera/methods/bddc/internal/adaptive_constraints.h>
#include <tessera/methods/bddc/internal/primal_space.h>
#include <tessera/substructuring/internal/class_exchange.h>

#include <boost/pending/disjoint_sets.hpp>

#include <set>

namespace tessera::internal
{
  using namespace dealii;

  namespace
  {
    bool
    is_chosen(const InterfaceClass &shared, const PrimalConstraints choice)
    {
      using Primal = PrimalConstraints;
      return (shared.is_vertex &&
              contains(choice, Primal::vertices | Primal::adaptive)) ||
             (shared.is_edge && contains(choice, Primal::edges)) ||
             (shared.is_face && contains(choice, Primal::faces));
    }

    DenseMatrix
    average(const Substructures &substructures,
            const unsigned int   s,
            const unsigned int   p)
    {
      const auto &part = substructures.interface.subdomains[s].parts[p];
      return DenseMatrix(substructures.subdomains[s].constant_mode.view().rows(
        part.first, part.size));
    }

    /** Joins the chosen averages to the given constraints, orthonormally. */
    PerPart<DenseMatrix>
    with_averages(const Substructures        &substructures,
                  const PerPart<DenseMatrix> &given,
                  const PrimalConstraints     choice)
    {
      return decide_by_class(
        substructures.interface,
        [&](const unsigned int s, const unsigned int p) -> Contribution {
          if (!substructures.interface.subdomains[s].parts[p].is_leader)
            return {};
          return {given.empty() ? DenseMatrix() : given[s][p],
                  average(substructures, s, p)};
        },
        [&](const InterfaceClass            &shared,
            const std::vector<Contribution> &sharers) {
          DenseMatrix columns = sharers[0][0];
          if (is_chosen(shared, choice))
            columns.append_columns(sharers[0][1]);
          return std::vector<DenseMatrix>(
            sharers.size(), orthonormal_basis(std::move(columns)));
        });
    }

    /** For each subdomain, those with which it has a constraint in common. */
    std::vector<std::set<Sharer>>
    tied_neighbors(const Interface            &interface,
                   const PerPart<DenseMatrix> &columns)
    {
      std::vector<std::set<Sharer>> tied(columns.size());
      parallel_for(tied.size(), [&](const unsigned int s) {
        for (unsigned int p = 0; p < columns[s].size(); ++p)
          if (columns[s][p].n_columns() > 0)
            {
              const auto &sharers = interface.classes[interface.subdomains[s].parts[p].interface_class].sharers;
              tied[s].insert(sharers.begin(), sharers.end());
            }
      });
      return tied;
    }

    /**
     * Adds the average on every face, or on every other class, whose sharers
     * are not yet tied to each other or to the ground. Once all are, a function
     * of zero energy is continuous, hence zero: the local problems and the
     * coarse one are regular.
     */
    void
    tie_down(const Substructures  &substructures,
             PerPart<DenseMatrix> &columns,
             const bool            on_faces)
    {
      const Interface &interface = substructures.interface;
      const auto       tied      = tied_neighbors(interface, columns);

      // A sharer's ties: to each of the sharers, and last to the ground.
      const auto contribute = [&](const unsigned int s,
                                  const unsigned int p) -> Contribution {
        const InterfaceClass &shared =
          interface.classes[interface.subdomains[s].parts[p].interface_class];
        if (shared.is_face != on_faces || columns[s][p].n_columns() > 0)
          return {};
        DenseMatrix ties(shared.sharers.size() + 1, 1);
        for (unsigned int k = 0; k < shared.sharers.size(); ++k)
          ties(k, 0) = tied[s].count(shared.sharers[k]);
        ties(shared.sharers.size(), 0) =
          substructures.subdomains[s].is_floating() ? 0 : 1;
        return {ties, average(substructures, s, p)};
      };

      const auto decide = [](const InterfaceClass &,
                             const std::vector<Contribution> &sharers) {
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
      };

      auto additions = decide_by_class(interface, contribute, decide);
      for (unsigned int s = 0; s < columns.size(); ++s)
        for (unsigned int p = 0; p < columns[s].size(); ++p)
          if (additions[s][p].n_columns() > 0)
            columns[s][p] = std::move(additions[s][p]);
    }

    std::size_t
    count_led(const Interface &interface, const PerPart<DenseMatrix> &columns)
    {
      std::size_t count = 0;
      for (unsigned int s = 0; s < columns.size(); ++s)
        for (unsigned int p = 0; p < columns[s].size(); ++p)
          if (interface.subdomains[s].parts[p].is_leader)
            count += columns[s][p].n_columns();
      return count;
    }
  } // namespace


  PrimalSpace::PrimalSpace(
    const Substructures             &substructures,
    const PerPart<DenseMatrix>      &weights,
    const std::vector<PackedMatrix> &generalized_inverses,
    const PrimalConstraints          choice,
    const double                     threshold)
  {
    const Interface &interface = substructures.interface;
    if (contains(choice, PrimalConstraints::adaptive))
      columns = adaptive_constraints(
        substructures, weights, generalized_inverses, threshold);
    columns = with_averages(substructures, columns, choice);

    const std::size_t n_chosen = count_led(interface, columns);
    // Faces go first, since their averages often make the others needless.
    for (const bool on_faces : {true, false})
      tie_down(substructures, columns, on_faces);
    n_added_for_regularity =
      Utilities::MPI::sum(count_led(interface, columns) - n_chosen,
                          interface.communicator);
    number(interface);
  }


  void
  PrimalSpace::number(const Interface &interface)
  {
    locally_owned = consecutive_indices(count_led(interface, columns),
                                        interface.communicator);

    // The leader writes a class's first coarse number to its first unknown.
    SubdomainVectors first_numbers = interface.restriction->create_vectors();
    double next = locally_owned.is_empty() ? 0 : *locally_owned.begin();
    for (unsigned int s = 0; s < columns.size(); ++s)
      for (unsigned int p = 0; p < columns[s].size(); ++p)
        if (const auto &part = interface.subdomains[s].parts[p]; part.is_leader)
          first_numbers[s][part.first] =
            std::exchange(next, next + columns[s][p].n_columns());
    interface.restriction->sum_and_share(first_numbers);

    unknowns.resize(columns.size());
    for (unsigned int s = 0; s < columns.size(); ++s)
      for (unsigned int p = 0; p < columns[s].size(); ++p)
        for (unsigned int j = 0; j < columns[s][p].n_columns(); ++j)
          unknowns[s].push_back(
            first_numbers[s][interface.subdomains[s].parts[p].first] + j);
  }


  std::vector<ConstraintBlock>
  PrimalSpace::constraints(const LocalInterface &interface,
                           const unsigned int    subdomain) const
  {
    std::vector<ConstraintBlock> blocks;
    for (unsigned int p = 0; p < interface.parts.size(); ++p)
      blocks.push_back({interface.parts[p].first, columns[subdomain][p]});
    return blocks;
  }
} // namespace tessera::internal
