#include "program/readers/decks/deck_record.h"

#include <boost/algorithm/string.hpp>

#include <cmath>

#include "base/memory.h"
#include "program/readers/decks/eclipse_keywords.h"

namespace tessera::program
{
  using namespace internal;

  DeckRecord::DeckRecord(Words &words, const std::string &keyword)
    : place(words.place() + keyword + ": ")
  {
    for (; !words.at_slash(); words.advance())
      {
        // A name in quotes may be a pattern, such as '2*'.
        const auto   repeat = words.is_quoted() && items.empty() ?
                                std::nullopt :
                                deck_item(words.current());
        const double count  = repeat ? repeat->count : 1;
        if (words.at_end() || items.size() + count > 100)
          refuse("its record is not ended by '/'. Add one.");
        items.insert(items.end(),
                     static_cast<std::size_t>(count),
                     std::string(words.current().substr(
                       repeat ? words.current().find('*') + 1 : 0)));
      }
    words.advance();
  }

  std::string
  DeckRecord::operator[](const std::size_t i) const
  {
    return i < items.size() ? capitals(boost::trim_copy(items[i])) : "";
  }

  std::string
  DeckRecord::name() const
  {
    if ((*this)[0].empty())
      refuse("the name is missing. Give it, and put a pattern in quotes.");
    return boost::trim_copy(items[0]);
  }

  double
  DeckRecord::not_negative(const std::size_t i) const
  {
    const double value = number(i);
    if (value < 0 || value > 1e100)
      refuse("item ", i + 1, " is ", value, ". Give 0 or a positive number.");
    return value;
  }

  std::string
  DeckRecord::choice(const std::size_t               i,
                     const std::vector<std::string> &choices) const
  {
    std::string item = (*this)[i];
    if (item.empty())
      return choices[0];
    if (std::count(choices.begin(), choices.end(), item) == 0)
      refuse("item ",
             i + 1,
             " is ",
             in_quotes(item),
             ". Give one of ",
             boost::join(choices, ", "),
             ".");
    return item;
  }

  void
  DeckRecord::limit_items(const std::size_t most) const
  {
    if (items.size() > most)
      refuse("its record has too many items. End each record with '/'.");
  }

  double
  DeckRecord::number(const std::size_t i) const
  {
    const auto value = parse_number((*this)[i]);
    if (!value)
      refuse("item ", i + 1, ", ", not_a_number((*this)[i]));
    return *value;
  }

  unsigned int
  DeckRecord::index(const std::size_t  i,
                    const unsigned int low,
                    const unsigned int high) const
  {
    const double value = number(i);
    if (value < low || value > high || value != std::floor(value))
      refuse("item ",
             i + 1,
             " is ",
             value,
             ". Give a whole number from ",
             low,
             " to ",
             high,
             ".");
    return static_cast<unsigned int>(value);
  }


  DeckBox
  DeckRecord::box(const std::size_t first,
                  const DeckBox    &previous,
                  const GridCounts &counts) const
  {
    bool is_defaulted = true;
    for (std::size_t i = first; i < first + 6; ++i)
      is_defaulted = is_defaulted && (*this)[i].empty();
    if (is_defaulted)
      return previous;

    DeckBox box = {{{1, 1, 1}}, counts};
    for (unsigned int d = 0; d < 3; ++d)
      {
        if (!(*this)[first + 2 * d].empty())
          box.first[d] = index(first + 2 * d, 1, counts[d]);
        if (!(*this)[first + 2 * d + 1].empty())
          box.last[d] = index(first + 2 * d + 1, 1, counts[d]);
        if (box.last[d] < box.first[d])
          refuse(
            "the box ends before it starts, along ", "xyz"[d], ". Correct it.");
      }
    return box;
  }


  std::vector<double>
  read_deck_numbers(Words             &words,
                    const std::string &keyword,
                    const std::size_t  most)
  {
    std::vector<double> values;
    for (; !words.at_slash(); words.advance())
      {
        const std::string_view word = words.current();
        if (word.empty() ||
            (starts_with_letter(word) &&
             kind_of_keyword(keyword_named(word)) != KeywordKind::unknown))
          words.reject(
            keyword, " is not ended by '/'. Check that the file is complete.");
        const auto repeat = deck_item(word);
        if (!repeat)
          words.reject("in ", keyword, ", ", not_a_number(word));
        if (values.size() + repeat->count > most)
          words.reject(keyword,
                       " has more than the ",
                       most,
                       " values that fit. Check the dimensions and any BOX.");
        for (auto n = static_cast<std::size_t>(repeat->count); n > 0; --n)
          internal::append_on_huge_pages(values,
                                         repeat->value.value_or(std::nan("")));
      }
    return values;
  }
} // namespace tessera::program
