#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <filesystem>

#include "base/errors.h"
#include "program/readers/text_file.h"
#include "worker.h"

namespace tessera::benchmark
{
  using internal::reject;
  using nlohmann::json;


  int
  run_program(std::vector<std::string> words, const std::string &output_file)
  {
    std::vector<char *> arguments(words.size() + 1);
    std::transform(words.begin(),
                   words.end(),
                   arguments.begin(),
                   [](std::string &word) { return word.data(); });

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    if (!output_file.empty())
      posix_spawn_file_actions_addopen(&actions,
                                       STDOUT_FILENO,
                                       output_file.c_str(),
                                       O_WRONLY | O_CREAT | O_TRUNC,
                                       0600);
    pid_t      child  = 0;
    int        status = 0;
    const bool has_run =
      posix_spawnp(
        &child, arguments[0], &actions, nullptr, arguments.data(), environ) ==
        0 &&
      waitpid(child, &status, 0) == child;
    posix_spawn_file_actions_destroy(&actions);
    if (!has_run)
      reject("Cannot start ", words[0], ". Install it.");
    return status;
  }


  json
  launch(const Job &job, const unsigned int ranks)
  {
    setenv("OPENBLAS_NUM_THREADS", std::to_string(job.threads).c_str(), 1);
    // Tessera asks for huge pages by itself. The peers get them through malloc.
    setenv("GLIBC_TUNABLES",
           job.contestant == 0 ? "glibc.malloc.hugetlb=0" :
                                 "glibc.malloc.hugetlb=1",
           1);
    std::vector<std::string> words = {TESSERA_MPIEXEC,
                                      "-n",
                                      std::to_string(ranks),
                                      std::filesystem::read_symlink(
                                        "/proc/self/exe"),
                                      "--job",
                                      json(job).dump()};


    const int status = run_program(words);
    if (status != 0)
      return {{"status",
               WEXITSTATUS(status) == stopped_status ? "stopped" : "failed"}};

    json result = json::parse(program::read_text_file(job.result_file));
    std::filesystem::remove(job.result_file);
    result["status"] = "solved";
    return result;
  }


} // namespace tessera::benchmark
