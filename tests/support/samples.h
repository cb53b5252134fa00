#pragma once

// Small input files, written by the tests.

#include <string>
#include <vector>

namespace tessera::tests
{
  /** Gmsh 2.2 with nodes "x y" or "x y z", and elements "type tag nodes...". */
  std::string
  gmsh(const std::vector<std::string> &nodes,
       const std::vector<std::string> &elements,
       const std::vector<std::string> &names = {});

  /** Two triangles, with parametric nodes and a curve in two groups. */
  std::string
  gmsh_41_square();

  std::string
  numpy_file(const std::string &type,
             const std::string &shape,
             const std::string &payload,
             bool               is_fortran_order = false);

  template <typename Number>
  std::string
  raw_bytes(const std::vector<Number> &values)
  {
    return {reinterpret_cast<const char *>(values.data()),
            values.size() * sizeof(Number)};
  }

  /** The rows are packed as the format has them; @p chunks go before the data.
   */
  std::string
  png_file(unsigned int                                            width,
           unsigned int                                            depth,
           unsigned int                                            colour_type,
           const std::vector<std::string>                         &rows,
           const std::vector<std::pair<std::string, std::string>> &chunks = {});

  /** 2 x 2 x 3 cells in layers of 1, 2 and 5, with most keywords that count. */
  std::string
  layered_deck();
} // namespace tessera::tests
