#pragma once

#include <tessera/substructuring/subassembled_matrix.h>

#include "algebra/dense/dense_matrix.h"

namespace tessera::internal
{
  /** Where a subdomain lies, and the box of subdomains that it belongs to. */
  struct Placement
  {
    std::array<double, 3> lowest, highest;
    double                width, cells_across;
    std::uint64_t         box;
  };

  /**
   * The data of a subdomain that its group needs, in a form that can be sent
   * to another rank.
   */
  struct GroupMember
  {
    GroupMember(const SubdomainLayout::Subdomain   &subdomain,
                const dealii::SparseMatrix<double> &entries,
                const std::uint64_t                 box)
      : place{subdomain.lowest,
              subdomain.highest,
              subdomain.width,
              subdomain.cells_across,
              box}
      , unknowns(subdomain.unknowns.size(), 1)
      , matrix(unknowns.n_rows(), unknowns.n_rows())
      , modes(from_columns(subdomain.modes))
      , kernel(*subdomain.kernel)
    {
      std::copy(subdomain.unknowns.begin(),
                subdomain.unknowns.end(),
                unknowns.view().data);
      for (unsigned int j = 0; j < matrix.n_columns(); ++j)
        for (auto entry = entries.begin(j), end = entries.end(j); entry != end;
             ++entry)
          matrix(entry->column(), j) = entry->value();
    }

    GroupMember(const Placement &place, std::vector<DenseMatrix> matrices)
      : place(place)
      , unknowns(std::move(matrices[0]))
      , matrix(std::move(matrices[1]))
      , modes(std::move(matrices[2]))
      , kernel(std::move(matrices[3]))
    {}

    std::vector<DenseMatrix>
    matrices() const
    {
      return {unknowns, matrix, modes, kernel};
    }

    Placement   place;
    DenseMatrix unknowns, matrix, modes, kernel;
  };

  using SubdomainGroup = std::vector<GroupMember>;

  /**
   * The groups that this rank hosts. Each is a set of subdomains in one box
   * that are connected by rigid joints. Collective.
   */
  std::vector<SubdomainGroup>
  collect_groups(const SubassembledMatrix &matrix);
} // namespace tessera::internal
