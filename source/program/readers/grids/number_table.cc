#include <boost/algorithm/string.hpp>

#include <set>

#include "base/memory.h"
#include "program/readers/binary_numbers.h"
#include "program/readers/grids/grid_formats.h"
#include "program/readers/grids/table_layout.h"
#include "program/readers/words.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    using Fields = std::vector<std::string_view>;

    /** Whether a field starts like one of a spreadsheet's errors. */
    bool
    is_sheet_error(const std::string_view field)
    {
      for (const char *error :
           {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"})
        if (starts_with(field, error))
          return true;
      return false;
    }

    /** Whether a field is one of the usual marks for a missing value. */
    bool
    is_missing_value(const std::string_view field)
    {
      static const std::set<std::string> marks = {
        "n/a", "na", "nan", "inf", "null", "none", "?"};
      return is_sheet_error(field) ||
             marks.count(boost::to_lower_copy(std::string(field))) > 0;
    }

    std::string_view
    without_comment(const std::string_view line)
    {
      std::size_t sign = line.find('#');
      if (sign != line.npos && is_sheet_error(line.substr(sign)))
        sign = line.npos;
      return line.substr(0, std::min(sign, line.find("--")));
    }

    void
    split_fields(std::string_view line, Fields &fields)
    {
      const char *const blanks     = " \t\f\v";
      line                         = without_comment(line);
      const char *const separators = line.find(';') != line.npos ? ";" :
                                     line.find(',') != line.npos ? "," :
                                                                   blanks;
      fields.clear();
      for (std::size_t start = 0, end = 0; start < line.size(); start = end + 1)
        {
          end = std::min(line.find_first_of(separators, start), line.size());
          if (end > start || separators != blanks)
            fields.push_back(
              trimmed(line.substr(start, end - start), " \t\f\v\""));
        }
      while (!fields.empty() && fields.back().empty())
        fields.pop_back();
    }

    bool
    is_title(const Fields &fields)
    {
      const std::string_view first = fields[0];
      return !first.empty() && first.find_first_of("0123456789+-.") != 0 &&
             !is_missing_value(first);
    }


    class NumberTable
    {
    public:
      NumberTable(const GridRequest &request, GridData &data)
        : request(request)
        , data(data)
      {
        // Only a table in 2-D can do without counts, or exceed them.
        if (request.stated || !request.is_plane)
          request.settle(data, std::nullopt);
        const auto counts = request.stated ? request.stated : request.fallback;
        most_values =
          data.size() > 0 ? 3. * data.size() : usable_memory() / 100;
        most_repeated =
          counts ? std::min(3 * n_cells_of(*counts), most_values) : 0;
      }

      void
      add_line(const std::string_view text)
      {
        ++line;
        split_fields(text, fields);
        if (values.empty() &&
            (fields.empty() || is_title(fields) ||
             (is_prose(text) && !is_missing_value(fields[0]))))
          return read_heading(text);
        if (fields.empty())
          {
            if (gaps.empty() || gaps.back() != layout.n_rows)
              gaps.push_back(layout.n_rows);
            return;
          }

        has_commas = has_commas || without_comment(text).find(',') != text.npos;
        const std::size_t before = values.size();
        for (const std::string_view field : fields)
          add_field(field);
        add_row(values.size() - before);
      }

      void
      finish()
      {
        layout.n_values        = values.size();
        layout.n_named_columns = directions.size();
        check_rows_for_grid();
        const auto own = layout.own_grid(request, data);
        request.settle(data, own);
        data.has_shape        = false;
        data.has_square_cells = own.has_value();

        const std::size_t n = data.size(), n_rows = layout.n_rows,
                          row_length = layout.row_length;
        if (directions.empty() ? values.size() != n && values.size() != 3 * n :
                                 n_rows != n)
          {
            if (!dropped_row.empty())
              reject(dropped_row);
            refuse("the file ends after ",
                   values.size(),
                   " values",
                   row_length > 1 ?
                     concatenate(" in ", n_rows, " rows of ", row_length) :
                     "",
                   ", but the grid needs ",
                   n,
                   " for each of one or three arrays.",
                   advice());
          }
        if (directions.empty() && n_rows == n && row_length == 3 && n > 1)
          refuse("three values for each cell may be columns, or three arrays "
                 "in a row. Keep only the coefficient's columns, under the "
                 "heading 'kx, ky, kz', or write one value on a line.");

        if (values.size() == n)
          data.values[0] = std::move(values);
        else
          for (std::size_t i = 0; i < values.size(); ++i)
            data
              .values[directions.empty() ? i / n :
                                           directions[i % directions.size()]]
              .push_back(values[i]);
        if (data.values[0].empty())
          refuse("there is no column kx. Add it.");
      }

    private:
      template <typename... Parts>
      [[noreturn]] void
      refuse(const Parts &...parts) const
      {
        reject(place_in_file(data.path, std::max(line, 1U)), parts...);
      }

      void
      add_row(const std::size_t length)
      {
        if (!directions.empty() && length != directions.size())
          refuse("this row has ",
                 length,
                 " values, and the heading ",
                 directions.size(),
                 ".",
                 advice());
        if (layout.n_rows++ == 0)
          {
            first_line        = line;
            layout.row_length = length;
            if (title_length != length)
              dropped_row.clear();
          }
        else if (layout.row_length != 0 && length != layout.row_length)
          {
            doubt(line,
                  concatenate("this row has ",
                              length,
                              " values, and those above it ",
                              layout.row_length,
                              ". Make them equal"));
            layout.row_length = 0;
          }
      }

      /** Notes a reason not to take the rows for those of the grid. */
      void
      doubt(const unsigned int at, const std::string_view reason)
      {
        if (layout.doubt.empty())
          layout.doubt =
            concatenate(place_in_file(data.path, at),
                        reason,
                        ", or give the shape in Coefficient/Grid.");
      }

      /**
       * Whether @p n values, @p step apart, count up like labels: from 0, or
       * from 1 under a heading.
       */
      bool
      counts_up(const std::size_t n, const std::size_t step) const
      {
        for (std::size_t i = 0; i < n; ++i)
          if (values[i * step] != values[0] + i)
            return false;
        return n > 2 && (values[0] == 0 ||
                         (values[0] == 1 && step > 1 && title_length == step));
      }

      /** Looks for signs that a rectangle of numbers is not a grid's values. */
      void
      check_rows_for_grid()
      {
        const std::size_t n_rows = layout.n_rows, length = layout.row_length;
        if (!dropped_row.empty())
          layout.doubt = dropped_row;
        if (length == 0)
          return;
        if (names_coordinates)
          doubt(first_line,
                "the columns are coordinates. Write the values alone, as a row "
                "for each y");
        if (counts_up(length, 1) || counts_up(n_rows, length))
          doubt(first_line,
                "the first row or column seems to number the others. Leave it "
                "out, as pandas does with header=False and index=False");
        if (length == 2 && n_rows > 2 && has_commas && !has_points)
          doubt(first_line,
                "the commas may mark decimals. Write decimals with a point");
        if (!gaps.empty() && gaps.back() != n_rows)
          gaps.push_back(n_rows);
        if (gaps.size() > 1 && gaps[0] > 1 && gaps[0] * gaps.size() == n_rows)
          doubt(first_line,
                concatenate("the rows stand in ",
                            gaps.size(),
                            " blocks, which may be layers or directions. "
                            "Remove the lines between them"));
      }

      std::string
      advice() const
      {
        return concatenate(
          " Check Coefficient/Grid and the file.",
          has_commas ?
            " A comma separates values: write decimals with a point." :
            "");
      }

      /**
       * Looks for column headings in a line before the numbers. The line may be
       * a comment, since NumPy writes its header as one.
       */
      void
      read_heading(const std::string_view text)
      {
        if (!fields.empty())
          {
            const auto starts = [&](const char *first, const char *second) {
              return boost::iequals(fields[0], first) &&
                     boost::iequals(fields[1], second);
            };
            title_length = fields.size();
            names_coordinates =
              fields.size() > 2 && (starts("x", "y") || starts("i", "j"));
            // A first row with a bad first value looks like a title.
            dropped_row =
              fields.size() > 1 && parse_number(fields.back()) ?
                concatenate(place_in_file(data.path, line),
                            not_a_number(fields[0]),
                            " If the line is a title, start it with #.") :
                "";
          }
        split_fields(trimmed(text, "# \t"), fields);
        std::vector<unsigned int> named;
        for (const std::string_view field : fields)
          if (const unsigned int d = direction_of(field);
              d < 3 && std::count(named.begin(), named.end(), d) == 0)
            named.push_back(d);
        if (named.size() > 1 && named.size() == fields.size())
          directions = named;
      }

      void
      add_field(const std::string_view field)
      {
        if (field.empty())
          refuse("a value is missing before a separator. Fill it in.",
                 values.empty() ?
                   " If the table has labels, save it without them." :
                   "");
        if (has_commas && field.find_first_of(" \t") != field.npos)
          refuse("values are separated by commas and by blanks. Use one of "
                 "them, and write "
                 "decimals with a point.");
        const auto repeat = Repeat::parse(field);
        if (!repeat || !repeat->value)
          refuse(not_a_number(field));
        if (*repeat->value < 0)
          refuse("value number ",
                 values.size() + 1,
                 " is ",
                 *repeat->value,
                 ". It must be positive, or 0 to leave the cell out.");
        if (repeat->count > 1)
          doubt(line,
                "a table with repeat counts has no rows. Write the values out");
        if (const double most = repeat->count > 1 ? most_repeated : most_values;
            values.size() + repeat->count > most)
          refuse("there are more than the ",
                 static_cast<std::uint64_t>(most),
                 repeat->count > 1 || data.size() > 0 ?
                   " values of three arrays." :
                   " values that the memory allows.",
                 advice());
        has_points = has_points || field.find('.') != field.npos;
        for (auto n = static_cast<std::size_t>(repeat->count); n > 0; --n)
          append_on_huge_pages(values, *repeat->value);
      }

      const GridRequest        &request;
      GridData                 &data;
      Fields                    fields;
      std::vector<double>       values;
      std::vector<unsigned int> directions;
      unsigned int              line = 0, first_line = 0;
      TableLayout               layout;
      bool                      has_commas = false, has_points = false;

      /** The limits on the values, after a plain one and after a repeated one.
       */
      double most_values = 0, most_repeated = 0;

      /** The numbers of rows that come before lines without values. */
      std::vector<std::size_t> gaps;

      /** The number of fields in the last line of text before the numbers. */
      std::size_t title_length      = 0;
      bool        names_coordinates = false;

      /** The message if that line may be a row of the table. */
      std::string dropped_row;
    };
  } // namespace


  unsigned int
  direction_of(const std::string_view name)
  {
    const auto plain =
      boost::erase_all_copy(boost::to_lower_copy(std::string(
                              name.substr(0, name.find_first_of(" ([")))),
                            "_");
    unsigned int d = 0;
    while (d < 3 && plain != concatenate('k', "xyz"[d]) &&
           plain != concatenate("perm", "xyz"[d]))
      ++d;
    return d;
  }


  void
  parse_number_table(const std::string_view text,
                     const GridRequest     &request,
                     GridData              &data)
  {
    NumberTable table(request, data);
    for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1)
      {
        end = std::min(text.find('\n', start), text.size());
        table.add_line(text.substr(start, end - start));
      }
    table.finish();
  }
} // namespace tessera::program
