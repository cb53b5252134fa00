#pragma once

#include <array>
#include <memory>
#include <vector>

#include "program/readers/text_file.h"

namespace tessera::program
{
  struct DeckGeometry;

  using GridCounts = std::array<unsigned int, 3>;

  /** A floating-point number, so that a false shape cannot overflow. */
  inline double
  n_cells_of(const GridCounts &counts)
  {
    return 1. * counts[0] * counts[1] * counts[2];
  }

  /** A box of cells in a file's grid, whose first cell is counted from 0. */
  struct GridRegion
  {
    GridCounts first, counts;
  };

  /**
   * Cell data on a tensor grid, as read from a file. Arrays run x fastest, then
   * y, then z from the top down. An array that the file lacks is empty.
   */
  struct GridData
  {
    std::size_t
    size() const;

    /** "cell (i, j, k)", counted from 1 in the whole file. */
    std::string
    name_of(std::size_t cell) const;

    bool
    is_isotropic() const;

    bool
    is_active(const std::size_t cell) const
    {
      return is_inactive.empty() || !is_inactive[cell];
    }

    /** Visits the cells in order, with the indices that they have in the file.
     */
    template <typename Visitor>
    void
    for_each_index_in_file(const Visitor &visit) const
    {
      for (std::size_t z = first[2]; z < first[2] + counts[2]; ++z)
        for (std::size_t y = first[1]; y < first[1] + counts[1]; ++y)
          for (std::size_t x = first[0]; x < first[0] + counts[0]; ++x)
            visit((z * file_counts[1] + y) * file_counts[0] + x);
    }

    std::string path;
    GridCounts  counts = {};

    /** The grid of the whole file, and the first cell that was kept of it. */
    GridCounts file_counts = {}, first = {};

    /** Whether the counts come from the file itself. */
    bool has_shape = false;

    /** Whether the cells are squares or cubes of a size that is not known. */
    bool has_square_cells = false;

    /**
     * The coefficient in each direction. On active cells it is finite and not
     * negative.
     */
    std::array<std::vector<double>, 3> values;

    std::vector<bool> is_inactive;

    /** The widths of the columns, rows and layers. */
    std::array<std::vector<double>, 3> widths;

    /** Null unless a deck needs more than `widths` to describe its cells. */
    std::shared_ptr<const DeckGeometry> geometry;

    /** The level of white, if the values are the levels of a grey image. */
    std::optional<double> white;
    double                black = 0;

    /** Whether the values are levels or colours, and not coefficients. */
    bool is_image = false;

    std::vector<std::string> warnings;
  };

  /** What is known about a grid before its file is read. */
  struct GridRequest
  {
    /**
     * The file's @p own counts, or else the stated ones, or else the fallback.
     * Own and stated counts must agree, apart from extents of 1.
     */
    GridCounts
    whole_grid(const std::string               &path,
               const std::optional<GridCounts> &own) const;

    /**
     * Sets the counts of @p data to whole_grid(), after checking them and the
     * memory they need. parse_grid_data() crops the result.
     */
    void
    settle(GridData &data, const std::optional<GridCounts> &own) const;

    /**
     * The same for a reader that can skip cells. The counts of @p data become
     * those of the region, and only these need memory.
     */
    void
    settle_region(GridData &data, const GridCounts &own) const;

    /** The counts given in Coefficient/Grid. */
    std::optional<GridCounts> stated;

    /** The counts to use if neither the file nor the user gives any. */
    std::optional<GridCounts> fallback = std::nullopt;

    /** May throw to reject the counts before any memory is allocated. */
    std::function<void(const GridCounts &)> check = nullptr;

    Includes::Reader read_included = read_text_file;

    /** Chooses the cells to keep, given the file's counts. Null keeps all. */
    std::function<GridRegion(const GridCounts &)> region = nullptr;

    /** Whether the rows and columns of a table may be its shape, as in 2-D. */
    bool is_plane = false;

    /** Whether the user gave the fallback, so that it outranks that shape. */
    bool prefers_fallback = false;

    /** The name of an array in an archive, or the type of raw voxels. */
    std::string selector = "";
  };

  /**
   * Detects the format from the @p bytes and parses them. Throws
   * ExcInvalidInput, naming the line or the cell.
   */
  GridData
  parse_grid_data(const std::string &path,
                  std::string_view   bytes,
                  const GridRequest &request);

  /**
   * Reads a file, or the numbered slices of a folder or a pattern. A colon and
   * a selector may follow the name of a file.
   */
  GridData
  read_grid_data(const std::string &path, GridRequest request);
} // namespace tessera::program
