#include <tessera/base/internal/errors.h>
#include <tessera/base/internal/neighbor_exchange.h>
#include <tessera/base/internal/threads.h>
#include <tessera/substructuring/internal/restriction.h>
#include <tessera/substructuring/subdomain_layout.h>

namespace tessera
{
  using namespace dealii;

  namespace
  {
    void
    check(const SubdomainLayout::Subdomain &subdomain,
          const unsigned int                number,
          const types::global_dof_index     n_global_unknowns)
    {
      const auto reject = [&](const auto &...parts) {
        internal::reject("Subdomain ",
                         number,
                         " has ",
                         subdomain.unknowns.size(),
                         " unknowns, but ",
                         parts...);
      };
      const std::size_t n = subdomain.unknowns.size();
      if (!subdomain.pattern || subdomain.pattern->n_rows() != n ||
          subdomain.pattern->n_cols() != n ||
          (n > 0 && !subdomain.pattern->is_compressed()))
        reject("no compressed square sparsity pattern of that size.");
      if (subdomain.constant_mode.size() != n)
        reject("a constant mode of size ",
               subdomain.constant_mode.size(),
               ". Give one entry for each, or none.");

      auto sorted = subdomain.unknowns;
      if (!std::is_sorted(sorted.begin(), sorted.end()))
        std::stable_sort(sorted.begin(), sorted.end());
      if (n > 0 && sorted.back() >= n_global_unknowns)
        reject("index ",
               sorted.back(),
               " is not below the size of the system, ",
               n_global_unknowns,
               ".");
      if (const auto twice = std::adjacent_find(sorted.begin(), sorted.end());
          twice != sorted.end())
        reject("index ", *twice, " is among them twice. List each once.");
    }

    std::vector<unsigned int>
    find_decoupled(const internal::Restriction &restriction)
    {
      auto ones = restriction.create_vectors();
      internal::fill(ones, 1);
      std::vector<double> multiplicity(
        restriction.partitioner()->locally_owned_size());
      restriction.sum(ones, make_array_view(multiplicity));

      std::vector<unsigned int> decoupled;
      for (unsigned int i = 0; i < multiplicity.size(); ++i)
        if (multiplicity[i] == 0)
          decoupled.push_back(i);
      return decoupled;
    }
  } // namespace


  SubdomainLayout::SubdomainLayout(MPI_Comm               communicator,
                                   const IndexSet        &locally_owned,
                                   std::vector<Subdomain> subdomains,
                                   const unsigned int     dimension,
                                   const IndexSet        &decoupled_ghosts)
    : communicator(communicator)
    , n_dimensions(dimension)
    , local_subdomains(std::move(subdomains))
    , first_number(
        internal::sum_over_lower_ranks(local_subdomains.size(), communicator))
    , n_subdomains(Utilities::MPI::sum(local_subdomains.size(), communicator))
  {
    internal::IndexLists lists(local_subdomains.size());
    const auto           n_owned =
      Utilities::MPI::sum(locally_owned.n_elements(), communicator);
    internal::fail_together(communicator, [&] {
      if (!locally_owned.is_contiguous() || n_owned != locally_owned.size())
        internal::reject(
          "Each rank must own one contiguous range of unknowns, and the ranges "
          "must cover the system once. Do not renumber unknowns across ranks.");
      internal::parallel_for(lists.size(), [&](const unsigned int s) {
        Subdomain &subdomain = local_subdomains[s];
        if (subdomain.constant_mode.empty())
          subdomain.constant_mode.assign(subdomain.unknowns.size(), 1.);
        check(subdomain, first_number + s, locally_owned.size());
        lists[s] = subdomain.unknowns;
      });
    });

    maps = std::make_shared<internal::Restriction>(
      communicator, locally_owned, lists, decoupled_ghosts);
    decoupled = find_decoupled(*maps);
  }


  MPI_Comm
  SubdomainLayout::get_mpi_communicator() const
  {
    return communicator;
  }


  unsigned int
  SubdomainLayout::dimension() const
  {
    return n_dimensions;
  }


  const IndexSet &
  SubdomainLayout::locally_owned_unknowns() const
  {
    return maps->partitioner()->locally_owned_range();
  }


  const std::vector<SubdomainLayout::Subdomain> &
  SubdomainLayout::subdomains() const
  {
    return local_subdomains;
  }


  unsigned int
  SubdomainLayout::first_subdomain() const
  {
    return first_number;
  }


  unsigned int
  SubdomainLayout::n_global_subdomains() const
  {
    return n_subdomains;
  }


  const std::vector<unsigned int> &
  SubdomainLayout::decoupled_unknowns() const
  {
    return decoupled;
  }


  const internal::Restriction &
  SubdomainLayout::restriction() const
  {
    return *maps;
  }
} // namespace tessera
