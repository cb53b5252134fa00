#include "substructuring/coarse/group_boxes.h"

#include "base/communicator.h"
#include "base/hash.h"
#include "base/neighbor_exchange.h"
#include "base/size_thresholds.h"
#include "base/sorted_list.h"
#include "substructuring/matrix/matrix_storage.h"

namespace tessera::internal
{
  using namespace dealii;

  namespace
  {
    unsigned int
    group_side(const unsigned int dimension)
    {
      return SizeThresholds::select(size_thresholds.subdomains_per_group_side,
                                    dimension);
    }

  } // namespace


  unsigned int
  subdomains_per_group(const unsigned int dimension)
  {
    return std::pow(group_side(dimension), dimension);
  }


  std::vector<std::uint64_t>
  find_boxes(const SubdomainLayout &layout)
  {
    using Subdomain = SubdomainLayout::Subdomain;

    MPI_Comm   communicator = communicator_of(layout);
    const auto mean         = [&](const auto &quantity) {
      double sum = 0;
      for (const Subdomain &subdomain : layout.subdomains())
        sum += quantity(subdomain);
      // Round to single precision, so that the order of summation does not
      // matter.
      return float(Utilities::MPI::sum(sum, communicator) /
                   layout.n_global_subdomains());
    };
    const auto fineness = [](const Subdomain &s) {
      return std::log2(s.cells_across / s.width);
    };
    const double mean_fineness = mean(fineness);

    std::vector<std::uint64_t> keys(layout.subdomains().size());
    bool                       has_geometry = false;
    for (unsigned int d = 0; d < Subdomain().lowest.size(); ++d)
      {
        double low = std::numeric_limits<double>::max(), high = -low;
        for (const Subdomain &subdomain : layout.subdomains())
          {
            low  = std::min(low, subdomain.lowest[d]);
            high = std::max(high, subdomain.highest[d]);
          }
        low                 = Utilities::MPI::min(low, communicator);
        const double length = Utilities::MPI::max(high, communicator) - low;
        if (length <= 0)
          continue;
        has_geometry = true;

        const double relative_extent = std::exp2(mean([&](const Subdomain &s) {
          return std::log2(
            std::max(s.highest[d] - s.lowest[d], 1e-3 * s.width) / length);
        }));
        const double n_boxes         = std::max(
          1.,
          std::round(1 / (group_side(layout.dimension()) * relative_extent)));
        for (unsigned int s = 0; s < keys.size(); ++s)
          {
            const Subdomain &subdomain = layout.subdomains()[s];
            const int level = std::trunc(fineness(subdomain) - mean_fineness);
            const double center =
              ((subdomain.lowest[d] + subdomain.highest[d]) / 2 - low) / length;
            keys[s] =
              hash(hash(keys[s], level), std::ldexp(center * n_boxes, level));
          }
      }

    for (unsigned int s = 0; s < keys.size() && !has_geometry; ++s)
      keys[s] = (layout.first_subdomain() + s) /
                subdomains_per_group(layout.dimension());
    return keys;
  }


  std::map<std::uint64_t, unsigned int>
  find_hosts(std::vector<std::uint64_t> keys, MPI_Comm communicator)
  {
    sort_and_make_unique(keys);
    MessagesByRank<std::uint64_t> requests;
    for (const std::uint64_t key : keys)
      requests[key % n_ranks_in(communicator)].push_back(key);

    MessagesByRank<std::uint64_t> replies =
      exchange_with_any(communicator, requests);
    std::map<std::uint64_t, std::vector<unsigned int>> candidates;
    for (const auto &[rank, list] : replies)
      for (const std::uint64_t key : list)
        candidates[key].push_back(rank);
    for (auto &[rank, list] : replies)
      for (std::uint64_t &key : list)
        key = candidates[key][hash(0, key) % candidates[key].size()];

    std::map<std::uint64_t, unsigned int> hosts;
    for (const auto &[rank, list] : exchange_with_any(communicator, replies))
      for (std::size_t i = 0; i < list.size(); ++i)
        hosts[requests[rank][i]] = list[i];
    return hosts;
  }
} // namespace tessera::internal
