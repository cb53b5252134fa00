#include "program/readers/decks/deck_settings.h"

#include "program/readers/decks/eclipse_keywords.h"

namespace tessera::program
{
  namespace
  {
    constexpr double metres_per_foot = 0.3048, default_pinch_thickness = 1e-3;

    PinchRule
    pinch_rule(const DeckRecord &record)
    {
      record.limit_items(5);
      PinchRule rule;
      rule.thickness =
        record[0].empty() ? default_pinch_thickness : record.not_negative(0);
      rule.bridges_small_cells = record.choice(1, {"GAP", "NOGAP"}) == "GAP";
      if (!record[2].empty())
        rule.gap = record.not_negative(2);
      rule.is_in_series = record.choice(3, {"TOPBOT", "ALL"}) == "ALL";
      rule.takes_least_multiplier = record.choice(4, {"TOP", "ALL"}) == "ALL";
      return rule;
    }

    void
    set_deck_flag(const std::string &keyword, DeckContents &deck)
    {
      if (keyword == "NONNC")
        deck.joins_only_neighbours = true;
      else if (keyword == "PINCHOUT")
        deck.pinch = PinchRule{default_pinch_thickness};
      else
        {
          constexpr double barrel = 0.158987294928;
          deck.length_unit        = keyword == "FIELD" ? metres_per_foot :
                                    keyword == "LAB"   ? 0.01 :
                                                         1;
          deck.pore_volume_unit =
            keyword == "FIELD" ? barrel : std::pow(deck.length_unit, 3);
        }
    }
  } // namespace


  void
  read_deck_setting(Words             &words,
                    const std::string &keyword,
                    DeckContents      &deck)
  {
    if (takes_no_data(keyword))
      {
        set_deck_flag(keyword, deck);
        return words.skip_lines(1);
      }

    advance_to_data(words);
    const DeckRecord record(words, keyword);
    if (keyword == "PINCH")
      deck.pinch = pinch_rule(record);
    else if (keyword == "NUMRES")
      require_one_reservoir(record, 0);
    else if (keyword == "GRIDOPTS")
      {
        record.limit_items(3);
        deck.prefers_multnum = !record[1].empty() && record.number(1) > 0;
      }
    else if (keyword == "GRIDUNIT")
      {
        record.limit_items(2);
        const std::string unit =
          record.choice(0, {"METRES", "METERS", "FEET", "CM"});
        deck.grid_unit = unit == "FEET" ? metres_per_foot :
                         unit == "CM"   ? 0.01 :
                                          1;
      }
    else
      {
        record.limit_items(1);
        deck.least_pore_volume =
          record[0].empty() ? 1e-6 : record.not_negative(0);
      }
  }

  void
  read_deck_list(Words &words, const std::string &keyword, DeckContents &deck)
  {
    if (keyword == "THPRESFT")
      warn_once(deck.data,
                words.place() + "THPRESFT is ignored: faults have no threshold "
                                "pressure here.");
    for (advance_to_data(words); !words.at_slash();)
      {
        // Without this check, a list that lacks its end would take up the
        // keywords after it.
        if (words.at_end() || (words.ends_line() && !words.is_quoted() &&
                               kind_of_keyword(keyword_named(
                                 words.current())) != KeywordKind::unknown))
          words.reject(keyword,
                       " is not complete. End the list of records with a '/' "
                       "of its own.");
        const DeckRecord record(words, keyword);
        if (keyword == "FAULTS")
          deck.faults.add_faces(record);
        else if (keyword == "MULTFLT")
          deck.faults.add_multiplier(record, deck.is_in_edit);
        else if (keyword == "MULTREGT")
          deck.region_multipliers.push_back(record);
      }
    words.advance();
  }

  void
  require_one_reservoir(const DeckRecord &record, const std::size_t i)
  {
    if (parse_number(record[i]).value_or(1) > 1)
      record.refuse("several reservoirs in one grid are not supported. Export "
                    "them one by one.");
  }
} // namespace tessera::program
