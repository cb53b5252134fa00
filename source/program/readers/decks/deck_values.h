#pragma once

// The keywords that list numbers for cells, layers or corners. Each function
// starts at its keyword, and ends after the slash.

#include "program/readers/decks/deck_contents.h"

namespace tessera::program
{
  /** An array with a value for each cell of the @p box. */
  void
  read_deck_array(Words             &words,
                  const std::string &name,
                  const DeckBox     &box,
                  DeckContents      &deck);

  /** DXV, DYV or DZV. */
  void
  read_deck_widths(Words             &words,
                   const std::string &keyword,
                   DeckContents      &deck);

  /** COORD or ZCORN. */
  void
  read_corner_points(Words             &words,
                     const std::string &keyword,
                     DeckContents      &deck);
} // namespace tessera::program
