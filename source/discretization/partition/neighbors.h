#pragma once

#include <utility>

namespace tessera::internal
{
  /** Two cells that share a face, or the pieces that they belong to. */
  using Neighbors = std::pair<unsigned int, unsigned int>;
} // namespace tessera::internal
