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

    /** Whether it runs when no case is named. */
    bool is_default = true;
  };

  const std::vector<Case> &
  cases();
} // namespace tessera::benchmark
