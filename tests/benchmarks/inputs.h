#pragma once

#include <filesystem>

#include "cases.h"

namespace tessera::benchmark
{
  /** Throws ExcInvalidInput if the @p data folder lacks a file for the case. */
  void
  check_data(const Case &problem, const std::filesystem::path &data);

  /**
   * The settings that name an input file. A file that has to be meshed or cut
   * out of the @p data is made in the @p cache folder, unless it is there.
   */
  std::vector<std::string>
  prepare_input(Input                        input,
                const std::filesystem::path &data,
                const std::filesystem::path &cache);
} // namespace tessera::benchmark
