#pragma once

// The readers behind parse_grid_data(). Each fills a GridData whose path is
// already set.

#include "program/readers/grids/grid_data.h"

namespace tessera::program
{
  /**
   * Reads one array, or three in succession, after any title lines. Blanks,
   * commas or semicolons separate the values. Under a heading such as `kx, ky,
   * kz`, the arrays are columns. In 2-D, its rows and columns may be the grid.
   */
  void
  parse_number_table(std::string_view   text,
                     const GridRequest &request,
                     GridData          &data);

  /**
   * The direction that a name such as `kx` or `PERMX (mD)` stands for, or 3 if
   * it names none.
   */
  unsigned int
  direction_of(std::string_view name);

  /**
   * Whether the text contains a slash, and a line starts with an Eclipse
   * keyword before any line starts with a number.
   */
  bool
  is_eclipse_deck(std::string_view text);

  /** Reads a deck, or a fragment of one, up to the end of the EDIT section. */
  void
  parse_eclipse_deck(std::string        text,
                     const GridRequest &request,
                     GridData          &data);

  /** The last index is x. With two indices, the first row is on top. */
  void
  parse_numpy_array(std::string_view   bytes,
                    const GridRequest &request,
                    GridData          &data);

  /**
   * Reads the array of an .npz file that the request selects; or else kx, ky
   * and kz; or else the only one that has several indices.
   */
  void
  parse_numpy_archive(std::string_view   bytes,
                      const GridRequest &request,
                      GridData          &data);

  /**
   * Reads a PNG or TIFF image. One page is an x-z section, and several are
   * layers. The values are grey levels, the indices of a coloured palette, or
   * colours as 0xRRGGBB. Fully transparent pixels are inactive.
   */
  void
  parse_image(std::string_view   bytes,
              const GridRequest &request,
              GridData          &data);

  /**
   * The images in a folder, or the files that fit a pattern, in the order of
   * their numbers. Empty if the path is neither. Throws if a number is missing.
   */
  std::vector<std::string>
  find_slices(const std::string &path);

  /** Reads images of one page each as layers. */
  void
  read_slices(const std::vector<std::string> &paths,
              const GridRequest              &request,
              GridData                       &data);

  /** Whether the bytes fit the stated grid, and do not look like text. */
  bool
  fits_raw_voxels(std::string_view bytes, const GridRequest &request);

  /**
   * Reads numbers without a header. Unless the request names their type, it is
   * inferred from their width and values, and refused if it is ambiguous.
   */
  void
  parse_raw_voxels(std::string_view   bytes,
                   const GridRequest &request,
                   GridData          &data);
} // namespace tessera::program
