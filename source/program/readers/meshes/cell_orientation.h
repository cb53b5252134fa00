#pragma once

#include "program/readers/meshes/mesh_file.h"

namespace tessera::program
{
  /**
   * The corners of a cell of the @p file, mirrored if that is needed for a
   * positive orientation. Throws if the cell is flat, collapsed or not convex.
   */
  MeshFile::Corners
  oriented_corners(const MeshFile &file, const MeshFile::Element &cell);

  /**
   * Cuts a positively oriented quadrilateral along the diagonal that gives the
   * better triangles.
   */
  std::array<MeshFile::Corners, 2>
  halves_of_quadrilateral(const MeshFile          &file,
                          const MeshFile::Corners &corners);
} // namespace tessera::program
