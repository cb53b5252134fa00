#include "program/readers/decks/deck_values.h"

#include <cmath>

#include "base/memory.h"
#include "program/readers/decks/eclipse_keywords.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    std::string
    count_mismatch(const std::string &keyword,
                   const std::size_t  n_values,
                   const std::size_t  n_needed)
    {
      return concatenate(keyword,
                         " has ",
                         n_values,
                         " values, but ",
                         is_stored_array(keyword) ? "the grid or its BOX" :
                                                    "the grid",
                         " needs ",
                         n_needed,
                         ". Check the dimensions and the file.");
    }

    /** Stops at the slash. */
    std::vector<double>
    read_exactly(Words &words, const std::string &keyword, const std::size_t n)
    {
      advance_to_data(words);
      std::vector<double> values = read_deck_numbers(words, keyword, n);
      if (values.size() != n)
        words.reject(count_mismatch(keyword, values.size(), n));
      return values;
    }

    /** Gives the values of the first layer to all cells below that have none.
     */
    void
    repeat_top_layer(std::vector<double> &array,
                     DeckBox              box,
                     DeckArrays          &arrays)
    {
      const std::size_t layer =
        std::size_t(arrays.data.counts[0]) * arrays.data.counts[1];
      box.last[2] = arrays.data.counts[2];
      arrays.for_each_cell(box, [&](const std::size_t cell) {
        if (std::isnan(array[cell]))
          array[cell] = array[cell % layer];
      });
    }
  } // namespace


  void
  read_deck_array(Words             &words,
                  const std::string &name,
                  const DeckBox     &box,
                  DeckContents      &deck)
  {
    advance_to_data(words);
    const std::vector<double> values =
      read_deck_numbers(words, name, box.size());

    DeckBox top_layer = box;
    top_layer.last[2] = box.first[2];
    const bool is_top_layer_only =
      (name[0] == 'D' || name == "PORO") && values.size() == top_layer.size();
    if (values.size() != box.size() && !is_top_layer_only)
      {
        const std::string message =
          count_mismatch(name, values.size(), box.size());
        if (name != "PORO")
          words.reject(message);
        warn_once(deck.data, words.place() + message);
      }
    words.advance();

    std::vector<double> &array = deck.arrays[name];
    std::size_t          next  = 0;
    deck.arrays.for_each_cell(box, [&](const std::size_t cell) {
      if (next < values.size() && !std::isnan(values[next++]))
        array[cell] = values[next - 1];
    });
    if (box.first[2] == 1 && (name == "PORO" || name.rfind("PERM", 0) == 0))
      repeat_top_layer(array, box, deck.arrays);
  }

  void
  read_deck_widths(Words &words, const std::string &keyword, DeckContents &deck)
  {
    std::vector<double> &array = deck.arrays[keyword.substr(0, 2)];
    const unsigned int   d     = keyword[1] - 'X';
    const auto widths = read_exactly(words, keyword, deck.data.counts[d]);
    words.advance();

    DeckBox slab = deck.arrays.whole_grid();
    for (unsigned int i = 0; i < widths.size(); ++i)
      {
        slab.first[d] = slab.last[d] = i + 1;
        deck.arrays.for_each_cell(slab, [&](const std::size_t cell) {
          array[cell] = widths[i];
        });
      }
  }

  void
  read_corner_points(Words             &words,
                     const std::string &keyword,
                     DeckContents      &deck)
  {
    const GridCounts &counts = deck.data.counts;
    const std::size_t n_values =
      keyword == "ZCORN" ? 8 * deck.data.size() :
                           6 * (counts[0] + std::size_t(1)) * (counts[1] + 1);
    // The values grow by doubling, and are copied once.
    if (const double n_bytes = 3. * sizeof(double) * n_values;
        n_bytes > usable_memory())
      words.reject(
        keyword,
        " would take ",
        std::ceil(n_bytes / 1e9),
        " GB to read. Check the dimensions, or export a part of the grid.");
    deck.arrays.count_work(n_values);

    std::vector<double> &values = keyword == "ZCORN" ? deck.zcorn : deck.coord;
    values                      = read_exactly(words, keyword, n_values);
    for (std::size_t n = 0; n < n_values; ++n)
      if (!(std::abs(values[n]) <= DeckCorners::largest_coordinate))
        words.reject("value ",
                     n + 1,
                     " of ",
                     keyword,
                     " is ",
                     std::isnan(values[n]) ? "defaulted" :
                                             concatenate(values[n]),
                     ". Give a coordinate of at most ",
                     DeckCorners::largest_coordinate,
                     ".");
    words.advance();
  }
} // namespace tessera::program
