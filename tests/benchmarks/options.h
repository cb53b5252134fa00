#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace tessera::benchmark
{
  /** The command line. */
  struct Options
  {
    /** Throws ExcInvalidInput. */
    explicit Options(const std::vector<std::string> &arguments);

    static const char *const usage;

    std::vector<unsigned int> chosen_cases;
    std::vector<std::string>  peers;
    std::filesystem::path     data = ".";
    std::filesystem::path     cache =
      std::filesystem::temp_directory_path() / "tessera-benchmark";
    std::string  json_file;
    unsigned int repeats  = 3;
    double       patience = 10;
    bool         is_quick = false;
  };
} // namespace tessera::benchmark
