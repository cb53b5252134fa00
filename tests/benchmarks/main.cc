// The driver of the benchmark. It starts itself under mpirun for each job.

#include <unistd.h>

#include <fstream>
#include <iomanip>
#include <iostream>

#include "base/errors.h"
#include "cases.h"
#include "inputs.h"
#include "options.h"
#include "program/input/command_line.h"
#include "program/output/output_folder.h"
#include "solvers.h"
#include "worker.h"

namespace tessera::benchmark
{

  using nlohmann::json;

  namespace
  {
    /** The model name that Linux gives. */
    std::string
    processor_name()
    {
      std::ifstream file("/proc/cpuinfo");
      for (std::string line; std::getline(file, line);)
        if (line.rfind("model name", 0) == 0)
          return line.substr(line.find(':') + 2);
      return "unknown";
    }


    double
    seconds(const json &result)
    {
      return result.value("seconds", std::numeric_limits<double>::infinity());
    }


    void
    print_row(const json &result)
    {
      std::cout << "  " << std::left << std::setw(21)
                << result["name"].get<std::string>() << std::right
                << std::setw(2) << result["ranks"].get<int>() << " x "
                << result["threads"] << std::fixed << std::setprecision(2);
      if (result["status"] == "solved")
        std::cout << std::setw(7) << result["iterations"].get<int>()
                  << std::setw(9) << result["setup"].get<double>()
                  << std::setw(9) << result["solve"].get<double>()
                  << std::setw(9) << seconds(result) << std::setw(9)
                  << result["first_run_seconds"].get<double>() << std::setw(9)
                  << result["cpu_seconds"].get<double>() << std::setw(8)
                  << result["peak_memory_mb"].get<int>() << std::setw(8)
                  << result["own_memory_mb"].get<int>() << std::scientific
                  << std::setprecision(1) << std::setw(10)
                  << result["true_residual"].get<double>() << std::setw(10)
                  << result["difference"].get<double>();
      else
        std::cout << "   " << result["status"].get<std::string>();
      std::cout << std::endl;
    }


    /** The relative distance of two fingerprints. */
    double
    difference(const std::vector<double> &a, const std::vector<double> &b)
    {
      dealii::Vector<double> first(a.begin(), a.end()),
        second(b.begin(), b.end());
      return (first -= second).l2_norm() / second.l2_norm();
    }


    bool
    is_faster(const json &a, const json &b)
    {
      return seconds(a) < seconds(b);
    }


    /** The runs of one case. */
    class Contest
    {
    public:
      Contest(const unsigned int number, const Options &options)
        : problem(cases()[number])
        , options(options)
      {
        job.problem = number;
        job.settings =
          prepare_input(problem.input, options.data, options.cache);
        job.settings.insert(
          job.settings.end(), problem.settings.begin(), problem.settings.end());
        job.repeats = options.repeats;
        job.result_file =
          std::filesystem::temp_directory_path() /
          internal::concatenate("tessera-benchmark-", getpid(), ".json");
      }

      json
      run()
      {
        std::cout
          << problem.name
          << "\n  solver      ranks x threads  steps    setup    solve    "
             "total    first      CPU peak MB  own MB  residual  distance"
          << std::endl;
        json solvers, best;
        for (; job.contestant < contestants().size(); ++job.contestant)
          if (const Contestant &next = contestants()[job.contestant];
              job.contestant == 0 || takes_part(next))
            {
              solvers.push_back(run_contestant(next));
              if (job.contestant > 0 && next.scope != Scope::hierarchies &&
                  seconds(solvers.back()) <
                    (best.is_null() ? 1e9 : seconds(best)))
                best = solvers.back();
            }

        const json &ours = solvers[0];
        summary.update({{"case", problem.name},
                        {"processor", processor_name()},
                        {"unknowns", ours.value("unknowns", json())},
                        {"best_peer", nullptr},
                        {"ratio", nullptr},
                        {"first_run_ratio", nullptr},
                        {"solvers", solvers}});
        if (!best.is_null() && ours["status"] == "solved")
          {
            summary["best_peer"] = best["name"];
            show("ratio",
                 "ratio to " + best["name"].get<std::string>(),
                 seconds(ours) / seconds(best));
            show("first_run_ratio",
                 "ratio of the first runs",
                 ours["first_run_seconds"].get<double>() / fastest_first_run);
          }
        return summary;
      }

    private:
      using Scope = Contestant::Scope;

      bool
      takes_part(const Contestant &peer) const
      {
        if (!options.peers.empty())
          return std::count(
                   options.peers.begin(), options.peers.end(), peer.name) > 0;
        if (options.is_quick || problem.n_ranks > 0)
          return peer.name == problem.fastest_peer;
        if (peer.scope == Scope::systems)
          return problem.adapted && problem.adapted->n_components > 1;
        return peer.scope == Scope::all_cases ||
               (peer.scope == Scope::hierarchies && problem.adapted);
      }

      void
      show(const std::string &key, const std::string &label, const double value)
      {
        summary[key] = value;
        std::cout << "  " << label << ": " << std::fixed << std::setprecision(2)
                  << value << std::endl;
      }

      /** Its fastest way to use the cores. */
      json
      run_contestant(const Contestant &contestant)
      {
        const bool is_ours = job.contestant == 0;
        auto       ways    = contestant.configurations;
        if (problem.n_ranks > 0)
          ways = {{problem.n_ranks, 1}};
        else if (ways.empty())
          internal::reject(contestant.name,
                           " needs a case with one subdomain on each rank.");
        else if (options.is_quick)
          ways.resize(1);
        else if (is_ours && problem.n_loads > 1)
          ways.pop_back();

        std::vector<json> results;
        for (const auto &[ranks, threads] : ways)
          {
            job.threads = threads;

            job.time_limit = is_ours || problem.n_ranks > 0 ?
                               1e6 :
                               options.patience * best_time;
            // A peer that cannot win on both cores is not tried on one.
            if (!is_ours && !results.empty() &&
                seconds(results[0]) > job.repeat_limit && ranks * threads == 1)
              break;
            if (!is_ours && !results.empty())
              job.time_limit = std::min(job.time_limit, seconds(results[0]));
            results.push_back(run_job(contestant.name, ranks));
            best_time = std::min(best_time, seconds(results.back()));
            if (is_ours || contestant.scope == Scope::hierarchies)
              continue;
            job.repeat_limit =
              std::min(job.repeat_limit, 1.5 * seconds(results.back()));
            fastest_first_run =
              std::min(fastest_first_run,
                       results.back().value("first_run_seconds", 1e9));
          }

        if (const json &last = results.back(); last.contains("bare_mesh"))
          show("mesh_ratio",
               "mesh stage against deal.II alone",
               last["mesh"].get<double>() / last["bare_mesh"].get<double>());
        if (is_ours && results.size() == 3)
          {
            show("speedup_of_ranks",
                 "speed-up of two ranks",
                 seconds(results[2]) / seconds(results[0]));
            show("speedup_of_threads",
                 "speed-up of two threads",
                 seconds(results[2]) / seconds(results[1]));
          }
        return *std::min_element(results.begin(), results.end(), is_faster);
      }

      json
      run_job(const std::string &name, const unsigned int ranks)
      {
        json result = launch(job, ranks);
        result.update(
          {{"name", name}, {"ranks", ranks}, {"threads", job.threads}});
        if (result["status"] == "solved")
          {
            if (reference.is_null())
              reference = result["fingerprint"];
            result["difference"] = difference(result["fingerprint"], reference);
            result.erase("fingerprint");
          }
        print_row(result);
        return result;
      }

      const Case    &problem;
      const Options &options;
      Job            job;
      json           reference, summary;
      double         best_time = 1e6, fastest_first_run = 1e9;
    };


    /** Returns whether Tessera solved every case, and the solutions agree. */
    bool
    run(const Options &options)
    {
      // Open MPI would tie two threads to one core, refuse root, and report
      // every stopped job at length.
      for (const auto &[name, value] :
           {std::pair("OMPI_MCA_hwloc_base_binding_policy", "none"),
            {"OMPI_ALLOW_RUN_AS_ROOT", "1"},
            {"OMPI_MCA_rmaps_base_oversubscribe", "1"},
            {"OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"},
            {"OMPI_MCA_orte_execute_quiet", "1"},
            {"PRTE_MCA_hwloc_default_binding_policy", "none"},
            {"PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe"}})
        setenv(name, value, 0);

      std::cout << "Processor: " << processor_name() << std::endl;
      bool is_sound = true;
      json results  = json::array();
      for (const unsigned int c : options.chosen_cases)
        {
          results.push_back(Contest(c, options).run());
          const json &solvers = results.back()["solvers"];
          is_sound =
            is_sound && solvers[0]["status"] == "solved" &&
            std::all_of(solvers.begin(), solvers.end(), [](const json &solver) {
              return solver.value("difference", 0.) < 1e-5;
            });
          if (!options.json_file.empty())
            program::write_file(options.json_file, [&](std::ostream &stream) {
              stream << results.dump(2) << '\n';
            });
        }
      return is_sound;
    }
  } // namespace
} // namespace tessera::benchmark


int
main(int argc, char **argv) // NOLINT(bugprone-exception-escape)
{
  using namespace tessera::benchmark;
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  if (arguments.size() == 2 && arguments[0] == "--job")
    {
      const auto job = json::parse(arguments[1]).get<Job>();
      argc           = 1;
      const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
      tessera::program::set_thread_limit(job.threads);
      work(job);
      return 0;
    }

  try
    {
      if (arguments == std::vector<std::string>{"--help"})
        std::cout << Options::usage;
      else if (!run(Options(arguments)))
        {
          std::cerr << "Error: Tessera failed, or the solutions differ.\n";
          return 1;
        }
      return 0;
    }
  catch (const tessera::ExcInvalidInput &exception)
    {
      std::cerr << "Error: " << tessera::internal::message_of(exception)
                << '\n';
      return 2;
    }
}
