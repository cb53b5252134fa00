#pragma once

// The keywords whose records take effect once the whole deck is read. Each
// function starts at its keyword, and ends after the keyword's data.

#include "program/readers/decks/deck_contents.h"

namespace tessera::program
{
  /** A unit, PINCH, MINPV or a similar rule for the whole grid. */
  void
  read_deck_setting(Words             &words,
                    const std::string &keyword,
                    DeckContents      &deck);

  /** FAULTS, MULTFLT, MULTREGT or THPRESFT. */
  void
  read_deck_list(Words &words, const std::string &keyword, DeckContents &deck);

  /** Refuses a number of reservoirs other than 1 in item @p i. */
  void
  require_one_reservoir(const DeckRecord &record, std::size_t i);
} // namespace tessera::program
