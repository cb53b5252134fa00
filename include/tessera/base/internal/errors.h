#pragma once

#include <tessera/base/exceptions.h>

#include <deal.II/base/mpi.h>

#include <functional>
#include <sstream>
#include <string>

namespace tessera::internal
{
  /** The arguments, streamed one after the other. */
  template <typename... Parts>
  std::string
  concatenate(const Parts &...parts)
  {
    std::ostringstream stream;
    (stream << ... << parts);
    return stream.str();
  }

  /** Throws ExcInvalidInput with the arguments as its text. */
  template <typename... Parts>
  [[noreturn]] void
  reject(const Parts &...parts)
  {
    throw ExcInvalidInput(concatenate(parts...));
  }

  /** The text of an exception, without deal.II's frame and stack trace. */
  std::string
  message_of(const std::exception &exception);

  /**
   * Runs @p local_work, which must not communicate. If it throws on any rank,
   * every rank throws the error of the lowest such rank, so that none is left
   * waiting. Costs one reduction.
   */
  void
  fail_together(MPI_Comm communicator, const std::function<void()> &local_work);
} // namespace tessera::internal
