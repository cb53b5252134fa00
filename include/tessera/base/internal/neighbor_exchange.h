#pragma once

#include <deal.II/base/mpi.h>

#include <map>
#include <type_traits>
#include <vector>

namespace tessera::internal
{
  /** A list of values for each rank. */
  template <typename T>
  using Mail = std::map<unsigned int, std::vector<T>>;

  /**
   * Sends every rank in @p neighbors its part of @p outgoing, which may be
   * missing, and returns what they sent. Being neighbours must be mutual.
   * Nothing global is involved, unlike in Utilities::MPI::some_to_some().
   */
  template <typename T>
  Mail<T>
  exchange_with_neighbors(MPI_Comm                         communicator,
                          const std::vector<unsigned int> &neighbors,
                          Mail<T>                          outgoing)
  {
    static_assert(std::is_trivially_copyable_v<T>);
    constexpr int tag = 7301;

    // Counting in elements rather than bytes admits messages beyond 2 GB.
    MPI_Datatype type;
    MPI_Type_contiguous(sizeof(T), MPI_BYTE, &type);
    MPI_Type_commit(&type);

    std::vector<MPI_Request> requests(neighbors.size());
    for (unsigned int n = 0; n < neighbors.size(); ++n)
      {
        const std::vector<T> &message = outgoing[neighbors[n]];
        MPI_Isend(message.data(),
                  message.size(),
                  type,
                  neighbors[n],
                  tag,
                  communicator,
                  &requests[n]);
      }

    Mail<T> incoming;
    for (const unsigned int rank : neighbors)
      {
        MPI_Status status;
        int        length = 0;
        MPI_Probe(rank, tag, communicator, &status);
        MPI_Get_count(&status, type, &length);
        incoming[rank].resize(length);
        MPI_Recv(incoming[rank].data(),
                 length,
                 type,
                 rank,
                 tag,
                 communicator,
                 MPI_STATUS_IGNORE);
      }
    MPI_Waitall(requests.size(), requests.data(), MPI_STATUSES_IGNORE);
    MPI_Type_free(&type);
    return incoming;
  }

  /** The sum of @p value over all lower ranks. */
  inline std::uint64_t
  sum_over_lower_ranks(const std::uint64_t value, MPI_Comm communicator)
  {
    std::uint64_t sum = 0;
    MPI_Scan(&value, &sum, 1, MPI_UINT64_T, MPI_SUM, communicator);
    return sum - value;
  }
} // namespace tessera::internal
