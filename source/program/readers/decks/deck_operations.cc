#include "program/readers/decks/deck_operations.h"

#include <cmath>

#include "program/readers/decks/eclipse_keywords.h"

namespace tessera::program
{
  namespace
  {
    /** The new value, from the old one, the source x, and two parameters. */
    using DeckFormula = double (*)(double old, double x, double a, double b);

    /** By their names in OPERATE. */
    const std::map<std::string, DeckFormula> &
    deck_formulas()
    {
      using D                                                  = double;
      static const std::map<std::string, DeckFormula> formulas = {
        {"ABS", [](D, D x, D, D) { return std::abs(x); }},
        {"ADDX", [](D, D x, D a, D) { return x + a; }},
        {"COPY", [](D, D x, D, D) { return x; }},
        {"INV", [](D, D x, D, D) { return 1 / x; }},
        {"LOG10", [](D, D x, D, D) { return std::log10(x); }},
        {"LOGE", [](D, D x, D, D) { return std::log(x); }},
        {"MAXLIM", [](D, D x, D a, D) { return std::min(x, a); }},
        {"MINLIM", [](D, D x, D a, D) { return std::max(x, a); }},
        {"MULTA", [](D, D x, D a, D b) { return a * x + b; }},
        {"MULTIPLY", [](D old, D x, D, D) { return old * x; }},
        {"MULTP", [](D, D x, D a, D b) { return a * std::pow(x, b); }},
        {"MULTX", [](D, D x, D a, D) { return a * x; }},
        {"POLY", [](D old, D x, D a, D b) { return old + a * std::pow(x, b); }},
        {"SLOG", [](D, D x, D a, D b) { return std::pow(10, a + b * x); }}};
      return formulas;
    }

    /** What one record does to each of its cells. */
    struct ArrayChange
    {
      /** Empty if the formula needs none. */
      std::string source;
      DeckFormula formula;
      double      a = 0;
      double      b = 0;
    };

    std::string
    target_of(const std::string &keyword, const DeckRecord &record)
    {
      return keyword == "MULTREGP" ?
               "MULTPV" :
               record[keyword == "COPY" || keyword == "COPYREG" ? 1 : 0];
    }

    ArrayChange
    change_of(const std::string &keyword, const DeckRecord &record)
    {
      if (keyword == "EQUALS" || keyword == "EQUALREG")
        return {"",
                [](double, double, double a, double) { return a; },
                record.number(1)};
      if (keyword == "COPY" || keyword == "COPYREG")
        return {record[0], deck_formulas().at("COPY")};
      if (keyword == "OPERATE" || keyword == "OPERATER")
        {
          const std::size_t        first = keyword == "OPERATE" ? 7 : 2;
          std::vector<std::string> names;
          for (const auto &[name, formula] : deck_formulas())
            names.push_back(name);
          if (record[first + 1].empty() || record[first].empty())
            record.refuse("items ",
                          first + 1,
                          " and ",
                          first + 2,
                          " must name a function and an array. Add them.");
          const auto parameter = [&](const std::size_t i) {
            return record[i].empty() ? 0 : record.number(i);
          };
          return {record[first + 1],
                  deck_formulas().at(record.choice(first, names)),
                  parameter(first + 2),
                  parameter(first + 3)};
        }

      static const std::map<std::string, std::string> formula_names = {
        {"MULTIPLY", "MULTX"},
        {"MULTIREG", "MULTX"},
        {"MULTREGP", "MULTX"},
        {"ADD", "ADDX"},
        {"ADDREG", "ADDX"},
        {"MINVALUE", "MINLIM"},
        {"MAXVALUE", "MAXLIM"}};
      return {target_of(keyword, record),
              deck_formulas().at(formula_names.at(keyword)),
              record.number(1)};
    }

    /** The cells of a box, or those of them that are in one region. */
    struct ChosenCells
    {
      DeckBox                    box;
      const std::vector<double> *regions = nullptr;
      double                     region  = 0;
    };

    ChosenCells
    cells_of_region(const std::string &keyword,
                    const DeckRecord  &record,
                    DeckContents      &deck)
    {
      const std::size_t number_item = keyword == "MULTREGP" ? 0 :
                                      keyword == "OPERATER" ? 1 :
                                                              2,
                        name_item   = keyword == "MULTREGP" ? 2 :
                                      keyword == "OPERATER" ? 6 :
                                                              3;
      record.limit_items(name_item + 1);
      std::string name = region_array_named(record, name_item);
      if (name.empty())
        name = keyword == "OPERATER" ? "OPERNUM" :
               keyword == "MULTREGP" || deck.prefers_multnum ||
                   (deck.arrays.has("MULTNUM") && !deck.arrays.has("FLUXNUM")) ?
                                       "MULTNUM" :
                                       "FLUXNUM";
      return {deck.arrays.whole_grid(),
              &regions_for(record, name, deck.arrays),
              record.number(number_item)};
    }

    /** Refuses or warns if the array that a record changes is not kept. */
    void
    check_skipped_target(const std::string &keyword,
                         const DeckRecord  &record,
                         const std::string &target,
                         const std::string &path,
                         DeckContents      &deck)
    {
      const KeywordKind kind = kind_of_keyword(target);
      if (kind == KeywordKind::unsupported)
        record.refuse(refusal_of_keyword(target));
      if (target == "TOPS")
        warn_of_ignored_depths(deck, target);
      else if (kind == KeywordKind::unknown &&
               !misspelt_keyword(target).empty())
        record.refuse(in_quotes(target),
                      " is not an array. Did you mean '",
                      misspelt_keyword(target),
                      "'?");
      else if (kind == KeywordKind::unknown)
        warn_once(deck.data,
                  "'" + path + "': " + keyword + " of " + in_quotes(target) +
                    " is ignored. Check that it does not affect the flow.");
      else if (kind != KeywordKind::harmless)
        record.refuse(in_quotes(target),
                      " is not an array. End the list of records with a "
                      "'/' of its own.");
    }

    void
    change_array(const std::string &target,
                 const ArrayChange &change,
                 const ChosenCells &cells,
                 const DeckRecord  &record,
                 DeckContents      &deck)
    {
      DeckArrays &arrays = deck.arrays;
      if ((change.source == "PORV" || target == "PORV") && arrays.has("PORO"))
        deck.complete_pore_volumes();

      const bool is_unknown = !change.source.empty() &&
                              !arrays.has(change.source) &&
                              !DeckArrays::starts_at_one(change.source);
      // Porosities and regions may stay unknown, since few decks need them.
      if (is_unknown && target != "PORO" &&
          kind_of_keyword(target) != KeywordKind::regions)
        record.refuse(
          in_quotes(change.source),
          is_stored_array(change.source) ?
            " has no values yet. Give them first." :
            " is not an array that is read. Give the result itself.");

      std::vector<double>       &array = arrays[target];
      const std::vector<double> &source =
        change.source.empty() || is_unknown ? array : arrays[change.source];
      arrays.for_each_cell(cells.box, [&](const std::size_t cell) {
        if (!cells.regions || (*cells.regions)[cell] == cells.region)
          array[cell] =
            is_unknown ?
              std::nan("") :
              change.formula(array[cell], source[cell], change.a, change.b);
      });
    }
  } // namespace


  void
  read_deck_operations(Words             &words,
                       const std::string &keyword,
                       const DeckBox     &box,
                       DeckContents      &deck)
  {
    const KeywordKind kind  = kind_of_keyword(keyword);
    ChosenCells       cells = {box};
    for (advance_to_data(words); !words.at_slash();)
      {
        const DeckRecord  record(words, keyword);
        const std::string target = target_of(keyword, record);
        if (kind == KeywordKind::operation)
          {
            record.limit_items(keyword == "OPERATE" ? 11 : 8);
            cells.box = record.box(
              keyword == "OPERATE" ? 1 : 2, cells.box, deck.data.counts);
          }
        if (!is_stored_array(target))
          {
            check_skipped_target(keyword, record, target, words.path, deck);
            continue;
          }
        if (kind == KeywordKind::unsupported_operation)
          record.refuse(refusal_of_keyword(keyword));
        if (kind == KeywordKind::region_operation)
          cells = cells_of_region(keyword, record, deck);
        change_array(target, change_of(keyword, record), cells, record, deck);
      }
    words.advance();
  }

  void
  warn_of_ignored_depths(DeckContents &deck, const std::string &keyword)
  {
    if (!deck.has_corner_points())
      warn_once(deck.data,
                keyword +
                  " is ignored: the layers are taken to be flat. For a dipping "
                  "reservoir, export the grid with COORD and ZCORN.");
  }
} // namespace tessera::program
