#pragma once

#include <nlohmann/json.hpp>

namespace tessera::benchmark
{
  /** One solver on one case, in processes of its own, so that memory counts. */
  struct Job
  {
    unsigned int problem = 0;

    /** Those of the case, and the paths of its files. */
    std::vector<std::string> settings;

    unsigned int contestant = 0;
    unsigned int threads    = 1;
    unsigned int repeats    = 1;


    /** Seconds for one set-up and its solves, after which the job is stopped.
     */
    double time_limit = 1e6;

    /** A first run of more seconds cannot be the best, and is not repeated. */
    double repeat_limit = 1e6;


    /** Where the result goes, as JSON. */
    std::string result_file;
  };

  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Job,
                                     problem,
                                     settings,
                                     contestant,
                                     threads,
                                     repeats,
                                     time_limit,
                                     repeat_limit,
                                     result_file)

  /** The exit status of a job that has passed its time limit. */
  constexpr int stopped_status = 75;

  /** Does the job on all ranks of MPI_COMM_WORLD. */
  void
  work(const Job &job);

  /** Runs a command, optionally into a file, and returns its wait status. */
  int
  run_program(std::vector<std::string> words,
              const std::string       &output_file = "");

  /** Starts this program for a job. Returns the result, or only its `status` if
   * it has none. */
  nlohmann::json
  launch(const Job &job, unsigned int ranks);
} // namespace tessera::benchmark
