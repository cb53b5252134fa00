#include <tessera/algebra/internal/blas.h>
#include <tessera/base/internal/threads.h>
#include <tessera/methods/neumann_neumann/internal/counting_space.h>
#include <tessera/substructuring/internal/class_exchange.h>
#include <tessera/substructuring/internal/partition_of_unity.h>

namespace tessera::internal
{
  using namespace dealii;

  namespace
  {
    /** On each part, the functions of all sharers, under a row of their
     * numbers. */
    PerPart<DenseMatrix>
    share(const Interface               &interface,
          const std::vector<MatrixView> &functions,
          const IndexLists              &numbers)
    {
      const auto contribute = [&](const unsigned int s,
                                  const unsigned int p) -> Contribution {
        const auto &part = interface.subdomains[s].parts[p];
        DenseMatrix numbered(1 + part.size, numbers[s].size());
        copy(functions[s].rows(part.first, part.size),
             numbered.view().rows(1, part.size));
        for (const auto number : numbers[s])
          numbered(0, 0) = number;
        return {numbered};
      };
      return decide_by_class(
        interface,
        contribute,
        [](const InterfaceClass &, const std::vector<Contribution> &sharers) {
          DenseMatrix all;
          for (const Contribution &sharer : sharers)
            all.append_columns(sharer[0]);
          return std::vector<DenseMatrix>(sharers.size(), all);
        });
    }

    /** The functions that reach a subdomain. Their @p numbers are appended. */
    DenseMatrix
    local_basis(const LocalInterface                 &interface,
                const std::vector<DenseMatrix>       &shared,
                std::vector<types::global_dof_index> &numbers)
    {
      DenseMatrix basis(interface.unknowns.size(), numbers.size());
      for (unsigned int p = 0; p < shared.size(); ++p)
        for (unsigned int j = 0; j < shared[p].n_columns(); ++j)
          {
            const unsigned int column =
              std::find(numbers.begin(), numbers.end(), shared[p](0, j)) -
              numbers.begin();
            if (column == numbers.size())
              {
                numbers.push_back(shared[p](0, j));
                basis.append_columns(DenseMatrix(basis.n_rows(), 1));
              }
            const auto &part = interface.parts[p];
            copy(shared[p].view().rows(1, part.size).columns(j, 1),
                 basis.view().rows(part.first, part.size).columns(column, 1));
          }
      return basis;
    }

    DenseMatrix
    energy(const Substructure &subdomain, const DenseMatrix &basis)
    {
      DenseMatrix images = basis;
      for (unsigned int j = 0; j < basis.n_columns(); ++j)
        subdomain.schur_complement.vmult(&images(0, j),
                                         basis.view().columns(j, 1).data);
      DenseMatrix K = product(basis, Op::transposed, images, Op::plain);

      // The functions can be dependent: on equal boxes their alternating sum is
      // zero. A shift just above the rounding of K picks one of the solutions.
      for (unsigned int j = 0; j < basis.n_columns(); ++j)
        for (unsigned int i = 0; i < basis.n_rows(); ++i)
          K(j, j) += 1e-14 * subdomain.stiffness[i] * basis(i, j) * basis(i, j);
      return K;
    }
  } // namespace


  CountingSpace::CountingSpace(const Substructures        &substructures,
                               const PerPart<DenseMatrix> &weights,
                               const bool                  floating_only)
    : restriction(*substructures.interface.restriction)
    , local_src(restriction.create_vectors())
    , local_dst(restriction.create_vectors())
  {
    const Interface &interface = substructures.interface;
    std::size_t      n_owned   = 0;
    for (unsigned int s = 0; s < weights.size(); ++s)
      {
        const Substructure &subdomain = substructures.subdomains[s];
        DenseMatrix         function =
          floating_only ? subdomain.kernel : subdomain.constant_mode;
        apply_weights(interface.subdomains[s], weights[s], function);
        // An inclusion that is a slave all around has no weight at all.
        const bool vanishes =
          function.n_columns() == 0 ||
          product(function, Op::transposed, function, Op::plain)(0, 0) == 0;
        functions.push_back(
          copy_to_arena(function.view().columns(0, vanishes ? 0 : 1), arena));
        n_owned += functions[s].n_columns;
      }

    // A subdomain's own function is its first coarse unknown.
    const IndexSet locally_owned =
      consecutive_indices(n_owned, interface.communicator);
    IndexLists numbers(functions.size());
    for (unsigned int s = 0, next = 0; s < functions.size(); ++s)
      if (functions[s].n_columns > 0)
        numbers[s] = {locally_owned.nth_index_in_set(next++)};

    const PerPart<DenseMatrix> shared = share(interface, functions, numbers);
    std::vector<DenseMatrix>   matrices(functions.size());
    parallel_for(matrices.size(), [&](const unsigned int s) {
      matrices[s] =
        energy(substructures.subdomains[s],
               local_basis(interface.subdomains[s], shared[s], numbers[s]));
    });
    problem = std::make_unique<CoarseProblem>(
      *substructures.layout, locally_owned, numbers, matrices);
  }


  types::global_dof_index
  CountingSpace::size() const
  {
    return problem->size();
  }


  void
  CountingSpace::solve(DistributedVector       &dst,
                       const DistributedVector &src) const
  {
    restriction.gather(read_view(src), local_src);
    for (auto &vector : local_dst)
      std::fill(vector.begin(), vector.end(), 0.);
    problem->add_correction(functions, local_dst, local_src);
    restriction.sum(local_dst, write_view(dst));
  }
} // namespace tessera::internal
