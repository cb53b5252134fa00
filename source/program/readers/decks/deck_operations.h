#pragma once

#include "program/readers/decks/deck_contents.h"

namespace tessera::program
{
  /**
   * Reads the records of an operation such as MULTIPLY, OPERATE or EQUALREG,
   * and applies them. The current BOX is @p box.
   */
  void
  read_deck_operations(Words             &words,
                       const std::string &keyword,
                       const DeckBox     &box,
                       DeckContents      &deck);

  /** Says that TOPS or DEPTHZ has no effect. */
  void
  warn_of_ignored_depths(DeckContents &deck, const std::string &keyword);
} // namespace tessera::program
