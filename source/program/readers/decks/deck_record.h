#pragma once

#include "program/readers/decks/deck_arrays.h"
#include "program/readers/decks/deck_text.h"

namespace tessera::program
{
  /**
   * The items of a keyword up to the next slash, in upper case. A defaulted
   * item is empty.
   */
  class DeckRecord
  {
  public:
    DeckRecord(Words &words, const std::string &keyword);

    std::string
    operator[](std::size_t i) const;

    /** The first item, in the case in which it was written. */
    std::string
    name() const;

    double
    number(std::size_t i) const;

    double
    not_negative(std::size_t i) const;

    /** One of the @p choices; by default, the first. */
    std::string
    choice(std::size_t i, const std::vector<std::string> &choices) const;

    /** Refuses a record with more items, which has probably lost its slash. */
    void
    limit_items(std::size_t most) const;

    unsigned int
    index(std::size_t i, unsigned int low, unsigned int high) const;

    /**
     * The box given by the six items from @p first on. If all are defaulted, it
     * is
     * @p previous. Otherwise a defaulted bound is that of the grid.
     */
    DeckBox
    box(std::size_t       first,
        const DeckBox    &previous,
        const GridCounts &counts) const;

    template <typename... Parts>
    [[noreturn]] void
    refuse(const Parts &...parts) const
    {
      internal::reject(place, parts...);
    }

    /** The file, the line and the keyword, to start a message. */
    std::string place;

  private:
    std::vector<std::string> items;
  };

  /**
   * Reads at most @p most numbers, up to a slash. A defaulted number is NaN.
   */
  std::vector<double>
  read_deck_numbers(Words &words, const std::string &keyword, std::size_t most);
} // namespace tessera::program
