#include "substructuring/coarse/coarse_problem.h"

#include <numeric>

#include "algebra/dense/blas.h"
#include "base/communicator.h"
#include "base/features.h"
#include "base/share_among_equals.h"
#include "base/size_thresholds.h"
#include "substructuring/assembled/direct_solver.h"
#include "substructuring/matrix/matrix_storage.h"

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

    SubdomainLayout::Subdomain
    coarse_subdomain(const SubdomainLayout::Subdomain      &fine,
                     const CoarseProblem::Element          &element,
                     std::shared_ptr<const SparsityPattern> pattern)
    {
      SubdomainLayout::Subdomain coarse = {element.unknowns,
                                           std::move(pattern)};
      const ConstMatrixView      modes  = element.modes;
      for (unsigned int k = 0; k < modes.n_columns; ++k)
        coarse.modes.emplace_back(modes.columns(k, 1).data,
                                  modes.columns(k + 1, 0).data);
      coarse.kernel       = std::make_shared<DenseMatrix>(element.kernel);
      coarse.cells_across = fine.cells_across;
      coarse.width        = fine.width;
      coarse.lowest       = fine.lowest;
      coarse.highest      = fine.highest;
      return coarse;
    }
  } // namespace


  unsigned int
  useful_ranks(const SubassembledMatrix &matrix)
  {
    const SubdomainLayout &layout = *matrix.layout();
    const unsigned int     unknowns_per_rank =
      SizeThresholds::select(size_thresholds.unknowns_per_mumps_rank,
                             layout.dimension());
    return std::clamp<types::global_dof_index>(
      matrix.m() / unknowns_per_rank, 1, n_ranks_in(communicator_of(layout)));
  }

  CoarseInverse
  direct_inverse(const SubassembledMatrix &matrix,
                 const unsigned int        n_mumps_ranks)
  {
    // Use one thread, since the rounding of BLAS depends on their number.
    const KernelThreads one_thread(1);
    const auto solver = std::make_shared<DirectSolver>(matrix, n_mumps_ranks);
    solver->factorize();
    return {[solver](const MatrixView x) { solver->solve(x); },
            solver->memory_consumption()};
  }

  CoarseInverse
  exact_inverse(const SubassembledMatrix &matrix)
  {
    const unsigned int n_ranks = useful_ranks(matrix);
    return direct_inverse(matrix, has_mumps && n_ranks > 1 ? n_ranks : 0);
  }


  CoarseProblem::CoarseProblem(const SubdomainLayout &fine_layout,
                               const IndexSet        &locally_owned,
                               std::vector<Element>   elements,
                               const Inversion       &invert)

  {
    std::vector<unsigned int> sizes(elements.size());
    for (unsigned int s = 0; s < sizes.size(); ++s)
      sizes[s] = elements[s].unknowns.size();
    const auto patterns = share_among_equals<SparsityPattern>(
      sizes, [&](const unsigned int s) { return full_pattern(sizes[s]); });

    std::vector<SubdomainLayout::Subdomain> subdomains;
    for (unsigned int s = 0; s < sizes.size(); ++s)
      subdomains.push_back(coarse_subdomain(
        fine_layout.subdomains()[s], elements[s], patterns[s]));
    layout = std::make_shared<SubdomainLayout>(communicator_of(fine_layout),
                                               locally_owned,
                                               std::move(subdomains),
                                               fine_layout.dimension());

    SubassembledMatrix matrix(layout);
    parallel_for(sizes.size(), [&](const unsigned int s) {
      const DenseMatrix     dense = std::move(elements[s].matrix);
      SparseMatrix<double> &local = storage_of(matrix).subdomains[s].matrix;
      for (unsigned int i = 0; i < sizes[s]; ++i)
        for (auto entry = local.begin(i), end = local.end(i); entry != end;
             ++entry)
          {
            const unsigned int j = entry->column();
            entry->value()       = dense(std::max(i, j), std::min(i, j));
          }
    });
    matrix.compress(VectorOperation::add);
    inverse = invert(matrix);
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
    solve(
      1,
      [&](const unsigned int s, const MatrixView load) {
        add_product(1, src_bases[s], Op::transposed, src[s].data(), load.data);
      },
      [&](const unsigned int s, const MatrixView solution) {
        add_product(1, dst_bases[s], Op::plain, solution.data, dst[s].data());
      });
  }


  void
  CoarseProblem::solve(const unsigned int n_loads,
                       const LocalStep   &set_loads,
                       const LocalStep   &use_solution) const
  {
    const Restriction &restriction = restriction_of(*layout);
    const unsigned int n_owned =
      restriction.partitioner()->locally_owned_size();
    if (owned_entries.n_columns() != n_loads)
      owned_entries = DenseMatrix(n_owned, n_loads);
    local_values.resize(restriction, n_loads);
    const auto owned = [&](const unsigned int l) {
      return ArrayView<double>(owned_entries.view().columns(l, 1).data,
                               n_owned);
    };

    parallel_for(restriction.n_subdomains(), [&](const unsigned int s) {
      clear(local_values[s]);
      set_loads(s, local_values[s]);
    });
    for (unsigned int l = 0; l < n_loads; ++l)
      restriction.sum(local_values.views(), l, owned(l));
    inverse.apply(owned_entries);
    for (unsigned int l = 0; l < n_loads; ++l)
      restriction.gather(owned(l), local_values.views(), l);
    parallel_for(restriction.n_subdomains(), [&](const unsigned int s) {
      use_solution(s, local_values[s]);
    });
  }


  std::size_t
  CoarseProblem::memory_consumption() const
  {
    return inverse.n_bytes;
  }
} // namespace tessera::internal
