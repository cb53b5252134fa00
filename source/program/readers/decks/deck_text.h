#pragma once

// The free text in a deck: what is a keyword, what is data and what a remark.

#include "program/readers/words.h"

namespace tessera::program
{
  std::string
  capitals(std::string_view word);

  /** A word as a keyword: its first eight characters, in upper case. */
  std::string
  keyword_named(std::string_view word);

  /** As Repeat::parse(), but a lone star or an empty word is one default. */
  std::optional<Repeat>
  deck_item(std::string_view word);

  /** The length of a first line that is a title, or 0. */
  std::size_t
  title_length(std::string_view text);

  /**
   * Turns the commas that separate items into blanks. A word such as `1,5`
   * keeps its comma and is refused later, since it may be a decimal number.
   */
  void
  blank_out_commas(std::string &text);

  /** Moves from a keyword to its data, past a remark on the keyword's line. */
  void
  advance_to_data(Words &words);

  /** Moves past the data of a skipped keyword, to what may be the next one. */
  void
  skip_to_keyword(Words &words);
} // namespace tessera::program
