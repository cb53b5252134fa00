#pragma once

#include <tessera/base/internal/errors.h>

namespace tessera::internal
{
  inline void
  check_transposable(const bool is_symmetric)
  {
    if (!is_symmetric)
      reject("A multiplicative preconditioner has no transpose. Use the "
             "symmetric one.");
  }
} // namespace tessera::internal
