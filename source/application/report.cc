#include "report.h"

#include <tessera/base/internal/memory.h>

#include <deal.II/base/multithread_info.h>

#include <cstring>
#include <fstream>
#include <iomanip>
#include <iostream>

namespace tessera::application
{
  using namespace dealii;

  namespace
  {
    bool
    is_first_rank()
    {
      return Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
    }
  } // namespace


  void
  print_line(const std::string &line)
  {
    if (is_first_rank())
      std::cout << line << std::endl;
  }


  void
  write_file(const std::filesystem::path               &path,
             const std::function<void(std::ostream &)> &write)
  {
    const std::string partial = path.string() + ".part";
    std::ofstream     stream(partial);
    try
      {
        if (stream)
          write(stream);
      }
    catch (const ExcIO &)
      {
        // The stream has failed, which is reported below with its cause.
      }
    stream.close();
    if (!stream || std::rename(partial.c_str(), path.c_str()) != 0)
      {
        const std::string cause = std::strerror(errno);
        std::remove(partial.c_str());
        internal::reject("Cannot write '",
                         path.string(),
                         "': ",
                         cause,
                         ". Choose another --output.");
      }
  }


  Report::Report()
  {
    entries["format_version"] = 1;
    entries["converged"]      = false;
    entries["ranks"]          = Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD);
    entries["threads"]        = MultithreadInfo::n_threads();
    for (const char *stage : {"mesh", "assembly", "setup", "solve", "output"})
      entries["seconds"][stage] = 0.;
    entries["warnings"] = nlohmann::json::array();
  }


  void
  Report::warn(const std::string &message)
  {
    say("Warning: ", message);
    entries["warnings"].push_back(message);
  }


  void
  Report::timed(const std::string           &stage,
                const std::string           &announcement,
                const std::function<void()> &work)
  {
    say(announcement);
    const double start = MPI_Wtime();
    work();
    const double seconds =
      Utilities::MPI::max(MPI_Wtime() - start, MPI_COMM_WORLD);
    entries["seconds"][stage] =
      entries["seconds"][stage].get<double>() + seconds;
  }


  void
  Report::write(const std::filesystem::path &folder)
  {
    const double megabytes =
      Utilities::MPI::sum(internal::peak_memory(), MPI_COMM_WORLD) / 1e6;
    entries["peak_memory_mb"] = megabytes;

    std::ostringstream costs;
    costs << std::fixed << std::setprecision(2) << "Seconds:";
    for (const auto &stage : entries["seconds"].items())
      costs << ' ' << stage.key() << ' ' << stage.value().get<double>() << ',';
    say(costs.str(), " at a peak of ", std::lround(megabytes), " MB");

    internal::fail_together(MPI_COMM_WORLD, [&] {
      if (is_first_rank())
        write_file(folder / "report.json", [&](std::ostream &stream) {
          // Users' text need not be UTF-8, but JSON must.
          stream << entries.dump(
                      2, ' ', false, nlohmann::json::error_handler_t::replace)
                 << '\n';
        });
    });
  }
} // namespace tessera::application
