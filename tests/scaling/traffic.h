#pragma once

#include <set>

namespace tessera::scaling
{
  /** What this rank has sent, as MPI's profiling interface sees it. */
  struct Traffic
  {
    double        messages = 0;
    double        bytes    = 0;
    std::set<int> partners;

    /** Calls, and the bytes that this rank gives to them or gets from them. */
    double collectives      = 0;
    double collective_bytes = 0;
  };

  /** Since the last call. */
  Traffic
  take_traffic();
} // namespace tessera::scaling
