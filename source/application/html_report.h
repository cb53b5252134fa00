#pragma once

#include "report.h"

namespace tessera::application
{
  /** One page that needs no other file and runs no script. */
  void
  write_html(std::ostream      &stream,
             const Report      &report,
             const std::string &parameter_text);
} // namespace tessera::application
