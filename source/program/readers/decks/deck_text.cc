#include "program/readers/decks/deck_text.h"

#include <boost/algorithm/string.hpp>

#include <cstring>

#include "program/readers/decks/eclipse_keywords.h"

namespace tessera::program
{
  namespace
  {
    bool
    is_known_keyword(const std::string_view word)
    {
      return kind_of_keyword(keyword_named(word)) != KeywordKind::unknown;
    }

    /** What follows the current word on its line. */
    std::string
    rest_of_deck_line(const Words &words)
    {
      // The word is a view into the whole text, which ends with a null.
      const char *start = words.current().data() + words.current().size();
      return {start, std::strcspn(start, "\n")};
    }

    /** What the text after a keyword looks like. */
    struct LineContents
    {
      explicit LineContents(const std::string &line)
      {
        Words words("", line);
        for (; !words.at_end() && !words.at_slash(); words.advance())
          {
            has_items = true;
            has_prose =
              has_prose || (!words.is_quoted() && words.current().size() > 1 &&
                            !deck_item(words.current()) &&
                            !is_known_keyword(words.current()));
          }
        // A slash that a letter follows is part of a phrase, such as kv/kh.
        ends_record =
          words.at_slash() && !starts_with_letter(rest_of_deck_line(words));
      }

      bool has_items   = false;
      bool has_prose   = false;
      bool ends_record = false;
    };

    bool
    may_be_keyword(const Words &words)
    {
      if (!words.starts_line() || words.is_quoted() ||
          !starts_with_letter(words.current()))
        return false;
      if (words.ends_line())
        return true;
      const std::string keyword = keyword_named(words.current());
      if (!takes_no_data(keyword))
        return is_known_keyword(keyword) || !misspelt_keyword(keyword).empty();

      // With items and a slash after it, a word such as END is a name.
      const LineContents rest(rest_of_deck_line(words));
      return !(rest.has_items && rest.ends_record);
    }
  } // namespace


  std::string
  capitals(const std::string_view word)
  {
    return boost::to_upper_copy(std::string(word), std::locale::classic());
  }

  std::string
  keyword_named(const std::string_view word)
  {
    return capitals(word.substr(0, 8));
  }

  std::optional<Repeat>
  deck_item(const std::string_view word)
  {
    return Repeat::parse(word.empty() || word == "*" ? "1*" : word);
  }

  std::size_t
  title_length(const std::string_view text)
  {
    const std::string_view line = text.substr(0, text.find('\n'));
    if (!is_prose(line))
      return 0;

    // A keyword with a remark is no title if its numbers follow.
    constexpr std::size_t head = 1 << 16;
    Words                 words("", std::string(text.substr(0, head)));
    const std::string     first = keyword_named(words.current());
    words.skip_lines(1);
    const bool starts_data =
      (first == "DIMENS" || first == "SPECGRID" || is_stored_array(first)) &&
      !words.at_end() && deck_item(words.current());
    return starts_data ? 0 : line.size();
  }

  void
  blank_out_commas(std::string &text)
  {
    const auto is_digit  = [](const char c) { return c >= '0' && c <= '9'; };
    const auto ends_word = [](const char c) {
      return c == ' ' || c == '\t' || c == '/' || c == '\'' || c == '"';
    };
    if (text.find(',') == text.npos)
      return;
    for (auto start = text.begin(); start != text.end();)
      {
        const char first    = *start;
        const bool is_quote = first == '\'' || first == '"';
        auto       end = std::find_if(start + 1, text.end(), [&](const char c) {
          return c == '\n' || (is_quote ? c == first : ends_word(c));
        });
        if (is_quote && end != text.end())
          ++end;
        else if (const auto comma = std::find(start, end, ',');
                 !is_quote && comma != end)
          {
            const bool may_be_decimal =
              comma != start && comma + 1 != end && is_digit(comma[-1]) &&
              is_digit(comma[1]) && std::count(start, end, ',') == 1 &&
              std::count(start, end, '.') == 0;
            if (!may_be_decimal)
              std::replace(start, end, ',', ' ');
          }
        start = end;
      }
  }

  void
  advance_to_data(Words &words)
  {
    if (!words.ends_line())
      if (const LineContents rest(rest_of_deck_line(words));
          rest.has_prose && !rest.ends_record)
        return words.skip_lines(1);
    words.advance();
  }

  void
  skip_to_keyword(Words &words)
  {
    while (!words.at_end() && !may_be_keyword(words))
      words.advance();
  }
} // namespace tessera::program
