#pragma once

#include <tessera/substructuring/subassembled_matrix.h>

#include <nlohmann/json.hpp>

namespace tessera::benchmark
{
  /** The longest time of any rank. Collective. */
  double
  seconds_of(const std::function<void()> &action);

  /**
   * The GB/s at which all ranks and threads multiply with the packed matrices
   * of an iteration, and at which BLAS's dot product reads as much. Collective.
   */
  nlohmann::json
  measure_bandwidth(const SubassembledMatrix &matrix);
} // namespace tessera::benchmark
