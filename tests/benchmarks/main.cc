// The driver of the benchmark. It starts itself under mpirun for each job.

#include <tessera/base/internal/errors.h>
#include <tessera/model/files/internal/text_file.h>

#include <application/command_line.h>
#include <application/output_folder.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>

#include <iomanip>
#include <iostream>

#include "cases.h"
#include "solvers.h"
#include "worker.h"

namespace tessera::benchmark
{
  using internal::reject;
  using nlohmann::json;

  namespace
  {
    const char *const usage =
      R"(Usage: tessera-benchmark [OPTION]...   (without mpirun)

Times Tessera and its peers on the same two cores. See docs/performance.md.

  --case NAME     run this case; may be repeated (default: all large ones)
  --solver NAME   run this peer; may be repeated (default: all)
  --data DIR      the folder with spe10/ (default: $TESSERA_DATA)
  --json FILE     also write the results there
  --repeats N     take the median of N runs (default: 3)
  --patience X    stop a peer at X times the best time (default: 10)
)";

    struct Options
    {
      explicit Options(const std::vector<std::string> &arguments)
      {
        if (const char *folder = std::getenv("TESSERA_DATA"))
          data = folder;
        for (std::size_t i = 0; i < arguments.size(); i += 2)
          {
            const std::string &name = arguments[i];
            if (i + 1 == arguments.size())
              reject("'", name, "' is no option with a value. See --help.");
            const std::string &value = arguments[i + 1];
            const double number = internal::parse_number(value).value_or(0);
            if (name == "--case")
              chosen_cases.push_back(find(cases(), value));
            else if (name == "--solver")
              peers.insert(find(contestants(), value));
            else if (name == "--data")
              data = value;
            else if (name == "--json")
              json_file = value;
            else if (name == "--repeats" && number >= 1 && number <= 1000)
              repeats = number;
            else if (name == "--patience" && number >= 1)
              patience = number;
            else
              reject("'", name, " ", value, "' is not valid. See --help.");
          }

        if (chosen_cases.empty())
          for (unsigned int c = 0; c < cases().size(); ++c)
            if (cases()[c].is_default)
              chosen_cases.push_back(c);
        for (const unsigned int c : chosen_cases)
          if (const auto &file = cases()[c].data_file;
              !file.empty() && !std::filesystem::exists(data / file))
            reject("The case ",
                   cases()[c].name,
                   " needs ",
                   data / file,
                   ". Name the data folder with --data.");
      }

      template <typename Entry>
      static unsigned int
      find(const std::vector<Entry> &table, const std::string &name)
      {
        std::string names;
        for (unsigned int i = 0; i < table.size();
             names += " " + table[i++].name)
          if (table[i].name == name)
            return i;
        reject("'", name, "' is none of:", names, ".");
      }

      std::vector<unsigned int> chosen_cases;
      std::set<unsigned int>    peers;
      std::filesystem::path     data = ".";
      std::string               json_file;
      unsigned int              repeats  = 3;
      double                    patience = 10;
    };


    /** The job's result, or only its `status` if it has none. */
    json
    launch(const Job &job, const unsigned int ranks)
    {
      setenv("OPENBLAS_NUM_THREADS", std::to_string(job.threads).c_str(), 1);
      std::vector<std::string> words = {TESSERA_MPIEXEC,
                                        "-n",
                                        std::to_string(ranks),
                                        std::filesystem::read_symlink(
                                          "/proc/self/exe"),
                                        "--job",
                                        json(job).dump()};
      std::vector<char *>      arguments(words.size() + 1);
      std::transform(words.begin(),
                     words.end(),
                     arguments.begin(),
                     [](std::string &word) { return word.data(); });

      pid_t child  = 0;
      int   status = 0;
      if (posix_spawnp(&child,
                       arguments[0],
                       nullptr,
                       nullptr,
                       arguments.data(),
                       environ) != 0 ||
          waitpid(child, &status, 0) != child)
        reject("Cannot start ", words[0], ". Install MPI's launcher.");
      if (status != 0)
        return {{"status",
                 WEXITSTATUS(status) == stopped_status ? "stopped" : "failed"}};

      json result = json::parse(internal::read_text_file(job.result_file));
      std::filesystem::remove(job.result_file);
      result["status"] = "solved";
      return result;
    }


    double
    seconds(const json &result)
    {
      return result.value("seconds", std::numeric_limits<double>::infinity());
    }


    void
    print_row(const json &result)
    {
      std::cout << "  " << std::left << std::setw(20)
                << result["name"].get<std::string>() << std::right
                << result["ranks"] << " x " << result["threads"] << std::fixed
                << std::setprecision(2);
      if (result["status"] == "solved")
        std::cout << std::setw(7) << result["iterations"].get<int>()
                  << std::setw(9) << result["setup"].get<double>()
                  << std::setw(9) << result["solve"].get<double>()
                  << std::setw(9) << seconds(result) << std::setw(8)
                  << result["peak_memory_mb"].get<int>() << std::scientific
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


    json
    run_case(const Case &problem, const Options &options)
    {
      Job job = {
        problem.settings,
        0,
        1,
        options.repeats,
        1e6,
        std::filesystem::temp_directory_path() /
          internal::concatenate("tessera-benchmark-", getpid(), ".json")};
      if (!problem.data_file.empty())
        job.settings.push_back("Coefficient/File=" +
                               (options.data / problem.data_file).string());
      std::cout << problem.name
                << "\n  solver    ranks x threads  steps    setup    solve    "
                   "total      MB  residual  distance"
                << std::endl;

      json solvers = json::array(), reference;
      for (; job.contestant < contestants().size(); ++job.contestant)
        {
          if (job.contestant > 0 && !options.peers.empty() &&
              options.peers.count(job.contestant) == 0)
            continue;
          std::vector<json> results;
          for (const auto &[ranks, threads] :
               contestants()[job.contestant].configurations)
            {
              job.threads  = threads;
              json &result = results.emplace_back(launch(job, ranks));
              result.update({{"name", contestants()[job.contestant].name},
                             {"ranks", ranks},
                             {"threads", threads}});
              if (result["status"] == "solved")
                {
                  if (reference.is_null())
                    reference = result["fingerprint"];
                  result["difference"] =
                    difference(result["fingerprint"], reference);
                  result.erase("fingerprint");
                }
              job.time_limit =
                std::min(job.time_limit, options.patience * seconds(result));
              print_row(result);
            }
          solvers.push_back(*std::min_element(
            results.begin(), results.end(), [](const json &a, const json &b) {
              return seconds(a) < seconds(b);
            }));
        }

      json       summary = {{"case", problem.name},
                            {"unknowns", solvers[0]["unknowns"]},
                            {"best_peer", nullptr},
                            {"ratio", nullptr},
                            {"solvers", solvers}};
      const auto best    = std::min_element(
        solvers.begin() + 1, solvers.end(), [](const json &a, const json &b) {
          return seconds(a) < seconds(b);
        });
      if (best != solvers.end() && (*best)["status"] == "solved")
        {
          summary["best_peer"] = (*best)["name"];
          summary["ratio"]     = seconds(solvers[0]) / seconds(*best);
          std::cout << "  ratio to " << (*best)["name"] << ": " << std::fixed
                    << std::setprecision(2) << summary["ratio"].get<double>()
                    << std::endl;
        }
      return summary;
    }


    /** Returns whether Tessera solved every case, and the solutions agree. */
    bool
    run(const Options &options)
    {
      // Open MPI would tie two threads to one core, refuse root, and report
      // every stopped job at length.
      for (const auto &[name, value] :
           {std::pair("OMPI_MCA_hwloc_base_binding_policy", "none"),
            {"OMPI_ALLOW_RUN_AS_ROOT", "1"},
            {"OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"},
            {"OMPI_MCA_orte_execute_quiet", "1"}})
        setenv(name, value, 0);

      bool is_sound = true;
      json results  = json::array();
      for (const unsigned int c : options.chosen_cases)
        {
          results.push_back(run_case(cases()[c], options));
          const json &solvers = results.back()["solvers"];
          is_sound =
            is_sound && solvers[0]["status"] == "solved" &&
            std::all_of(solvers.begin(), solvers.end(), [](const json &solver) {
              return solver.value("difference", 0.) < 1e-5;
            });
          if (!options.json_file.empty())
            application::write_file(options.json_file,
                                    [&](std::ostream &stream) {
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
      tessera::application::set_thread_limit(job.threads);
      work(job);
      return 0;
    }

  try
    {
      if (arguments == std::vector<std::string>{"--help"})
        std::cout << usage;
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
