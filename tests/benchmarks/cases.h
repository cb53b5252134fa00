#pragma once

#include <string>
#include <vector>

namespace tessera::benchmark
{
  /** A problem with f = 1 and u = 0 on the boundary, as program parameters. */
  struct Case
  {
    std::string name;

    /** The coefficient, under the data folder; or empty. */
    std::string data_file;

    std::vector<std::string> settings;

    /** Further loads are waves. */
    unsigned int n_loads = 1;

    /** Those that run unless others are named; empty for all but PCBDDC. */
    std::vector<std::string> peers = {};

    /** If not 0, all solvers run on so many ranks, with one subdomain each. */
    unsigned int n_ranks = 0;

    /** Whether it runs when no case is named. */
    bool is_default = true;
  };

  const std::vector<Case> &
  cases();
} // namespace tessera::benchmark
