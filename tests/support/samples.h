#pragma once

// Small meshes and decks, written by the tests.

#include <map>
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

  /**
   * Two unit squares in a row, in each format: the materials `sand` (1) and
   * `clay` (2), and the boundary `inlet` (3) at x = 0. VTK has only the
   * numbers. The keys are file names.
   */
  std::map<std::string, std::string>
  two_squares_in_all_formats();

  /** 2 x 2 x 3 cells in layers of 1, 2 and 5, with most keywords that count. */
  std::string
  layered_deck();
} // namespace tessera::tests
