#include "options.h"

#include "base/errors.h"
#include "inputs.h"
#include "program/readers/text_file.h"
#include "solvers.h"

namespace tessera::benchmark
{
  using internal::reject;

  namespace
  {
    template <typename Entry>
    unsigned int
    find_name(const std::vector<Entry> &table, const std::string &name)
    {
      std::string names;
      for (unsigned int i = 0; i < table.size(); names += " " + table[i++].name)
        if (table[i].name == name)
          return i;
      reject("'", name, "' is none of:", names, ".");
    }
  } // namespace


  const char *const Options::usage =
    R"(Usage: tessera-benchmark [OPTION]...   (without mpirun)

Times Tessera and its peers on the same two cores. See docs/performance.md.

  --quick         only the fastest peer of each case, one way to use the cores,
                  and one run unless --repeats follows
  --case NAME     run this case; may be repeated (default: all large ones)
  --solver NAME   run this peer; may be repeated (default: all that apply)
  --data DIR      the folder with spe10/ and images/ (default: $TESSERA_DATA)
  --cache DIR     where generated inputs are kept (default: a temporary folder)
  --json FILE     also write the results there
  --repeats N     take the median of N runs (default: 3)
  --patience X    stop a peer at X times the best time (default: 10)
)";


  Options::Options(const std::vector<std::string> &arguments)
  {
    if (const char *folder = std::getenv("TESSERA_DATA"))
      data = folder;
    for (std::size_t i = 0; i < arguments.size(); ++i)
      {
        const std::string &name = arguments[i];
        if (name == "--quick")
          {
            is_quick = true;
            repeats  = 1;
            continue;
          }
        if (++i == arguments.size())
          reject("'", name, "' is no option with a value. See --help.");
        const std::string &value  = arguments[i];
        const double       number = program::parse_number(value).value_or(0);
        if (name == "--case")
          chosen_cases.push_back(find_name(cases(), value));
        else if (name == "--solver")
          peers.push_back(contestants()[find_name(contestants(), value)].name);
        else if (name == "--data")
          data = value;
        else if (name == "--cache")
          cache = value;
        else if (name == "--json")
          json_file = value;
        else if (name == "--repeats" && number >= 1 && number <= 1000)
          repeats = number;
        else if (name == "--patience" && number >= 1)
          patience = number;
        else
          reject("'", name, " ", value, "' is not valid. See --help.");
      }

    if (chosen_cases.empty())
      for (unsigned int c = 0; c < cases().size(); ++c)
        if (cases()[c].is_default)
          chosen_cases.push_back(c);
    for (const unsigned int c : chosen_cases)
      check_data(cases()[c], data);
  }
} // namespace tessera::benchmark
