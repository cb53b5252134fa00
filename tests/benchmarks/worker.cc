#include "worker.h"

#include <deal.II/base/utilities.h>

#include <unistd.h>

#include <csignal>
#include <fstream>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "base/memory.h"
#include "problem.h"
#include "program/output/output_folder.h"
#include "substructuring/matrix/residual.h"

namespace tessera::benchmark
{
  using namespace dealii;
  using nlohmann::json;

  namespace
  {
    double
    sum_over_ranks(const double value)
    {
      return Utilities::MPI::sum(value, MPI_COMM_WORLD);
    }

    /** Adds up the times of one run, and stops the job at its limit. */
    class Stopwatch
    {
    public:
      explicit Stopwatch(const double time_limit)
        : left(time_limit)
      {}

      double
      operator()(const std::function<void()> &action)
      {
        MPI_Barrier(MPI_COMM_WORLD);
        alarm(std::ceil(std::clamp(left, 1., 1e6)));
        const std::clock_t processor_start = std::clock();
        const double       start           = MPI_Wtime();
        action();
        const double seconds =
          Utilities::MPI::max(MPI_Wtime() - start, MPI_COMM_WORLD);
        alarm(0);
        cpu_seconds += sum_over_ranks(1. * (std::clock() - processor_start) /
                                      CLOCKS_PER_SEC);
        left -= seconds;
        return seconds;
      }

      /** Of all threads and ranks. */
      double cpu_seconds = 0;

    private:
      double left;
    };

    /** The memory of all ranks, in megabytes, from Linux's counters. */
    class MemoryGauge
    {
    public:
      /** The memory in use. What the allocator has kept does not count. */
      static double
      current()
      {
#ifdef __GLIBC__
        malloc_trim(0);
#endif
        return sum_over_ranks(counters().VmRSS * 1024e-6);
      }

      /** The peak since the last call. */
      double
      take_peak()
      {
        const double peak = sum_over_ranks(counters().VmHWM * 1024e-6);
        std::ofstream("/proc/self/clear_refs") << "5";
        highest_peak = std::max(highest_peak, peak);
        return peak;
      }

      double highest_peak = 0;

    private:
      static Utilities::System::MemoryStats
      counters()
      {
        Utilities::System::MemoryStats values = {};
        Utilities::System::get_memory_stats(values);
        return values;
      }
    };

    /** One set-up and its solves. */
    json
    measure(const Job                         &job,
            const Problem                     &problem,
            const std::vector<Solver::Vector> &loads,
            MemoryGauge                       &memory)
    {
      std::vector<Solver::Vector> solutions(loads.size());
      for (Solver::Vector &solution : solutions)
        problem.matrix->initialize_dof_vector(solution);
      const double before = MemoryGauge::current();
      const auto   solver = contestants()[job.contestant].create(problem);
      MemoryGauge::current();
      memory.take_peak();

      // Only Tessera needs the subdomains, so only Tessera pays for them.
      Stopwatch             timed(job.time_limit);
      std::shared_ptr<void> subdomains;
      const double          decomposition =
        job.contestant == 0 ?
                   timed([&] { subdomains = problem.decompose_again(); }) :
                   0;
      subdomains.reset();

      unsigned int iterations = 0;
      const double setup  = decomposition + timed([&] { solver->set_up(); }),
                   solve  = timed([&] {
                     iterations = solver->solve_all(solutions, loads, 1e-8);
                   });
      const double growth = memory.take_peak() - before;

      double residual = 0;
      for (unsigned int n = 0; n < loads.size(); ++n)
        residual =
          std::max(residual,
                   internal::Residual(*problem.matrix, solutions[n], loads[n])
                     .relative_norm);
      return {{"unknowns", problem.matrix->m()},
              {"iterations", iterations},
              {"subdomains", problem.matrix->layout()->n_global_subdomains()},
              {"coarse_unknowns", solver->coarse_unknowns()},
              {"decomposition", decomposition},
              {"setup", setup},
              {"solve", solve},
              {"seconds", setup + solve},
              {"cpu_seconds", timed.cpu_seconds},
              {"own_memory_mb", growth},
              {"true_residual", residual},
              {"fingerprint", problem.fingerprint(solutions[0])}};
    }

    /** The run whose time under @p key is the lower median. */
    json
    median_run(std::vector<json> runs, const std::string &key)
    {
      std::sort(runs.begin(), runs.end(), [&](const json &a, const json &b) {
        return a[key] < b[key];
      });
      return runs[(runs.size() - 1) / 2];
    }

    /**
     * The median times of the program's mesh stage and of deal.II alone. They
     * take turns, since the first to need new memory pays more for it.
     */
    json
    time_mesh_stage(const Job &job, const Problem &problem)
    {
      std::vector<json> runs;
      for (unsigned int run = 0; run < job.repeats; ++run)
        if (const std::optional<double> bare = problem.time_bare_mesh())
          {
            std::unique_ptr<Problem> again;
            const double             mesh =
              Stopwatch(1e6)([&] { again = create_problem(job.settings); });
            runs.push_back({{"bare_mesh", *bare}, {"mesh", mesh}});
          }

      json medians = json::object();
      if (!runs.empty())
        for (const char *key : {"bare_mesh", "mesh"})
          medians[key] = median_run(runs, key)[key];
      return medians;
    }
  } // namespace


  void
  work(const Job &job)
  {
    std::signal(SIGALRM, [](int) { _exit(stopped_status); });
    const Case                    &description = cases()[job.problem];
    const std::unique_ptr<Problem> problem =
      description.adapted ? create_problem(*description.adapted) :
                            create_problem(job.settings);

    MemoryGauge  memory;
    const double mesh_memory   = MemoryGauge::current();
    const double assembly      = Stopwatch(1e6)([&] { problem->assemble(); });
    const double matrix_memory = MemoryGauge::current() - mesh_memory;

    std::vector<Solver::Vector> loads = {problem->rhs};
    while (loads.size() < description.n_loads)
      {
        loads.push_back(problem->wave_load(loads.size()));
        loads.back() *= loads[0].l2_norm() / loads.back().l2_norm();
      }

    std::vector<json> results;
    do
      results.push_back(measure(job, *problem, loads, memory));
    while (results.size() < job.repeats &&
           results[0]["seconds"] <= job.repeat_limit);
    const json &first = results[0];

    json result = median_run(results, "seconds");
    result.update({{"runs", results.size()},
                   {"first_run_seconds", first["seconds"]},
                   {"assembly", assembly},
                   {"peak_memory_mb", memory.highest_peak},
                   {"own_memory_mb",
                    first["own_memory_mb"].get<double>() +
                      (job.contestant == 0 ? matrix_memory : 0)}});
    if (job.contestant == 0 && job.threads == 1)
      result.update(time_mesh_stage(job, *problem));
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      program::write_file(job.result_file,
                          [&](std::ostream &stream) { stream << result; });
  }
} // namespace tessera::benchmark
