#pragma once

#include <nlohmann/json.hpp>

namespace tessera::benchmark
{
  /** One solver on one case, in processes of its own, so that memory counts. */
  struct Job
  {
    std::vector<std::string> settings;
    unsigned int             contestant = 0;
    unsigned int             threads    = 1;
    unsigned int             repeats    = 1;

    /** Seconds for one set-up and solve, after which the job is stopped. */
    double time_limit = 0;

    /** Where the result goes, as JSON. */
    std::string result_file;
  };

  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Job,
                                     settings,
                                     contestant,
                                     threads,
                                     repeats,
                                     time_limit,
                                     result_file)

  /** The exit status of a job that has passed its time limit. */
  constexpr int stopped_status = 75;

  /** Does the job on all ranks of MPI_COMM_WORLD. */
  void
  work(const Job &job);
} // namespace tessera::benchmark
