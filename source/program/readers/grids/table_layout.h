#pragma once

#include "program/readers/grids/grid_data.h"

namespace tessera::program
{
  /** How the numbers of a text file are arranged in lines. */
  struct TableLayout
  {
    /**
     * The grid that the rows and columns form, or nothing if the request's
     * counts are to be used. Throws ExcInvalidInput if neither is certain, and
     * warns if the counts seem to contradict the rows.
     */
    std::optional<GridCounts>
    own_grid(const GridRequest &request, GridData &data) const;

    std::size_t n_values = 0, n_rows = 0;

    /** The number of values in each row, or 0 if the rows differ. */
    std::size_t row_length = 0;

    /** The number of arrays that a heading names as columns, or 0. */
    std::size_t n_named_columns = 0;

    /** If not empty, the message for why the rows may not be those of a grid.
     */
    std::string doubt;
  };
} // namespace tessera::program
