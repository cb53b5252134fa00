#include "substructuring/matrix/restriction.h"

#include <deal.II/base/memory_consumption.h>
#include <deal.II/base/multithread_info.h>

#include "base/errors.h"
#include "base/neighbor_exchange.h"
#include "base/size_thresholds.h"
#include "base/sorted_list.h"
#include "base/threads.h"

namespace tessera::internal
{
  using namespace dealii;

  namespace
  {
    constexpr unsigned int channel = 0;

    void
    prefetch_entries(const std::vector<unsigned int> &positions,
                     const double                    *entries)
    {
      prefetch(positions);
      prefetch(entries, positions.size());
    }

    void
    copy_entries(const std::vector<unsigned int> &positions,
                 const ArrayView<const double>   &owned,
                 const std::vector<double>       &ghosts,
                 double                          *destination)
    {
      const unsigned int n_owned = owned.size();
      for (const unsigned int position : positions)
        *destination++ =
          position < n_owned ? owned[position] : ghosts[position - n_owned];
    }
  } // namespace


  Restriction::Restriction(MPI_Comm                             communicator,
                           const IndexSet                      &locally_owned,
                           const IndexLists                    &lists,
                           std::vector<types::global_dof_index> ghosts)
    : subdomain_positions(lists.size())
    , spans(lists.size())
  {
    std::vector<types::global_dof_index> foreign = std::move(ghosts);
    for (const auto &list : lists)
      for (const auto index : list)
        if (!locally_owned.is_element(index))
          foreign.push_back(index);
    std::sort(foreign.begin(), foreign.end());
    IndexSet all_ghosts(locally_owned.size());
    all_ghosts.add_indices(foreign.begin(),
                           std::unique(foreign.begin(), foreign.end()));

    // deal.II's search for the owners of ghost indices divides by the global
    // size, so it must be skipped if that is zero.
    using Distribution = Utilities::MPI::Partitioner;
    distribution =
      locally_owned.size() > 0 ?
        std::make_shared<Distribution>(
          locally_owned, all_ghosts, communicator) :
        std::make_shared<Distribution>(locally_owned, communicator);
    ghosts_buffer.resize(distribution->n_ghost_indices());
    import_buffer.resize(distribution->n_import_indices());

    parallel_for(lists.size(), [&](const unsigned int s) {
      subdomain_positions[s].reserve(lists[s].size());
      for (const auto index : lists[s])
        subdomain_positions[s].push_back(distribution->global_to_local(index));
      if (const auto &own = subdomain_positions[s]; !own.empty())
        {
          const auto [lowest, highest] =
            std::minmax_element(own.begin(), own.end());
          spans[s] = {*lowest, *highest + 1};
        }
    });
    for (unsigned int s = 0; s < lists.size(); ++s)
      (spans[s].second <= distribution->locally_owned_size() ? inner : outer)
        .push_back(s);
  }


  IndexLists
  Restriction::lists() const
  {
    IndexLists result(subdomain_positions.size());
    for (unsigned int s = 0; s < result.size(); ++s)
      for (const unsigned int position : subdomain_positions[s])
        result[s].push_back(distribution->local_to_global(position));
    return result;
  }

  std::vector<unsigned int>
  Restriction::neighbor_ranks() const
  {
    std::vector<unsigned int> ranks;
    for (const auto *targets :
         {&distribution->ghost_targets(), &distribution->import_targets()})
      for (const auto &target : *targets)
        ranks.push_back(target.first);
    sort_and_make_unique(ranks);
    return ranks;
  }

  SubdomainVectors
  Restriction::create_vectors() const
  {
    SubdomainVectors vectors;
    vectors.reserve(subdomain_positions.size());
    for (const auto &positions : subdomain_positions)
      vectors.emplace_back(positions.size());
    return vectors;
  }


  void
  Restriction::check_size(const std::size_t n_entries) const
  {
    if (n_entries != distribution->locally_owned_size())
      reject(
        "A vector has ",
        n_entries,
        " locally owned entries where ",
        distribution->locally_owned_size(),
        " are needed. Give it the locally owned unknowns, as the operator's "
        "initialize_dof_vector() does. A Trilinos vector must have no ghosts.");
  }


  void
  Restriction::check_sizes(const std::initializer_list<std::size_t> sizes) const
  {
    fail_together(distribution->get_mpi_communicator(), [&] {
      for (const std::size_t size : sizes)
        check_size(size);
    });
  }


  void
  Restriction::start_import(const ArrayView<const double> &global) const
  {
    check_size(global.size());
    distribution->export_to_ghosted_array_start<double>(
      channel,
      global,
      make_array_view(import_buffer),
      make_array_view(ghosts_buffer),
      requests);
  }


  void
  Restriction::finish_import() const
  {
    distribution->export_to_ghosted_array_finish<double>(
      make_array_view(ghosts_buffer), requests);
  }


  template <typename Entries>
  void
  Restriction::gather_to(const ArrayView<const double>           &global,
                         const Entries                           &entries_of,
                         const std::function<void(unsigned int)> &then) const
  {
    const auto restrict_to = [&](const std::vector<unsigned int> &subdomains) {
      parallel_for(subdomains.size(), [&](const unsigned int n) {
        const unsigned int s = subdomains[n];
        if (n + 1 < subdomains.size())
          prefetch_entries(subdomain_positions[subdomains[n + 1]],
                           entries_of(subdomains[n + 1]));
        copy_entries(
          subdomain_positions[s], global, ghosts_buffer, entries_of(s));
        if (then)
          then(s);
      });
    };

    start_import(global);
    restrict_to(inner);
    finish_import();
    restrict_to(outer);
  }


  template <typename Entries>
  void
  Restriction::sum_from(const Entries           &entries_of,
                        const ArrayView<double> &global) const
  {
    check_size(global.size());
    std::fill(global.begin(), global.end(), 0.);
    std::fill(ghosts_buffer.begin(), ghosts_buffer.end(), 0.);

    const unsigned int n_owned = global.size();
    const auto         add     = [&](const unsigned int s) {
      const double *value = entries_of(s);
      for (const unsigned int position : subdomain_positions[s])
        (position < n_owned ? global[position] :
                                          ghosts_buffer[position - n_owned]) += *value++;
    };

    std::for_each(outer.begin(), outer.end(), add);
    distribution->import_from_ghosted_array_start<double>(
      VectorOperation::add,
      channel,
      make_array_view(ghosts_buffer),
      make_array_view(import_buffer),
      requests);

    // Each thread adds to a range of its own, so the order of the terms of an
    // entry does not depend on the number of threads.
    const std::size_t n_ranges =
      std::clamp<std::size_t>(n_owned / size_thresholds.sum_entries_per_thread,
                              1,
                              MultithreadInfo::n_threads());
    parallel_for(n_ranges, [&](const std::size_t r) {
      const unsigned int begin = r * n_owned / n_ranges,
                         end   = (r + 1) * n_owned / n_ranges;
      for (unsigned int n = 0; n < inner.size(); ++n)
        if (const unsigned int s = inner[n];
            spans[s].first < end && spans[s].second > begin)
          {
            if (n + 1 < inner.size())
              prefetch_entries(subdomain_positions[inner[n + 1]],
                               entries_of(inner[n + 1]));
            const double *value = entries_of(s);
            for (const unsigned int position : subdomain_positions[s])
              {
                if (position - begin < end - begin)
                  global[position] += *value;
                ++value;
              }
          }
    });
    distribution->import_from_ghosted_array_finish<double>(
      VectorOperation::add,
      make_array_view(std::as_const(import_buffer)),
      global,
      make_array_view(ghosts_buffer),
      requests);
  }


  void
  Restriction::gather(const ArrayView<const double>           &global,
                      SubdomainVectors                        &local,
                      const std::function<void(unsigned int)> &then) const
  {
    gather_to(
      global, [&](const unsigned int s) { return local[s].begin(); }, then);
  }


  void
  Restriction::gather(const ArrayView<const double>           &global,
                      const SubdomainViews                    &local,
                      const unsigned int                       column,
                      const std::function<void(unsigned int)> &then) const
  {
    gather_to(
      global,
      [&](const unsigned int s) { return local[s].columns(column, 1).data; },
      then);
  }


  void
  Restriction::gather(const ConstVectorList                   &global,
                      const SubdomainViews                    &local,
                      const std::function<void(unsigned int)> &then) const
  {
    if (global.size() == 1)
      return gather(read_view(*global[0]), local, 0, then);

    // With the ghosts of all vectors at hand, a subdomain's columns are still
    // in the cache for the next step.
    std::vector<std::vector<double>> ghosts;
    for (const DistributedVector *vector : global)
      {
        start_import(read_view(*vector));
        finish_import();
        ghosts.push_back(ghosts_buffer);
      }
    parallel_for(local.size(), [&](const unsigned int s) {
      for (unsigned int l = 0; l < global.size(); ++l)
        copy_entries(subdomain_positions[s],
                     read_view(*global[l]),
                     ghosts[l],
                     local[s].columns(l, 1).data);
      if (then)
        then(s);
    });
  }


  void
  Restriction::sum(const SubdomainViews &local, const VectorList &global) const
  {
    for (unsigned int l = 0; l < global.size(); ++l)
      sum(local, l, write_view(*global[l]));
  }


  void
  Restriction::sum(const SubdomainVectors  &local,
                   const ArrayView<double> &global) const
  {
    sum_from([&](const unsigned int s) { return local[s].begin(); }, global);
  }


  void
  Restriction::sum(const SubdomainViews    &local,
                   const unsigned int       column,
                   const ArrayView<double> &global) const
  {
    sum_from(
      [&](const unsigned int s) { return local[s].columns(column, 1).data; },
      global);
  }


  void
  Restriction::sum_and_share(SubdomainVectors &local) const
  {
    std::vector<double> global(distribution->locally_owned_size());
    sum(local, make_array_view(global));
    gather(make_array_view(global), local);
  }


  SubdomainViews
  views_of(SubdomainVectors &vectors)
  {
    SubdomainViews views;
    views.reserve(vectors.size());
    for (Vector<double> &vector : vectors)
      views.push_back(as_column(vector));
    return views;
  }

  IndexSet
  consecutive_indices(const std::size_t n_owned, MPI_Comm communicator)
  {
    const auto first = sum_over_lower_ranks(n_owned, communicator);
    IndexSet   indices(Utilities::MPI::sum(n_owned, communicator));
    indices.add_range(first, first + n_owned);
    indices.compress();
    return indices;
  }

  void
  fill(SubdomainVectors &vectors, const double value)
  {
    for (auto &vector : vectors)
      std::fill(vector.begin(), vector.end(), value);
  }

  IndexSet
  number_marks(const Restriction &restriction, SubdomainVectors &marks)
  {
    std::vector<double> owned(restriction.partitioner()->locally_owned_size());
    restriction.sum(marks, make_array_view(owned));
    IndexSet numbers = consecutive_indices(
      owned.size() - std::count(owned.begin(), owned.end(), 0.),
      restriction.partitioner()->get_mpi_communicator());
    auto next = numbers.begin();
    for (double &entry : owned)
      if (entry != 0)
        entry = 1. + *next++;
    restriction.gather(make_array_view(owned), marks);
    return numbers;
  }


  std::size_t
  Restriction::memory_consumption() const
  {
    return MemoryConsumption::memory_consumption(subdomain_positions);
  }
} // namespace tessera::internal
