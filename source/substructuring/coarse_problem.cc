#include <tessera/algebra/internal/blas.h>
#include <tessera/base/internal/share_among_equals.h>
#include <tessera/substructuring/internal/coarse_problem.h>

#include <numeric>

namespace tessera::internal
{
  using namespace dealii;

  namespace
  {
    std::shared_ptr<SparsityPattern>
    full_pattern(const unsigned int size)
    {
      auto pattern = std::make_shared<SparsityPattern>(size, size, size);
      std::vector<SparsityPattern::size_type> columns(size);
      std::iota(columns.begin(), columns.end(), 0);
      for (unsigned int i = 0; i < size; ++i)
        pattern->add_entries(i, columns.begin(), columns.end(), true);
      pattern->compress();
      return pattern;
    }
  } // namespace


  CoarseProblem::CoarseProblem(const SubdomainLayout          &fine_layout,
                               const IndexSet                 &locally_owned,
                               const IndexLists               &unknowns,
                               const std::vector<DenseMatrix> &matrices)
    : owned_entries(locally_owned.n_elements())
  {
    std::vector<unsigned int> sizes;
    for (const auto &list : unknowns)
      sizes.push_back(list.size());
    const auto patterns =
      share_among_equals<SparsityPattern>(sizes, full_pattern);

    std::vector<SubdomainLayout::Subdomain> subdomains;
    for (unsigned int s = 0; s < unknowns.size(); ++s)
      subdomains.push_back({unknowns[s], patterns[s], {}});
    layout =
      std::make_shared<SubdomainLayout>(fine_layout.get_mpi_communicator(),
                                        locally_owned,
                                        std::move(subdomains),
                                        fine_layout.dimension());

    SubassembledMatrix matrix(layout);
    parallel_for(matrices.size(), [&](const unsigned int s) {
      SparseMatrix<double> &local = matrix.local_matrix(s);
      for (unsigned int i = 0; i < sizes[s]; ++i)
        for (auto entry = local.begin(i), end = local.end(i); entry != end;
             ++entry)
          {
            const unsigned int j = entry->column();
            entry->value()       = matrices[s](std::max(i, j), std::min(i, j));
          }
    });
    matrix.compress(VectorOperation::add);
    solver = std::make_unique<DirectSolver>(matrix);
    solver->factorize();
    local_values = layout->restriction().create_vectors();
  }


  types::global_dof_index
  CoarseProblem::size() const
  {
    return layout->locally_owned_unknowns().size();
  }


  void
  CoarseProblem::add_correction(const std::vector<ConstMatrixView> &dst_bases,
                                SubdomainVectors                   &dst,
                                const std::vector<ConstMatrixView> &src_bases,
                                const SubdomainVectors             &src) const
  {
    parallel_for(src.size(), [&](const unsigned int s) {
      std::fill(local_values[s].begin(), local_values[s].end(), 0.);
      add_product(1,
                  src_bases[s],
                  Op::transposed,
                  src[s].begin(),
                  local_values[s].begin());
    });
    layout->restriction().sum(local_values, make_array_view(owned_entries));
    solver->solve(make_array_view(owned_entries));
    layout->restriction().gather(make_array_view(owned_entries), local_values);
    parallel_for(src.size(), [&](const unsigned int s) {
      add_product(
        1, dst_bases[s], Op::plain, local_values[s].begin(), dst[s].begin());
    });
  }
} // namespace tessera::internal
