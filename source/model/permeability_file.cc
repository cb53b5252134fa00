#include <tessera/base/internal/errors.h>
#include <tessera/model/internal/permeability_file.h>
#include <tessera/model/internal/text_file.h>

#include <boost/algorithm/string/case_conv.hpp>

namespace tessera::internal
{
  namespace
  {
    /** The words of a file, without its comments. */
    class Words
    {
    public:
      explicit Words(const std::string &path)
        : path(path)
        , text(read_text_file(path))
      {
        advance();
      }

      /** Empty at the end of the file. */
      std::string_view
      current() const
      {
        return word;
      }

      void
      advance()
      {
        // Eclipse ignores what follows a slash on its line.
        if (word == "/")
          skip_line();
        while (position < text.size() && (is_blank() || is_comment()))
          if (is_comment())
            skip_line();
          else if (text[position++] == '\n')
            ++line;

        const std::size_t start = position;
        if (position < text.size() && text[position++] != '/')
          while (position < text.size() && !is_blank() && !is_comment() &&
                 text[position] != '/')
            ++position;
        word = std::string_view(text).substr(start, position - start);
      }

      template <typename... Parts>
      [[noreturn]] void
      reject(const Parts &...parts) const
      {
        internal::reject("'", path, "', line ", line, ": ", parts...);
      }

      /** The current word, short enough for a message. */
      std::string
      quoted() const
      {
        return concatenate("'", word.substr(0, 40), "'");
      }

    private:
      bool
      is_blank() const
      {
        return text[position] == ' ' ||
               (text[position] >= '\t' && text[position] <= '\r');
      }

      bool
      is_comment() const
      {
        return text[position] == '#' ||
               (text[position] == '-' && text[position + 1] == '-');
      }

      void
      skip_line()
      {
        position = std::min(text.find('\n', position), text.size());
      }

      std::string      path;
      std::string      text;
      std::size_t      position = 0;
      unsigned int     line     = 1;
      std::string_view word;
    };


    constexpr const char *check_grid = " Check Coefficient/Grid and the file.";

    /** Reads up to a slash or the end of the file. */
    std::vector<double>
    read_numbers(Words &words, const std::size_t most)
    {
      std::vector<double> values;
      for (; !words.current().empty() && words.current() != "/";
           words.advance())
        {
          const std::string_view word = words.current();
          const std::size_t      star = word.find('*');
          const auto             count =
            star == word.npos ? 1. : parse_number(word.substr(0, star));
          const auto value = parse_number(word.substr(star + 1));
          if (word.find_first_of(",;") != word.npos)
            words.reject(words.quoted(),
                         " has a comma or a semicolon. Separate numbers by "
                         "blanks, and write decimals with a point.");
          if (!value || !count || *count < 1 || *count != std::floor(*count))
            words.reject(words.quoted(),
                         " is not a finite number, or n*number. If a keyword "
                         "starts here, end the array before it with '/'.");
          if (*value <= 0)
            words.reject("value number ",
                         values.size() + 1,
                         " is ",
                         *value,
                         ". A coefficient must be positive.");
          if (values.size() + *count > most)
            words.reject("there are more than the ",
                         most,
                         " values that the grid takes.",
                         check_grid);
          values.insert(values.end(), static_cast<std::size_t>(*count), *value);
        }
      return values;
    }


    PermeabilityArrays
    read_plain(Words &words, const std::size_t n_cells)
    {
      const std::vector<double> values = read_numbers(words, 3 * n_cells);
      if (!words.current().empty())
        words.reject("a slash ends an array, but no PERMX began one. Add the "
                     "keyword or remove the slash.");
      if (values.size() != n_cells && values.size() != 3 * n_cells)
        words.reject("the file ends after ",
                     values.size(),
                     " values, but the grid needs ",
                     n_cells,
                     " (one array) or ",
                     3 * n_cells,
                     " (three).",
                     check_grid);

      PermeabilityArrays arrays;
      for (std::size_t d = 0; d * n_cells < values.size(); ++d)
        arrays.values[d].assign(values.begin() + d * n_cells,
                                values.begin() + (d + 1) * n_cells);
      return arrays;
    }


    PermeabilityArrays
    read_keywords(Words &words, const std::size_t n_cells)
    {
      const std::array<std::string, 3> names = {"PERMX", "PERMY", "PERMZ"};
      PermeabilityArrays               arrays;
      for (; !words.current().empty(); words.advance())
        {
          const auto keyword =
            boost::to_upper_copy(std::string(words.current()));
          if (keyword == "ECHO" || keyword == "NOECHO")
            continue;
          const auto *const name =
            std::find(names.begin(), names.end(), keyword);
          if (name == names.end())
            words.reject(words.quoted(),
                         " is neither a number nor one of PERMX, PERMY and "
                         "PERMZ. Write those arrays out in full, and remove "
                         "the rest or put '--' before it.");
          auto &array = arrays.values[name - names.begin()];
          if (!array.empty())
            words.reject(keyword, " is given twice. Remove one.");

          words.advance();
          array = read_numbers(words, n_cells);
          if (array.size() != n_cells)
            words.reject(keyword,
                         " has ",
                         array.size(),
                         " values, but the grid needs ",
                         n_cells,
                         ".",
                         check_grid);
          if (words.current().empty())
            words.reject(
              keyword,
              " is not ended by '/'. Check that the file is complete.");
        }
      if (arrays.values[0].empty())
        words.reject("the file has no PERMX. Add it.");
      return arrays;
    }
  } // namespace


  PermeabilityArrays
  read_permeability(const std::string &path, const std::size_t n_cells)
  {
    Words                  words(path);
    const std::string_view first = words.current();
    const bool             has_keywords =
      !first.empty() && std::isalpha(static_cast<unsigned char>(first[0])) != 0;
    return has_keywords ? read_keywords(words, n_cells) :
                          read_plain(words, n_cells);
  }
} // namespace tessera::internal
