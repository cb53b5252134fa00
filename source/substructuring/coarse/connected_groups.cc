#include "substructuring/coarse/connected_groups.h"

#include <boost/pending/disjoint_sets.hpp>

#include "algebra/dense/blas.h"
#include "algebra/dense/factorizations.h"
#include "base/communicator.h"
#include "base/neighbor_exchange.h"
#include "base/threads.h"
#include "substructuring/coarse/group_boxes.h"
#include "substructuring/interface/matrix_messages.h"
#include "substructuring/matrix/matrix_storage.h"

namespace tessera::internal
{
  namespace
  {
    /**
     * Whether the unknowns that two members share determine all null vectors of
     * both, so that neither can move relative to the other as it could about a
     * hinge. @p rows are these unknowns in the numbering of @p second.
     */
    bool
    is_rigid_joint(const GroupMember               &first,
                   const GroupMember               &second,
                   const std::vector<unsigned int> &rows)
    {
      DenseMatrix motions = first.kernel;
      motions.append_columns(second.kernel);
      motions = basis_of_modes(motions);
      if (motions.n_columns() == 0)
        return true;
      const SingularValues on_shared_rows(product(
        select_rows(second.modes, rows), Op::plain, motions, Op::plain));
      return on_shared_rows.values.back() > 1e-10;
    }

    /** The subdomains in the boxes that this rank hosts, box by box. */
    std::vector<SubdomainGroup>
    collect_boxes(const SubassembledMatrix &matrix)
    {
      const SubdomainLayout    &layout       = *matrix.layout();
      MPI_Comm                  communicator = communicator_of(layout);
      const auto                keys         = find_boxes(layout);
      const auto                hosts        = find_hosts(keys, communicator);
      MessagesByRank<double>    matrices;
      MessagesByRank<Placement> places;
      std::map<std::uint64_t, SubdomainGroup> boxes;
      for (unsigned int s = 0; s < keys.size(); ++s)
        if (!layout.subdomains()[s].unknowns.empty())
          {
            GroupMember member(
              layout.subdomains()[s], matrix.local_matrix(s), keys[s]);
            if (hosts.at(keys[s]) == rank_in(communicator))
              boxes[keys[s]].push_back(std::move(member));
            else
              {
                places[hosts.at(keys[s])].push_back(member.place);
                pack(member.matrices(), matrices[hosts.at(keys[s])]);
              }
          }
      places = exchange_with_any(communicator, places);
      for (const auto &[rank, message] :
           exchange_with_any(communicator, matrices))
        {
          std::size_t position = 0;
          for (const Placement &place : places.at(rank))
            boxes[place.box].emplace_back(place, unpack(message, position));
        }

      std::vector<SubdomainGroup> result;
      result.reserve(boxes.size());
      for (auto &[key, members] : boxes)
        result.push_back(std::move(members));
      return result;
    }

    /** The sets of members of a box that are connected by rigid joints. */
    std::vector<SubdomainGroup>
    connected_groups(SubdomainGroup members)
    {
      // For each pair of members, their shared unknowns in the numbering of the
      // second.
      std::map<double, std::vector<std::size_t>> members_with;
      std::map<std::pair<std::size_t, std::size_t>, std::vector<unsigned int>>
        shared_rows;
      for (std::size_t m = 0; m < members.size(); ++m)
        for (unsigned int i = 0; i < members[m].unknowns.n_rows(); ++i)
          {
            auto &others = members_with[members[m].unknowns(i, 0)];
            for (const std::size_t other : others)
              shared_rows[{other, m}].push_back(i);
            others.push_back(m);
          }

      boost::disjoint_sets_with_storage<> pieces(members.size());
      for (const auto &[pair, rows] : shared_rows)
        if (const auto [a, b] = pair;
            pieces.find_set(a) != pieces.find_set(b) &&
            is_rigid_joint(members[a], members[b], rows))
          pieces.union_set(a, b);

      std::vector<SubdomainGroup>        groups;
      std::map<std::size_t, std::size_t> numbers;
      for (std::size_t m = 0; m < members.size(); ++m)
        {
          const std::size_t g =
            numbers.try_emplace(pieces.find_set(m), numbers.size())
              .first->second;
          groups.resize(numbers.size());
          groups[g].push_back(std::move(members[m]));
        }
      return groups;
    }
  } // namespace


  std::vector<SubdomainGroup>
  collect_groups(const SubassembledMatrix &matrix)
  {
    std::vector<SubdomainGroup> boxes = collect_boxes(matrix), groups;
    std::vector<std::vector<SubdomainGroup>> of_box(boxes.size());
    parallel_for(boxes.size(), [&](const unsigned int b) {
      of_box[b] = connected_groups(std::move(boxes[b]));
    });
    for (std::vector<SubdomainGroup> &some : of_box)
      std::move(some.begin(), some.end(), std::back_inserter(groups));
    return groups;
  }
} // namespace tessera::internal
