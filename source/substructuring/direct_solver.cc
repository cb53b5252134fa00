#include <tessera/base/internal/errors.h>
#include <tessera/base/internal/memory.h>
#include <tessera/base/internal/neighbor_exchange.h>
#include <tessera/substructuring/internal/assembled_rows.h>
#include <tessera/substructuring/internal/direct_solver.h>
#include <tessera/substructuring/internal/grounded_matrix.h>

#include <numeric>

namespace tessera::internal
{
  using namespace dealii;

  namespace
  {
    /** The entries of the lower triangle from all ranks, on rank 0. */
    template <typename Matrix>
    std::vector<SparseCholesky::Entry>
    gather_lower_triangle(const Matrix &matrix, MPI_Comm communicator)
    {
      std::size_t n_entries = matrix.layout()->decoupled_unknowns().size();
      for (const auto &subdomain : matrix.layout()->subdomains())
        if (!subdomain.unknowns.empty())
          n_entries += (subdomain.pattern->n_nonzero_elements() +
                        subdomain.unknowns.size()) /
                       2;

      std::vector<SparseCholesky::Entry> entries;
      entries.reserve(n_entries);
      prefer_huge_pages(entries.data(),
                        n_entries * sizeof(SparseCholesky::Entry));
      for_each_row_piece(
        matrix,
        [&](const std::int64_t row, const auto &columns, const auto &values) {
          for (unsigned int j = 0; j < columns.size(); ++j)
            if (const std::int64_t column = columns[j]; column <= row)
              entries.push_back({row, column, values[j]});
        });

      if (Utilities::MPI::this_mpi_process(communicator) > 0)
        {
          Mail<SparseCholesky::Entry> mail;
          mail[0] = std::move(entries);
          exchange_with_neighbors(communicator, {0}, std::move(mail));
          return {};
        }

      std::vector<unsigned int> others(
        Utilities::MPI::n_mpi_processes(communicator) - 1);
      std::iota(others.begin(), others.end(), 1);
      for (const auto &[rank, received] :
           exchange_with_neighbors<SparseCholesky::Entry>(
             communicator, others, {}))
        entries.insert(entries.end(), received.begin(), received.end());
      return entries;
    }
  } // namespace


  template <typename Matrix>
  DirectSolver::DirectSolver(const Matrix &matrix)
    : communicator(matrix.layout()->get_mpi_communicator())
    , dimension(matrix.layout()->dimension())
  {
    const IndexSet &owned = matrix.layout()->locally_owned_unknowns();
    const bool is_root    = Utilities::MPI::this_mpi_process(communicator) == 0;
    const int  size       = owned.n_elements();
    const int  first      = size > 0 ? *owned.begin() : 0;
    n_owned.resize(is_root ? Utilities::MPI::n_mpi_processes(communicator) : 0);
    first_owned.resize(n_owned.size());
    MPI_Gather(&size, 1, MPI_INT, n_owned.data(), 1, MPI_INT, 0, communicator);
    MPI_Gather(
      &first, 1, MPI_INT, first_owned.data(), 1, MPI_INT, 0, communicator);

    auto entries = gather_lower_triangle(matrix, communicator);
    fail_together(communicator, [&] {
      if (!is_root)
        return;
      factorization =
        std::make_unique<SparseCholesky>(owned.size(), std::move(entries));
      whole_vector.resize(owned.size());
    });
  }


  template DirectSolver::DirectSolver(const SubassembledMatrix &);
  template DirectSolver::DirectSolver(const GroundedMatrix &);

  void
  DirectSolver::factorize()
  {
    fail_together(communicator, [&] {
      if (factorization)
        factorization->factorize(dimension);
    });
  }


  void
  DirectSolver::solve(const ArrayView<double> &x) const
  {
    MPI_Gatherv(x.data(),
                x.size(),
                MPI_DOUBLE,
                whole_vector.data(),
                n_owned.data(),
                first_owned.data(),
                MPI_DOUBLE,
                0,
                communicator);
    if (factorization)
      factorization->solve(whole_vector.data());
    MPI_Scatterv(whole_vector.data(),
                 n_owned.data(),
                 first_owned.data(),
                 MPI_DOUBLE,
                 x.data(),
                 x.size(),
                 MPI_DOUBLE,
                 0,
                 communicator);
  }
} // namespace tessera::internal
