#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace tessera::internal
{
  /**
   * The text of a file with '\n' line ends. The file may be gzipped, may be
   * UTF-16, which becomes UTF-8, and may start with a byte-order mark. Throws
   * ExcInvalidInput if it cannot be read or is not text.
   */
  std::string
  read_text_file(const std::string &path);

  /**
   * The number that is all of @p word, whatever the locale. Fortran's `1.0D+03`
   * counts; `nan` and `inf` do not.
   */
  std::optional<double>
  parse_number(std::string_view word);
} // namespace tessera::internal
