#include "program/readers/grids/table_layout.h"

#include "base/errors.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    /** Programs wrap a long list of numbers after a few on each line. */
    bool
    may_be_wrapped(const TableLayout &table)
    {
      return table.row_length <= 16 && table.n_rows > 4 * table.row_length;
    }

    void
    warn_of_other_rows(const TableLayout &table,
                       const GridCounts  &counts,
                       const char        *parameter,
                       GridData          &data)
    {
      const std::size_t length = table.row_length;
      const double      n      = n_cells_of(counts);
      if (length < 2 || table.n_rows < 2 || length == counts[0] ||
          length == 1. * counts[0] * counts[1] ||
          (table.n_values != n && table.n_values != 3 * n))
        return;
      const bool is_transposed = table.n_rows == counts[0] &&
                                 table.n_values == n &&
                                 length == std::max(counts[1], counts[2]);
      if (is_transposed || (length > 16 && length != n))
        data.warnings.push_back(concatenate(
          "'",
          data.path,
          "' has ",
          table.n_rows,
          " rows of ",
          length,
          " values, but ",
          parameter,
          " starts with ",
          counts[0],
          ". Values run along x first: ",
          is_transposed ?
            "check that the table is not transposed." :
            "to keep the rows, give their shape in Coefficient/Grid."));
    }
  } // namespace


  std::optional<GridCounts>
  TableLayout::own_grid(const GridRequest &request, GridData &data) const
  {
    if (request.stated)
      {
        warn_of_other_rows(*this, *request.stated, "Coefficient/Grid", data);
        return std::nullopt;
      }

    const bool is_table =
      request.is_plane && n_named_columns == 0 && n_rows > 1 && row_length != 1;
    if (const auto &cells = request.fallback)
      {
        const double n    = n_cells_of(*cells);
        const bool   fits = n_values == n || n_values == 3 * n;
        if (!is_table ||
            (fits && (request.prefers_fallback || row_length == (*cells)[0] ||
                      may_be_wrapped(*this))))
          {
            warn_of_other_rows(*this, *cells, "Mesh/Cells", data);
            if (is_table && row_length == (*cells)[0] && n_values == 3 * n &&
                !request.prefers_fallback)
              data.warnings.push_back(concatenate(
                "'",
                data.path,
                "' is taken for three arrays of ",
                (*cells)[0],
                " x ",
                (*cells)[1],
                " values. If it is one, give its shape in Coefficient/Grid."));
            return std::nullopt;
          }
      }
    if (!is_table)
      return std::nullopt;

    if (!doubt.empty())
      reject(doubt);
    if (may_be_wrapped(*this))
      reject("'",
             data.path,
             "' has ",
             n_rows,
             " lines of ",
             row_length,
             " values, which may be a wrapped list. Give its shape in "
             "Coefficient/Grid: ",
             row_length,
             ", ",
             n_rows,
             " if the lines are the rows.");
    return GridCounts{{unsigned(row_length), unsigned(n_rows), 1}};
  }
} // namespace tessera::program
