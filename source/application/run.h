#pragma once

#include "parameters.h"
#include "report.h"

namespace tessera::application
{
  /** Reads all input and builds the mesh. Throws what a run would. Collective.
   */
  void
  check(Parameters &parameters);

  /**
   * Solves the problem, and writes the results to @p folder. Returns the
   * report, which after a breakdown has the key `error`. Collective.
   */
  Report
  run(Parameters &parameters, const std::filesystem::path &folder);
} // namespace tessera::application
