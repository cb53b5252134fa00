#include "traffic.h"

#include <mpi.h>

#include <numeric>
#include <utility>

namespace tessera::scaling
{
  namespace
  {
    Traffic traffic;

    double
    bytes_of(const double count, MPI_Datatype type)
    {
      int size = 0;
      PMPI_Type_size(type, &size);
      return count * size;
    }

    void
    count_message(const int count, MPI_Datatype type, const int destination)
    {
      ++traffic.messages;
      traffic.bytes += bytes_of(count, type);
      traffic.partners.insert(destination);
    }

    void
    count_collective(const double count, MPI_Datatype type)
    {
      ++traffic.collectives;
      traffic.collective_bytes += bytes_of(count, type);
    }

    int
    size_of(MPI_Comm communicator)
    {
      int size = 0;
      PMPI_Comm_size(communicator, &size);
      return size;
    }

    /** All counts on the root, and its own on another rank. */
    double
    share_of(const int  own,
             const int *counts,
             const int  root,
             MPI_Comm   communicator)
    {
      int rank = 0;
      PMPI_Comm_rank(communicator, &rank);
      return rank == root ?
               std::accumulate(counts, counts + size_of(communicator), 0.) :
               own;
    }
  } // namespace

  Traffic
  take_traffic()
  {
    return std::exchange(traffic, {});
  }
} // namespace tessera::scaling


// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
int
MPI_Isend(const void  *data,
          int          n,
          MPI_Datatype type,
          int          rank,
          int          tag,
          MPI_Comm     comm,
          MPI_Request *request)
{
  tessera::scaling::count_message(n, type, rank);
  return PMPI_Isend(data, n, type, rank, tag, comm, request);
}

int
MPI_Issend(const void  *data,
           int          n,
           MPI_Datatype type,
           int          rank,
           int          tag,
           MPI_Comm     comm,
           MPI_Request *request)
{
  tessera::scaling::count_message(n, type, rank);
  return PMPI_Issend(data, n, type, rank, tag, comm, request);
}

int
MPI_Send(const void  *data,
         int          n,
         MPI_Datatype type,
         int          rank,
         int          tag,
         MPI_Comm     comm)
{
  tessera::scaling::count_message(n, type, rank);
  return PMPI_Send(data, n, type, rank, tag, comm);
}

int
MPI_Allreduce(const void  *data,
              void        *result,
              int          n,
              MPI_Datatype type,
              MPI_Op       op,
              MPI_Comm     comm)
{
  tessera::scaling::count_collective(n, type);
  return PMPI_Allreduce(data, result, n, type, op, comm);
}

int
MPI_Allgather(const void  *data,
              int          n,
              MPI_Datatype type,
              void        *result,
              int          m,
              MPI_Datatype result_type,
              MPI_Comm     comm)
{
  tessera::scaling::count_collective(1. * m * tessera::scaling::size_of(comm),
                                     result_type);
  return PMPI_Allgather(data, n, type, result, m, result_type, comm);
}

int
MPI_Gatherv(const void  *data,
            int          n,
            MPI_Datatype type,
            void        *result,
            const int    counts[],
            const int    starts[],
            MPI_Datatype result_type,
            int          root,
            MPI_Comm     comm)
{
  tessera::scaling::count_collective(
    tessera::scaling::share_of(n, counts, root, comm), type);
  return PMPI_Gatherv(
    data, n, type, result, counts, starts, result_type, root, comm);
}

int
MPI_Scatterv(const void  *data,
             const int    counts[],
             const int    starts[],
             MPI_Datatype type,
             void        *result,
             int          n,
             MPI_Datatype result_type,
             int          root,
             MPI_Comm     comm)
{
  tessera::scaling::count_collective(
    tessera::scaling::share_of(n, counts, root, comm), type);
  return PMPI_Scatterv(
    data, counts, starts, type, result, n, result_type, root, comm);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
