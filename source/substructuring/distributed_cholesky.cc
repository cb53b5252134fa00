#include <tessera/algebra/internal/factorizations.h>
#include <tessera/base/internal/errors.h>
#include <tessera/base/internal/threads.h>
#include <tessera/substructuring/internal/distributed_cholesky.h>

#include <deal.II/base/multithread_info.h>

#include <dmumps_c.h>

namespace tessera::internal
{
  /** The manual of MUMPS counts its options and results from 1. */
  struct DistributedCholesky::Mumps
  {
    enum Job
    {
      start     = -1,
      finish    = -2,
      analyze   = 1,
      factorize = 2,
      solve     = 3
    };

    /** Returns MUMPS's status, which all ranks share. */
    int
    run(const Job job)
    {
      state.job = job;
      dmumps_c(&state);
      return state.infog[0];
    }

    MUMPS_INT &
    option(const unsigned int number)
    {
      return state.icntl[number - 1];
    }

    MPI_Comm               communicator = MPI_COMM_NULL;
    DMUMPS_STRUC_C         state        = {};
    std::vector<MUMPS_INT> rows, columns;
    std::vector<double>    values;
  };


  DistributedCholesky::DistributedCholesky(
    MPI_Comm                                  communicator,
    const std::size_t                         size,
    const std::vector<SparseCholesky::Entry> &entries)
    : mumps(std::make_unique<Mumps>())
  {
    DMUMPS_STRUC_C &state = mumps->state;
    mumps->communicator   = communicator;
    state.comm_fortran    = MPI_Comm_c2f(communicator);
    state.sym             = 1; // positive definite
    state.par             = 1; // the first rank works too
    mumps->run(Mumps::start);
    for (const unsigned int stream : {1, 2, 3, 4})
      mumps->option(stream) = 0;
    mumps->option(18) = 3; // the entries are distributed

    for (const auto &[row, column, value] : entries)
      {
        mumps->rows.push_back(row + 1);
        mumps->columns.push_back(column + 1);
        mumps->values.push_back(value);
      }
    state.n       = size;
    state.nnz_loc = entries.size();
    state.irn_loc = mumps->rows.data();
    state.jcn_loc = mumps->columns.data();
    state.a_loc   = mumps->values.data();
  }


  DistributedCholesky::~DistributedCholesky()
  {
    // A user's preconditioner may outlive MPI.
    int is_over = 0;
    MPI_Finalized(&is_over);
    if (is_over != 0)
      return;
    mumps->run(Mumps::finish);
    MPI_Comm_free(&mumps->communicator);
  }


  void
  DistributedCholesky::factorize()
  {
    const KernelThreads threads(dealii::MultithreadInfo::n_threads());
    const auto          lacks_room = [](const int status) {
      return status == -8 || status == -9 || status == -17 || status == -20;
    };
    int status = mumps->run(Mumps::analyze);
    if (status >= 0)
      for (status = mumps->run(Mumps::factorize);
           lacks_room(status) && mumps->option(14) < 1000;)
        {
          // The percentage by which the workspace exceeds its estimate.
          mumps->option(14) = 2 * mumps->option(14) + 20;
          status            = mumps->run(Mumps::factorize);
        }

    const int n_negative_pivots = mumps->state.infog[11];
    if (status == -10 || status == -40 ||
        (status >= 0 && n_negative_pivots > 0))
      throw_not_positive_definite();
    if (status < 0)
      throw ExcBreakdown(
        concatenate("MUMPS has failed on the coarse problem, with INFOG(1) = ",
                    status,
                    ". Use more levels, or more machines."));
  }


  void
  DistributedCholesky::solve(double *x) const
  {
    const KernelThreads one_thread(1);
    mumps->state.rhs = x;
    const int status = mumps->run(Mumps::solve);
    // Only some ranks are here, so the iteration has to tell the others.
    if (status < 0 && x != nullptr)
      std::fill_n(x, mumps->state.n, std::numeric_limits<double>::quiet_NaN());
  }
} // namespace tessera::internal
