#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace tessera::tests
{
  /** A parser of ours. It may throw ExcInvalidInput, and nothing else. */
  struct FuzzTarget
  {
    std::function<void(const std::string &bytes)> parse;

    /** Files that it accepts. */
    std::vector<std::string> seeds;
  };

  const std::map<std::string, FuzzTarget> &
  fuzz_targets();
} // namespace tessera::tests
