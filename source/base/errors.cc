#include <tessera/base/internal/errors.h>

#include <boost/algorithm/string/trim.hpp>

#include <new>

namespace tessera::internal
{
  using namespace dealii;

  std::string
  message_of(const std::exception &exception)
  {
    if (dynamic_cast<const std::bad_alloc *>(&exception) != nullptr)
      return "Out of memory. Use a smaller problem, or more machines.";

    const auto *framed = dynamic_cast<const ExceptionBase *>(&exception);
    if (framed == nullptr)
      return exception.what();

    std::ostringstream text;
    framed->print_info(text);
    return boost::trim_copy(text.str());
  }


  void
  fail_together(MPI_Comm communicator, const std::function<void()> &local_work)
  {
    int         failing_rank = std::numeric_limits<int>::max();
    int         is_bad_input = 0;
    std::string message;
    try
      {
        local_work();
      }
    catch (const std::exception &exception)
      {
        failing_rank = Utilities::MPI::this_mpi_process(communicator);
        is_bad_input =
          dynamic_cast<const ExcInvalidInput *>(&exception) != nullptr;
        message = message_of(exception);
      }

    failing_rank = Utilities::MPI::min(failing_rank, communicator);
    if (failing_rank == std::numeric_limits<int>::max())
      return;

    int length = message.size();
    MPI_Bcast(&is_bad_input, 1, MPI_INT, failing_rank, communicator);
    MPI_Bcast(&length, 1, MPI_INT, failing_rank, communicator);
    message.resize(length);
    MPI_Bcast(message.data(), length, MPI_CHAR, failing_rank, communicator);
    if (is_bad_input != 0)
      throw ExcInvalidInput(message);
    throw ExcBreakdown(message);
  }
} // namespace tessera::internal
