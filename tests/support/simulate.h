#pragma once

#include <nlohmann/json.hpp>

#include "support.h"

namespace tessera::tests
{
  using Settings = std::vector<std::string>;

  Settings
  operator+(Settings first, const Settings &second);

  /**
   * The report of the program's run, inside this process and on all its ranks.
   * @p file is in parameter_files/, or empty.
   */
  nlohmann::json
  simulate(const Settings &settings, const std::string &file = "");

  /** A finished run of one of the programs, started in a folder. */
  struct Process
  {
    Process(const ScratchFolder &folder,
            const std::string   &arguments,
            unsigned int         n_ranks = 1,
            const std::string   &program = "tessera");

    int         status;
    std::string output;
    std::string errors;
  };
} // namespace tessera::tests
