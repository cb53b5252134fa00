#include "program/corner_point/faulted_box.h"
#include "program/readers/decks/deck_geometry.h"
#include "support/support.h"

namespace tessera::tests
{
  using namespace internal;
  using namespace program;

  namespace
  {
    /** Writes a random deck that both readers should accept. */
    class RandomDeck
    {
    public:
      explicit RandomDeck(const unsigned int seed)
        : random(seed)
        , counts{{2 + below(3), 2 + below(3), 2 + below(3)}}
        , n_cells(counts[0] * counts[1] * counts[2])
      {
        text << "RUNSPEC\nDIMENS\n"
             << counts[0] << ' ' << counts[1] << ' ' << counts[2]
             << " /\nGRIDOPTS\nYES " << 3 * below(2) << " /\nGRID\n";
        write_cells(seed % 2 == 0);
        for (const char *name : {"MULTNUM", "FLUXNUM", "OPERNUM"})
          write_array(name, n_cells, {1, 2, 3});
        write_array("ACTNUM", n_cells, {0, 1, 1, 1, 1, 1, 1, 1});
        // OPM does not repeat the value of an inactive cell downwards.
        text << "EQUALS\nACTNUM 1 4* 1 1 /\n/\n";
        write_array("MULTPV", n_cells, {0, 0.5, 1, 1, 1, 1, 2, 2});
        for (const std::string &name : changed_arrays)
          if (name.rfind("PERM", 0) == 0 && below(3) == 0)
            {
              text << "BOX\n1 " << counts[0] << " 1 " << counts[1]
                   << " 1 1 /\n";
              write_array(name, n_cells / counts[2], factors);
              text << "ENDBOX\n";
            }
          else
            write_array(name, n_cells, factors);
        for (unsigned int n = 0; n < 12; ++n)
          write_operation();
        write_faults();
        text << "MINPV\n"
             << 20.123 * below(3) << " /\nPROPS\nREGIONS\nFIPNUM\n";
        for (unsigned int cell = 0; cell < n_cells; ++cell)
          text << cell + 1 << '\n';
        text << "/\n";
      }

      std::string
      str() const
      {
        return text.str();
      }

    private:
      unsigned int
      below(const std::size_t n)
      {
        return random() % n;
      }

      template <typename Item = std::string>
      Item
      any_of(const std::vector<Item> &items)
      {
        return items[below(items.size())];
      }

      void
      write_array(const std::string         &name,
                  unsigned int               n,
                  const std::vector<double> &values)
      {
        text << name << any_of({"\n", " -- a / comment\n", "   some words\n"});
        while (n > 0)
          {
            const unsigned int count = std::min(n, 1 + below(3));
            text << (count > 1 ? concatenate(count, '*') : "") << any_of(values)
                 << any_of({" ", "\n", ", "});
            n -= count;
          }
        text << "/ ignored\n";
      }

      void
      write_cells(const bool has_corner_points)
      {
        if (!has_corner_points)
          {
            for (unsigned int d = 0; d < 3; ++d)
              write_array(
                concatenate('D', "XYZ"[d], 'V'), counts[d], {3, 5, 8});
            return write_array("TOPS", n_cells / counts[2], {1000});
          }
        const double phase = below(100);
        text << corner_point_deck(
          counts,
          [&](const unsigned int i, const unsigned int j, const double z) {
            return std::array{8. * i + 0.1 * z * std::sin(phase + i * j),
                              6. * j + 0.1 * z * std::cos(phase + i + j)};
          },
          [&](const unsigned int i2,
              const unsigned int j2,
              const unsigned int k2) {
            const unsigned int k = (k2 + 1) / 2;
            return 3. * k + std::sin(phase + i2 + 3 * j2 + 5 * k);
          });
      }

      void
      write_range(const unsigned int d, const bool may_default)
      {
        const unsigned int first = 1 + below(counts[d]),
                           last  = first + below(counts[d] - first + 1);
        for (const unsigned int bound : {first, last})
          text << ' '
               << (may_default && below(3) == 0 ? any_of({"1*", "*"}) :
                                                  concatenate(bound));
      }

      void
      write_box()
      {
        if (below(3) == 0)
          text << " 6*";
        else
          for (unsigned int d = 0; d < 3; ++d)
            write_range(d, true);
      }

      void
      write_record(const std::string &keyword)
      {
        // OPM computes in SI units, so only like quantities may be mixed. It
        // has only the plainest operations for MULTZ and MULTZ-.
        const bool is_plain =
          keyword == "EQUALS" || keyword == "MULTIPLY" || keyword == "ADD";
        const unsigned int target =
          below(changed_arrays.size() - (is_plain ? 0 : 2));
        const std::string
          name   = "'" + changed_arrays[target] + "'",
          source = changed_arrays[target < 3 ? below(3) : 3 + below(6)];
        const auto write_formula = [&] {
          text << ' '
               << (target < 3 ? any_of({"MULTX", "COPY", "ABS"}) :
                                any_of({"MULTA",
                                        "POLY",
                                        "MULTP",
                                        "ADDX",
                                        "MINLIM",
                                        "MAXLIM",
                                        "MULTIPLY"}))
               << ' ' << source << ' ' << any_of(factors) << " 0.5";
        };
        if (keyword == "OPERATE")
          {
            text << name;
            write_box();
            write_formula();
          }
        else if (keyword == "OPERATER")
          {
            text << name << ' ' << 1 + below(3);
            write_formula();
          }
        else
          {
            if (keyword.rfind("COPY", 0) == 0)
              text << source << ' ' << name;
            else
              text << name << ' ' << any_of(factors);
            if (keyword.find("REG") != keyword.npos)
              text << ' ' << 1 + below(3) << any_of({"", " M", " F", " O"});
            else
              write_box();
          }
        text << " /\n";
      }

      void
      write_operation()
      {
        const std::string keyword = any_of({"EQUALS",
                                            "ADD",
                                            "MULTIPLY",
                                            "COPY",
                                            "MINVALUE",
                                            "MAXVALUE",
                                            "OPERATE",
                                            "EQUALREG",
                                            "ADDREG",
                                            "MULTIREG",
                                            "COPYREG",
                                            "OPERATER"});
        const bool        has_box = below(4) == 0;
        if (has_box)
          {
            text << "BOX\n";
            for (unsigned int d = 0; d < 3; ++d)
              write_range(d, false);
            text << " /\n";
          }
        text << keyword << '\n';
        for (unsigned int n = 1 + below(3); n > 0; --n)
          write_record(keyword);
        text << (has_box ? "/\nENDBOX\n" : "/\n");
      }

      void
      write_faults()
      {
        text << "FAULTS\n";
        for (const char *name : {"END", "'B 2'", "END"})
          {
            const unsigned int axis = below(3), index = 1 + below(counts[axis]);
            text << name;
            for (unsigned int d = 0; d < 3; ++d)
              if (d == axis)
                text << ' ' << index << ' ' << index;
              else
                write_range(d, false);
            text << ' ' << any_of({"XYZ", "IJK"})[axis] << any_of({"", "-"})
                 << " /\n";
          }
        text << "/\nMULTFLT\nEND 0.1 /\n'B 2' 0 /\n/\n";
      }

      const std::vector<double>      factors        = {0.25, 0.5, 0.7, 1, 1.5};
      const std::vector<std::string> changed_arrays = {"PERMX",
                                                       "PERMY",
                                                       "PERMZ",
                                                       "PORO",
                                                       "NTG",
                                                       "MULTX",
                                                       "MULTX-",
                                                       "MULTY",
                                                       "MULTY-",
                                                       "MULTZ",
                                                       "MULTZ-"};

      std::mt19937       random;
      const GridCounts   counts;
      const unsigned int n_cells;
      std::ostringstream text;
    };

    /** The columns that opm_reading.py prints after the cell's number. */
    std::vector<double>
    reading_of_cell(const GridData &data, const std::size_t cell)
    {
      std::vector<double> row = {
        CellMeasures(data.geometry->corners.vertices(cell)).volume};
      for (const std::vector<double> &values : data.values)
        row.push_back(values[cell]);
      for (const std::vector<double> &factors : data.geometry->side_multipliers)
        row.push_back(factors[cell]);
      return row;
    }
  } // namespace


  TEST(DecksAgainstOpm, GeneratedDecksAreReadAlike)
  {
    const ScratchFolder folder;
    const auto          python = [&](const std::string &arguments) {
      return std::system(concatenate("cd '",
                                     folder.path.string(),
                                     "' && /usr/bin/python3 -B ",
                                     arguments,
                                     " >out 2>errors")
                           .c_str());
    };
    if (python("-c 'import opm.io.parser'") != 0)
      GTEST_SKIP() << "Install python3-opm-common";

    constexpr unsigned int n_decks = 200;
    std::string            arguments =
      "'" + source_file("tests/program/readers/opm_reading.py") + "'";
    for (unsigned int seed = 0; seed < n_decks; ++seed)
      {
        folder.write(concatenate(seed, ".DATA"), RandomDeck(seed).str());
        arguments += concatenate(' ', seed, ".DATA");
      }
    ASSERT_EQ(python(arguments), 0) << folder.read("errors");

    std::istringstream opm(folder.read("out"));
    for (unsigned int seed = 0; seed < n_decks; ++seed)
      {
        const std::string text = RandomDeck(seed).str();
        SCOPED_TRACE(concatenate("seed ", seed, ":\n", text));
        const GridData data     = parse_grid_data("deck", text, {});
        long           n_active = 0;
        ASSERT_TRUE(opm >> n_active);
        ASSERT_EQ(
          std::count(data.is_inactive.begin(), data.is_inactive.end(), false),
          n_active);
        for (std::size_t cell = 0; n_active-- > 0;)
          {
            ASSERT_TRUE(opm >> cell);
            ASSERT_FALSE(data.is_inactive.at(cell));
            for (const double ours : reading_of_cell(data, cell))
              {
                double theirs = 0;
                ASSERT_TRUE(opm >> theirs);
                ASSERT_NEAR(ours, theirs, 1e-10 * theirs) << data.name_of(cell);
              }
          }
      }
  }
} // namespace tessera::tests
