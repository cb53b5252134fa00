#include "program/readers/decks/eclipse_keywords.h"

#include <map>
#include <set>
#include <sstream>

#include "base/errors.h"
#include "program/readers/nearest_names.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    struct KeywordRule
    {
      KeywordKind kind;

      /** What an unsupported keyword describes, for the error message. */
      const char *meaning = "";
    };

    const std::map<std::string, KeywordRule> &
    keyword_rules()
    {
      using Kind              = KeywordKind;
      static const auto rules = [] {
        std::map<std::string, KeywordRule> table;
        const auto add = [&](const KeywordRule &rule, const char *keywords) {
          std::istringstream stream(keywords);
          for (std::string keyword; stream >> keyword;)
            table.emplace(keyword, rule);
        };
        add({Kind::array},
            "PERMX PERMY PERMZ ACTNUM DX DY DZ PORO PORV MINPVV");
        add({Kind::multiplier},
            "MULTX MULTY MULTZ MULTX- MULTY- MULTZ- NTG MULTPV");
        add({Kind::regions}, "MULTNUM FLUXNUM OPERNUM");
        add({Kind::corner_points}, "COORD ZCORN");
        add({Kind::operation},
            "EQUALS COPY MULTIPLY ADD MINVALUE MAXVALUE OPERATE");
        add({Kind::region_operation},
            "EQUALREG MULTIREG ADDREG COPYREG OPERATER MULTREGP");
        add({Kind::unsupported_operation, "a copy between boxes"}, "COPYBOX");
        add({Kind::list}, "FAULTS MULTFLT MULTREGT THPRESFT");
        add(
          {Kind::setting},
          "PINCH PINCHOUT MINPV MINPORV GRIDUNIT GRIDOPTS NUMRES NONNC METRIC "
          "FIELD LAB");
        add({Kind::widths}, "DXV DYV DZV");
        add({Kind::control},
            "DIMENS SPECGRID INCLUDE BOX ENDBOX TITLE TOPS DEPTHZ RUNSPEC GRID "
            "EDIT PATHS SKIP SKIP100 SKIP300 ENDINC");
        add({Kind::later_section},
            "PROPS REGIONS SOLUTION SUMMARY SCHEDULE END");
        add({Kind::unsupported, "changes to the corner points"},
            "ADDZCORN EQLZCORN");
        add({Kind::unsupported, "pinch-outs by region or across columns"},
            "PINCHREG PINCHXY");
        add({Kind::unsupported, "a radial grid"},
            "RADIAL SPIDER INRAD OUTRAD DR DRV DTHETA DTHETAV PERMR PERMTHT");
        add({Kind::unsupported, "data in a binary file"},
            "GDFILE IMPORT PETGRID");
        add({Kind::unsupported, "a local refinement or coarsening"},
            "CARFIN RADFIN RADFIN4 REFINE COARSEN AUTOCOAR");
        add({Kind::unsupported, "dual porosity"}, "DUALPORO DUALPERM");
        add({Kind::unsupported, "a full tensor"},
            "PERMXY PERMYZ PERMZX PERMXX PERMYY PERMZZ");
        add({Kind::unsupported, "a net thickness"}, "DZNET");
        add({Kind::unsupported, "changes to the flow between cells"},
            "TRANX TRANY TRANZ TRANR TRANTHT MULTR MULTTHT HMMULTX HMMULTY "
            "HMMULTZ HMMULTXY HMMULTFT NNC EDITNNC EDITNNCR AQUNUM AQUCON");
        add({Kind::flag},
            "ECHO NOECHO INIT NEWTRAN OLDTRAN NOGGF NOWARN WARN "
            "ENDSKIP RPTRUNSP RPTISOL");
        add(
          {Kind::harmless},
          "START GRIDFILE COORDSYS MAPAXES MAPUNITS FILEUNIT GDORIENT MESSAGES "
          "PINCHNUM SATNUM PVTNUM "
          "EQLNUM FIPNUM DEPTH THCONR HEATCR JFUNC SWATINIT");
        return table;
      }();
      return rules;
    }
  } // namespace


  KeywordKind
  kind_of_keyword(const std::string &keyword)
  {
    const auto rule = keyword_rules().find(keyword);
    return rule != keyword_rules().end() ? rule->second.kind :
                                           KeywordKind::unknown;
  }

  bool
  is_stored_array(const std::string &name)
  {
    const KeywordKind kind = kind_of_keyword(name);
    return kind == KeywordKind::array || kind == KeywordKind::multiplier ||
           kind == KeywordKind::regions;
  }

  bool
  takes_no_data(const std::string &keyword)
  {
    static const std::set<std::string> others = {"RUNSPEC",
                                                 "GRID",
                                                 "EDIT",
                                                 "ENDBOX",
                                                 "ENDINC",
                                                 "SKIP",
                                                 "SKIP100",
                                                 "SKIP300",
                                                 "PINCHOUT",
                                                 "NONNC",
                                                 "METRIC",
                                                 "FIELD",
                                                 "LAB"};
    const KeywordKind                  kind   = kind_of_keyword(keyword);
    return kind == KeywordKind::flag || kind == KeywordKind::later_section ||
           others.count(keyword) > 0;
  }

  std::string
  refusal_of_keyword(const std::string &keyword)
  {
    return keyword + " gives " + keyword_rules().at(keyword).meaning +
           ", which would change the answer and is not supported. Export one "
           "grid as text, with its final permeabilities and multipliers.";
  }

  std::string
  misspelt_keyword(const std::string &keyword)
  {
    for (const auto &[known, rule] : keyword_rules())
      if (known.size() > 4 && typing_distance(keyword, known) == 1 &&
          (rule.kind == KeywordKind::array ||
           rule.kind == KeywordKind::corner_points ||
           rule.kind == KeywordKind::operation ||
           rule.kind == KeywordKind::control))
        return known;
    return {};
  }
} // namespace tessera::program
