#include "substructuring/coarse/subdomain_groups.h"

#include "algebra/dense/blas.h"
#include "algebra/dense/factorizations.h"
#include "algebra/sparse/element_pattern.h"
#include "base/sorted_list.h"
#include "base/threads.h"
#include "substructuring/coarse/connected_groups.h"
#include "substructuring/matrix/matrix_storage.h"

namespace tessera::internal
{
  using namespace dealii;

  namespace
  {
    using Subdomain = SubdomainLayout::Subdomain;

    std::vector<types::global_dof_index>
    positions_in_group(const Subdomain &subdomain, const GroupMember &member)
    {
      std::vector<types::global_dof_index> places(member.unknowns.n_rows());
      for (unsigned int i = 0; i < places.size(); ++i)
        places[i] = position_in(subdomain.unknowns,
                                types::global_dof_index(member.unknowns(i, 0)));
      return places;
    }

    /**
     * Adds v v^T to @p excluded for each unknown at which the modes of a member
     * differ from those of its group, with the normalized difference v. They do
     * so across an antiperiodic boundary.
     */
    void
    exclude_jumps(const GroupMember &member,
                  const Subdomain   &group,
                  DenseMatrix       &excluded)
    {
      const unsigned int  n_modes = group.modes.size();
      std::vector<double> sizes(n_modes);
      for (unsigned int k = 0; k < n_modes; ++k)
        for (const double value : group.modes[k])
          sizes[k] = std::max(sizes[k], std::abs(value));

      const auto places = positions_in_group(group, member);
      for (unsigned int i = 0; i < places.size(); ++i)
        {
          DenseMatrix jump(n_modes, 1);
          double      square = 0;
          for (unsigned int k = 0; k < n_modes; ++k)
            if (const double gap =
                  member.modes(i, k) - group.modes[k][places[i]];
                std::abs(gap) > 1e-6 * sizes[k])
              {
                jump(k, 0) = gap;
                square += gap * gap;
              }
          if (square > 0)
            add_product(
              1 / square, jump, Op::plain, jump, Op::transposed, excluded);
        }
    }

    /**
     * The combinations of modes that are in the kernels of all members, and
     * continuous between them.
     */
    DenseMatrix
    common_kernel(const SubdomainGroup &group, const Subdomain &merged)
    {
      const unsigned int n_modes = merged.modes.size();
      DenseMatrix        excluded(n_modes, n_modes);
      for (const GroupMember &member : group)
        {
          const DenseMatrix basis = orthonormal_basis(member.kernel);
          excluded.add(1, DenseMatrix::identity(n_modes));
          add_product(-1, basis, Op::plain, basis, Op::transposed, excluded);
          exclude_jumps(member, merged, excluded);
        }
      const SingularValues svd(excluded);
      const unsigned int   n_zero =
        std::count_if(svd.values.begin(),
                      svd.values.end(),
                      [](const double value) { return value < 1e-10; });
      return DenseMatrix(
        svd.right_vectors.view().columns(n_modes - n_zero, n_zero));
    }

    Subdomain
    merge_members(const SubdomainGroup &group, const SubdomainLayout &layout)
    {
      Subdomain subdomain;
      subdomain.lowest.fill(std::numeric_limits<double>::max());
      subdomain.highest.fill(std::numeric_limits<double>::lowest());
      double volume = 0, n_cells = 0;
      for (const GroupMember &member : group)
        {
          for (unsigned int d = 0; d < 3; ++d)
            {
              subdomain.lowest[d] =
                std::min(subdomain.lowest[d], member.place.lowest[d]);
              subdomain.highest[d] =
                std::max(subdomain.highest[d], member.place.highest[d]);
            }
          volume += std::pow(member.place.width, layout.dimension());
          n_cells += std::pow(member.place.cells_across, layout.dimension());
          for (unsigned int i = 0; i < member.unknowns.n_rows(); ++i)
            subdomain.unknowns.push_back(member.unknowns(i, 0));
        }
      subdomain.width        = std::pow(volume, 1. / layout.dimension());
      subdomain.cells_across = std::pow(n_cells, 1. / layout.dimension());
      sort_and_make_unique(subdomain.unknowns);

      Connectivity elements = {{}, {0}};
      subdomain.modes.assign(layout.n_modes(),
                             std::vector<double>(subdomain.unknowns.size()));
      for (const GroupMember &member : group)
        {
          const auto places = positions_in_group(subdomain, member);
          for (unsigned int k = 0; k < layout.n_modes(); ++k)
            for (unsigned int i = 0; i < places.size(); ++i)
              subdomain.modes[k][places[i]] = member.modes(i, k);
          elements.first.insert(
            elements.first.end(), places.begin(), places.end());
          elements.second.push_back(elements.first.size());
        }
      subdomain.kernel =
        std::make_shared<DenseMatrix>(common_kernel(group, subdomain));
      subdomain.pattern = element_pattern(subdomain.unknowns.size(), elements);
      return subdomain;
    }
  } // namespace


  std::unique_ptr<SubassembledMatrix>
  group_subdomains(const SubassembledMatrix &matrix)
  {
    const SubdomainLayout            &fine   = *matrix.layout();
    const std::vector<SubdomainGroup> groups = collect_groups(matrix);
    std::vector<Subdomain>            subdomains(groups.size());
    parallel_for(groups.size(), [&](const unsigned int g) {
      subdomains[g] = merge_members(groups[g], fine);
    });

    auto result = std::make_unique<SubassembledMatrix>(
      std::make_shared<SubdomainLayout>(communicator_of(fine),
                                        fine.locally_owned_unknowns(),
                                        std::move(subdomains),
                                        fine.dimension()));
    parallel_for(groups.size(), [&](const unsigned int g) {
      for (const GroupMember &member : groups[g])
        {
          const auto places =
            positions_in_group(result->layout()->subdomains()[g], member);
          for (unsigned int i = 0; i < places.size(); ++i)
            storage_of(*result).subdomains[g].matrix.add(
              places[i],
              places.size(),
              places.data(),
              member.matrix.view().columns(i, 1).data,
              false);
        }
    });
    result->compress(VectorOperation::add);
    return result;
  }
} // namespace tessera::internal
