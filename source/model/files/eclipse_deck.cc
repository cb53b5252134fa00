#include <tessera/model/files/internal/deck_arrays.h>
#include <tessera/model/files/internal/eclipse_keywords.h>
#include <tessera/model/files/internal/grid_formats.h>
#include <tessera/model/files/internal/words.h>

#include <boost/algorithm/string.hpp>

#include <cmath>
#include <filesystem>

namespace tessera::internal
{
  namespace
  {
    std::string
    capitals(const std::string_view word)
    {
      return boost::to_upper_copy(std::string(word), std::locale::classic());
    }

    bool
    starts_with_letter(const std::string_view word)
    {
      return !word.empty() &&
             std::isalpha(static_cast<unsigned char>(word[0])) != 0;
    }

    /** The items up to a slash, in capitals. A defaulted one is empty. */
    class Record
    {
    public:
      Record(Words &words, const std::string &keyword)
        : place(words.place() + keyword + ": ")
      {
        for (; !words.at_slash(); words.advance())
          {
            const auto repeat =
              Repeat::parse(words.current().empty() ? "1*" : words.current());
            const double count = repeat ? repeat->count : 1;
            if (words.at_end() || items.size() + count > 100)
              refuse("its record is not ended by '/'. Add one.");
            items.insert(items.end(),
                         static_cast<std::size_t>(count),
                         capitals(words.current().substr(
                           repeat ? words.current().find('*') + 1 : 0)));
          }
        words.advance();
      }

      std::string
      operator[](const std::size_t i) const
      {
        return i < items.size() ? boost::trim_copy(items[i]) : "";
      }

      double
      number(const std::size_t i) const
      {
        const auto value = parse_number((*this)[i]);
        if (!value)
          refuse("item ", i + 1, ", ", not_a_number((*this)[i]));
        return *value;
      }

      unsigned int
      index(const std::size_t  i,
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

      /** The six items from @p first on, which default to those of @p box. */
      DeckBox
      box(const std::size_t first, DeckBox box, const GridCounts &counts) const
      {
        if (items.size() > first + 6)
          refuse("its record has too many items. End each record with '/'.");
        for (unsigned int d = 0; d < 3; ++d)
          {
            if (!(*this)[first + 2 * d].empty())
              box.first[d] = index(first + 2 * d, 1, counts[d]);
            if (!(*this)[first + 2 * d + 1].empty())
              box.last[d] = index(first + 2 * d + 1, 1, counts[d]);
            if (box.last[d] < box.first[d])
              refuse("the box ends before it starts, along ",
                     "xyz"[d],
                     ". Correct it.");
          }
        return box;
      }

      template <typename... Parts>
      [[noreturn]] void
      refuse(const Parts &...parts) const
      {
        reject(place, parts...);
      }

    private:
      std::string              place;
      std::vector<std::string> items;
    };


    /** The numbers up to a slash, at most so many. A defaulted one is NaN. */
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
               kind_of_keyword(capitals(word)) != KeywordKind::unknown))
            words.reject(
              keyword,
              " is not ended by '/'. Check that the file is complete.");
          const auto repeat = Repeat::parse(word);
          if (!repeat)
            words.reject("in ", keyword, ", ", not_a_number(word));
          if (values.size() + repeat->count > most)
            words.reject(keyword,
                         " has more than the ",
                         most,
                         " values that fit. Check the dimensions and any BOX.");
          values.insert(values.end(),
                        static_cast<std::size_t>(repeat->count),
                        repeat->value.value_or(std::nan("")));
        }
      return values;
    }

    /** Moves to the next word that may be a keyword. */
    void
    skip_to_keyword(Words &words)
    {
      const auto is_keyword = [&] {
        return words.starts_line() && !words.is_quoted() &&
               starts_with_letter(words.current()) &&
               (kind_of_keyword(capitals(words.current())) !=
                  KeywordKind::unknown ||
                (words.ends_line() && words.current().size() <= 8));
      };
      while (!words.at_end() && !is_keyword())
        words.advance();
    }


    class DeckReader
    {
    public:
      DeckReader(const GridRequest &request, GridData &data)
        : request(request)
        , data(data)
        , includes(request.read_included)
      {}

      void
      read_file(const std::string &path, std::string text)
      {
        Words words(path, std::move(text));
        // A title may come first.
        if (starts_with_letter(words.current()))
          skip_to_keyword(words);
        while (!words.at_end() && !is_finished &&
               capitals(words.current()) != "ENDINC")
          read_keyword(words);
      }

      void
      finish()
      {
        arrays().finish();
      }

    private:
      DeckArrays &
      arrays(const std::optional<GridCounts> &own_counts = std::nullopt)
      {
        if (!stored)
          {
            request.settle(data, own_counts);
            box = stored.emplace(data).whole_grid();
          }
        return *stored;
      }

      void
      warn_once(const std::string &message)
      {
        constexpr std::size_t most = 20;
        if (data.warnings.size() < most &&
            std::count(data.warnings.begin(), data.warnings.end(), message) ==
              0)
          data.warnings.push_back(message);
      }

      void
      read_keyword(Words &words)
      {
        if (words.at_slash())
          return words.advance();
        if (!starts_with_letter(words.current()))
          words.reject(
            in_quotes(words.current()),
            " stands where a keyword should. Check the '/' before it.");

        const std::string keyword = capitals(words.current());
        switch (kind_of_keyword(keyword))
          {
            case KeywordKind::array:
            case KeywordKind::multiplier:
              return read_array(words, keyword);
            case KeywordKind::widths:
              return read_widths(words, keyword);
            case KeywordKind::operation:
            case KeywordKind::unsupported_operation:
              return read_operations(words, keyword);
            case KeywordKind::control:
              return read_control(words, keyword);
            case KeywordKind::later_section:
              is_finished = true;
              return;
            case KeywordKind::unsupported:
              words.reject(refusal_of_keyword(keyword));
            default:
              return skip_keyword(words, keyword);
          }
      }

      void
      skip_keyword(Words &words, const std::string &keyword)
      {
        const bool is_report = boost::starts_with(keyword, "RPT");
        if (!is_report && !is_in_runspec &&
            kind_of_keyword(keyword) == KeywordKind::unknown)
          {
            if (const std::string meant = misspelt_keyword(keyword);
                !meant.empty())
              words.reject(in_quotes(keyword),
                           " is no keyword. Did you mean '",
                           meant,
                           "'?");
            warn_once(concatenate(
              "'",
              words.path,
              "': ",
              in_quotes(keyword),
              " is ignored. Check that it does not bear on the flow."));
          }
        words.advance();
        // A request for a report names arrays, which are no keywords there.
        while (is_report && keyword != "RPTRUNSP" && !words.at_end() &&
               !words.at_slash())
          words.advance();
        skip_to_keyword(words);
      }

      void
      read_array(Words &words, const std::string &name)
      {
        std::vector<double> &array = arrays()[name];
        words.advance();
        const std::vector<double> values =
          read_deck_numbers(words, name, box.size());

        DeckBox top_layer = box;
        top_layer.last[2] = box.first[2];
        const bool is_top = name[0] == 'D' && values.size() == top_layer.size();
        if (values.size() != box.size() && !is_top && name != "PORO")
          words.reject(name,
                       " has ",
                       values.size(),
                       " values, but the grid or its BOX needs ",
                       box.size(),
                       ". Check the dimensions and the file.");
        words.advance();

        std::size_t next = 0;
        arrays().for_each_cell(box, [&](const std::size_t cell) {
          if (next < values.size() && !std::isnan(values[next++]))
            array[cell] = values[next - 1];
        });
      }

      void
      read_widths(Words &words, const std::string &keyword)
      {
        std::vector<double> &array = arrays()[keyword.substr(0, 2)];
        const unsigned int   d     = keyword[1] - 'X';
        words.advance();
        const auto widths = read_deck_numbers(words, keyword, data.counts[d]);
        if (widths.size() != data.counts[d])
          words.reject(keyword,
                       " has ",
                       widths.size(),
                       " values, but the grid needs ",
                       data.counts[d],
                       ". Check the dimensions and the file.");
        words.advance();

        DeckBox slab = arrays().whole_grid();
        for (unsigned int i = 0; i < widths.size(); ++i)
          {
            slab.first[d] = slab.last[d] = i + 1;
            arrays().for_each_cell(slab, [&](const std::size_t cell) {
              array[cell] = widths[i];
            });
          }
      }

      void
      read_operations(Words &words, const std::string &keyword)
      {
        arrays();
        // A record without a box has that of the record before it.
        DeckBox region = box;
        for (words.advance(); !words.at_slash();)
          {
            const Record      record(words, keyword);
            const std::string target =
              record[keyword == "COPY" || keyword == "COPYREG" ? 1 : 0];
            const KeywordKind kind = kind_of_keyword(target);
            const bool        is_stored =
              kind == KeywordKind::array || kind == KeywordKind::multiplier;
            if (kind == KeywordKind::unsupported)
              record.refuse(refusal_of_keyword(target));
            if (kind_of_keyword(keyword) == KeywordKind::unsupported_operation)
              {
                if (is_stored && target != "PORO")
                  record.refuse(refusal_of_keyword(keyword));
                continue;
              }

            region = record.box(2, region, data.counts);
            if (is_stored)
              operate(keyword, record, target, region);
            else if (target == "TOPS")
              warn_of_depths(target);
            else if (kind == KeywordKind::unknown &&
                     !misspelt_keyword(target).empty())
              record.refuse(in_quotes(target),
                            " is no array. Did you mean '",
                            misspelt_keyword(target),
                            "'?");
            else if (kind == KeywordKind::unknown)
              warn_once(concatenate(
                "'",
                words.path,
                "': ",
                keyword,
                " of ",
                in_quotes(target),
                " is ignored. Check that it does not bear on the flow."));
            else if (kind != KeywordKind::harmless)
              record.refuse(
                in_quotes(target),
                " is no array. End the list of records with a '/' of its own.");
          }
        words.advance();
      }

      void
      operate(const std::string &keyword,
              const Record      &record,
              const std::string &target,
              const DeckBox     &region)
      {
        const bool needs_values =
          keyword != "EQUALS" && target != "PORO" &&
          kind_of_keyword(record[0]) != KeywordKind::multiplier;
        if (needs_values && !arrays().has(record[0]))
          record.refuse(in_quotes(record[0]),
                        " has no values yet. Give them first.");
        if (keyword == "COPY" && !arrays().has(record[0]))
          return;

        std::vector<double> &array = arrays()[target];
        if (keyword == "COPY")
          {
            const std::vector<double> &source = arrays()[record[0]];
            return arrays().for_each_cell(region, [&](const std::size_t cell) {
              array[cell] = source[cell];
            });
          }

        static const std::map<std::string, double (*)(double, double)>
          formulas = {
            {"EQUALS", [](double, double x) { return x; }},
            {"MULTIPLY", [](double old, double x) { return old * x; }},
            {"ADD", [](double old, double x) { return old + x; }},
            {"MINVALUE", [](double old, double x) { return std::max(old, x); }},
            {"MAXVALUE",
             [](double old, double x) { return std::min(old, x); }}};
        const auto   formula = formulas.at(keyword);
        const double operand = record.number(1);
        arrays().for_each_cell(region, [&](const std::size_t cell) {
          array[cell] = formula(array[cell], operand);
        });
      }

      void
      warn_of_depths(const std::string &keyword)
      {
        warn_once(keyword +
                  " is ignored: the layers are taken to be flat. For a dipping "
                  "reservoir, use a Gmsh mesh.");
      }

      void
      read_control(Words &words, const std::string &keyword)
      {
        if (keyword == "INCLUDE")
          return read_include(words);
        if (keyword == "TITLE")
          {
            words.advance();
            words.skip_lines(1);
            return skip_to_keyword(words);
          }

        words.advance();
        if (keyword == "DIMENS" || keyword == "SPECGRID")
          read_dimensions(Record(words, keyword));
        else if (keyword == "BOX")
          {
            const DeckBox whole = arrays().whole_grid();
            box = Record(words, keyword).box(0, whole, data.counts);
          }
        else if (boost::starts_with(keyword, "SKIP"))
          {
            // As Eclipse 100 reads it.
            while (keyword != "SKIP300" && !words.at_end() &&
                   capitals(words.current()) != "ENDSKIP")
              words.advance();
          }
        else if (keyword != "ECHO" && keyword != "NOECHO")
          {
            if (keyword == "TOPS" || keyword == "DEPTHZ")
              warn_of_depths(keyword);
            else if (stored)
              box = stored->whole_grid();
            is_in_runspec = keyword == "RUNSPEC";
            skip_to_keyword(words);
          }
      }

      void
      read_dimensions(const Record &record)
      {
        constexpr unsigned int most   = 2000000000;
        const GridCounts       counts = {{record.index(0, 1, most),
                                          record.index(1, 1, most),
                                          record.index(2, 1, most)}};
        if (record[4] == "T")
          record.refuse(refusal_of_keyword("RADIAL"));
        arrays(counts);
        if (counts != data.counts)
          record.refuse("the grid has other dimensions already. Give them "
                        "once, before the arrays.");
      }

      void
      read_include(Words &words)
      {
        words.advance_to_path();
        const std::string name = boost::replace_all_copy(
          boost::trim_copy(std::string(words.current())), "\\", "/");
        const std::string place = words.place();
        words.advance();
        if (!words.at_slash())
          reject(place,
                 "INCLUDE needs one file name and a '/'. Put a name with "
                 "blanks in quotes.");
        words.advance();

        // Eclipse starts from the deck's folder; people often expect the
        // including file's.
        namespace fs              = std::filesystem;
        const fs::path  from_deck = fs::path(data.path).parent_path() / name;
        const fs::path  from_here = fs::path(words.path).parent_path() / name;
        std::error_code unused;
        const fs::path  path =
          !fs::exists(from_deck, unused) && fs::exists(from_here, unused) ?
             from_here :
             from_deck;
        includes.follow(place, path, [&](std::string text) {
          read_file(path, std::move(text));
        });
      }

      const GridRequest        &request;
      GridData                 &data;
      Includes                  includes;
      std::optional<DeckArrays> stored;
      DeckBox                   box           = {};
      bool                      is_in_runspec = false;
      bool                      is_finished   = false;
    };
  } // namespace


  bool
  is_eclipse_deck(const std::string_view text)
  {
    constexpr std::size_t head = 1 << 20;
    for (Words words("", std::string(text.substr(0, head)));
         !words.at_end() &&
         (words.current().empty() || !Repeat::parse(words.current()));
         words.skip_lines(1))
      if (kind_of_keyword(capitals(words.current())) != KeywordKind::unknown)
        {
          // A title or a heading may start with such a word, but goes on in
          // words.
          if (words.ends_line())
            return true;
          words.advance();
          if (!starts_with_letter(words.current()))
            return true;
        }
    return false;
  }


  void
  parse_eclipse_deck(std::string        text,
                     const GridRequest &request,
                     GridData          &data)
  {
    DeckReader reader(request, data);
    reader.read_file(data.path, std::move(text));
    reader.finish();
  }
} // namespace tessera::internal
