#pragma once

#include "program/readers/grids/grid_data.h"
#include "support/support.h"

namespace tessera::tests
{
  /** Pairs of a file's bytes and a part of the message that refuses it. */
  using FaultTable = std::vector<std::pair<std::string, std::string>>;

  /** A file without a shape has four cells in a row. */
  inline program::GridData
  parsed(const std::string                        &bytes,
         const std::optional<program::GridCounts> &stated = std::nullopt)
  {
    return program::parse_grid_data(
      "rock.inc", bytes, {stated, program::GridCounts{{4, 1, 1}}});
  }

  inline void
  expect_faults(const FaultTable &faults)
  {
    for (const auto &fault : faults)
      EXPECT_THAT(error_of([&] { parsed(fault.first); }),
                  testing::AllOf(HasSubstr("rock.inc"),
                                 HasSubstr(fault.second)));
  }
} // namespace tessera::tests
