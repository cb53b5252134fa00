#include "simulate.h"

#include <application/run.h>

#include <iostream>

namespace tessera::tests
{
  namespace
  {
    /** Keeps the program's progress out of the test log. */
    struct Silence
    {
      ~Silence()
      {
        std::cout.rdbuf(buffer);
      }

      std::streambuf *buffer = std::cout.rdbuf(nullptr);
    };
  } // namespace


  Settings
  operator+(Settings first, const Settings &second)
  {
    first.insert(first.end(), second.begin(), second.end());
    return first;
  }


  nlohmann::json
  simulate(const Settings &settings, const std::string &file)
  {
    application::Parameters parameters;
    if (!file.empty())
      parameters.read_file(source_file("parameter_files/" + file));
    for (const std::string &setting : Settings{"Output/VTU=false"} + settings)
      parameters.assign(setting);

    const ScratchFolder folder;
    const Silence       silence;
    application::run(parameters, folder.path);
    return nlohmann::json::parse(dealii::Utilities::MPI::broadcast(
      MPI_COMM_WORLD, folder.read("report.json")));
  }


  Process::Process(const ScratchFolder &folder,
                   const std::string   &arguments,
                   const unsigned int   n_ranks,
                   const std::string   &program)
  {
    const std::string launcher =
      n_ranks > 1 ? internal::concatenate(TESSERA_MPIEXEC " -n ", n_ranks) : "";
    const auto executable =
      std::filesystem::read_symlink("/proc/self/exe").replace_filename(program);
    // The time limit turns a hang into a failure.
    const std::string command = internal::concatenate("cd ",
                                                      folder.path,
                                                      " && timeout 300 ",
                                                      launcher,
                                                      " ",
                                                      executable,
                                                      " ",
                                                      arguments,
                                                      " >stdout 2>stderr");
    const int         result  = std::system(command.c_str());
    status                    = WEXITSTATUS(result);
    output                    = folder.read("stdout");
    errors                    = folder.read("stderr");
  }
} // namespace tessera::tests
