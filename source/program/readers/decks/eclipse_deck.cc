#include <boost/algorithm/string.hpp>

#include <filesystem>

#include "program/readers/decks/deck_operations.h"
#include "program/readers/decks/deck_settings.h"
#include "program/readers/decks/deck_values.h"
#include "program/readers/decks/eclipse_keywords.h"
#include "program/readers/grids/grid_formats.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    /** Follows the keywords through the sections and files of a deck. */
    class DeckReader
    {
    public:
      DeckReader(const GridRequest &request, GridData &data)
        : request(request)
        , data(data)
        , deck(data)
        , includes(request.read_included)
      {}

      void
      read_file(const std::string &path, std::string text)
      {
        blank_out_commas(text);
        Words words(path, std::move(text));
        while (!words.at_end() && !is_finished &&
               capitals(words.current()) != "ENDINC")
          read_keyword(words);
      }

      void
      finish()
      {
        sized_deck().finish();
      }

    private:
      /** The contents, once the grid has its dimensions. */
      DeckContents &
      sized_deck(const std::optional<GridCounts> &own_counts = std::nullopt)
      {
        if (!std::exchange(has_size, true))
          {
            request.settle(data, own_counts);
            box = deck.arrays.whole_grid();
          }
        return deck;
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

        const std::string keyword = keyword_named(words.current());
        switch (kind_of_keyword(keyword))
          {
            case KeywordKind::array:
            case KeywordKind::multiplier:
            case KeywordKind::regions:
              return read_deck_array(words, keyword, box, sized_deck());
            case KeywordKind::widths:
              return read_deck_widths(words, keyword, sized_deck());
            case KeywordKind::corner_points:
              return read_corner_points(words, keyword, sized_deck());
            case KeywordKind::operation:
            case KeywordKind::region_operation:
            case KeywordKind::unsupported_operation:
              return read_deck_operations(words, keyword, box, sized_deck());
            case KeywordKind::list:
              return read_deck_list(words, keyword, deck);
            case KeywordKind::setting:
              return read_deck_setting(words, keyword, deck);
            case KeywordKind::control:
              return read_control(words, keyword);
            case KeywordKind::later_section:
              is_finished = true;
              return;
            case KeywordKind::flag:
              return words.skip_lines(1);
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
                           " is not a keyword. Did you mean '",
                           meant,
                           "'?");
            warn_once(
              data,
              concatenate(
                "'",
                words.path,
                "': ",
                in_quotes(capitals(words.current())),
                " is ignored. Check that it does not affect the flow."));
          }
        words.advance();
        // RPT keywords list names of arrays, which must not be read as
        // keywords.
        while (is_report && !words.at_end() && !words.at_slash() &&
               kind_of_keyword(capitals(words.current())) !=
                 KeywordKind::operation)
          words.advance();
        skip_to_keyword(words);
      }

      void
      read_control(Words &words, const std::string &keyword)
      {
        if (keyword == "INCLUDE")
          return read_include(words);
        if (keyword == "TITLE")
          {
            words.advance();
            if (!words.ends_line() ||
                kind_of_keyword(std::string(words.current())) ==
                  KeywordKind::unknown)
              words.skip_lines(1);
            return skip_to_keyword(words);
          }

        advance_to_data(words);
        if (keyword == "DIMENS" || keyword == "SPECGRID")
          read_dimensions(DeckRecord(words, keyword));
        else if (keyword == "BOX")
          {
            const DeckBox    whole = sized_deck().arrays.whole_grid();
            const DeckRecord record(words, keyword);
            record.limit_items(6);
            box = record.box(0, whole, data.counts);
          }
        else if (boost::starts_with(keyword, "SKIP"))
          {
            // Like Eclipse 100, skip the SKIP and SKIP100 blocks but read
            // SKIP300.
            while (keyword != "SKIP300" && !words.at_end() &&
                   capitals(words.current()) != "ENDSKIP")
              words.advance();
          }
        else if (keyword == "PATHS")
          read_aliases(words);
        else
          {
            if (keyword == "TOPS" || keyword == "DEPTHZ")
              warn_of_ignored_depths(deck, keyword);
            else
              box = deck.arrays.whole_grid();
            if (keyword == "EDIT")
              deck.begin_edit_section();
            is_in_runspec = keyword == "RUNSPEC";
            skip_to_keyword(words);
          }
      }

      void
      read_dimensions(const DeckRecord &record)
      {
        constexpr unsigned int most   = 2000000000;
        const GridCounts       counts = {{record.index(0, 1, most),
                                          record.index(1, 1, most),
                                          record.index(2, 1, most)}};
        if (record[4] == "T")
          record.refuse(refusal_of_keyword("RADIAL"));
        require_one_reservoir(record, 3);
        sized_deck(counts);
        if (counts != data.counts)
          record.refuse("the grid has other dimensions already. Give them "
                        "once, before the arrays.");
      }

      void
      read_aliases(Words &words)
      {
        for (; !words.at_slash(); words.advance())
          {
            const std::string alias(words.current());
            words.advance_to_path();
            aliases["$" + alias] = words.current();
            words.advance();
            if (!words.at_slash())
              words.reject("PATHS needs records of an alias, a folder and a "
                           "'/'. Add what is missing.");
          }
      }

      /** Reads the record of INCLUDE, and sets the @p place of the name. */
      static std::string
      read_file_name(Words &words, std::string &place)
      {
        // The words beside the keyword are a remark if the name follows below.
        const unsigned int keyword_line = words.line;
        std::string        name;
        unsigned int       n_beside = 0, n_below = 0;
        bool               is_name_beside = false;
        for (words.advance_to_path();
             !words.at_slash() && !words.at_end() && n_below < 2;
             words.advance_to_path())
          {
            ++(words.line == keyword_line ? n_beside : n_below);
            is_name_beside =
              is_name_beside || (n_below == 0 && words.is_quoted());
            name  = words.current();
            place = words.place();
          }
        if (!words.at_slash() ||
            (n_below == 0 ? n_beside != 1 : n_below != 1 || is_name_beside))
          reject(place,
                 "INCLUDE needs one file name and a '/'. Put a name with "
                 "blanks in quotes.");
        words.advance();
        return boost::trim_copy(name);
      }

      void
      read_include(Words &words)
      {
        std::string place = words.place();
        std::string name  = read_file_name(words, place);
        if (const auto alias =
              aliases.find(name.substr(0, name.find_first_of("/\\")));
            alias != aliases.end())
          name.replace(0, alias->first.size(), alias->second);
        boost::replace_all(name, "\\", "/");

        // Eclipse resolves the path from the main deck's folder. Users often
        // expect the including file's folder, so that is tried second.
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

      const GridRequest                 &request;
      GridData                          &data;
      DeckContents                       deck;
      Includes                           includes;
      std::map<std::string, std::string> aliases;
      DeckBox                            box           = {};
      bool                               has_size      = false;
      bool                               is_in_runspec = false;
      bool                               is_finished   = false;
    };
  } // namespace


  bool
  is_eclipse_deck(const std::string_view text)
  {
    if (text.find('/') == text.npos)
      return false;
    constexpr std::size_t head = 1 << 20;
    for (Words words("", std::string(text.substr(title_length(text), head)));
         !words.at_end() &&
         (words.current().empty() || !Repeat::parse(words.current()));
         words.skip_lines(1))
      if (kind_of_keyword(capitals(words.current())) != KeywordKind::unknown)
        return true;
    return false;
  }


  void
  parse_eclipse_deck(std::string        text,
                     const GridRequest &request,
                     GridData          &data)
  {
    DeckReader reader(request, data);
    text.erase(0, title_length(text));
    reader.read_file(data.path, std::move(text));
    reader.finish();
  }
} // namespace tessera::program
