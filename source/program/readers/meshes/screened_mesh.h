#pragma once

#include "program/readers/meshes/mesh_file.h"

namespace tessera::program
{
  /**
   * A MeshFile, checked and reduced to what deal.II makes a mesh of:
   * cells of one shape and positive measure, their nodes, and tagged boundary
   * faces. If a 2-D mesh has triangles, its quadrilaterals are cut in two.
   */
  struct ScreenedMesh
  {
    ScreenedMesh(const MeshFile &file, unsigned int dimension);

    /** A tag, from 1 up, stands for a set of groups. */
    struct Tagged
    {
      /** Indices into `nodes`. A cell has them in Gmsh's order. */
      MeshFile::Corners corners;
      unsigned int      tag;
    };

    /** The nodes of the cells, in the order in which these first use them. */
    std::vector<std::array<double, 3>> nodes;

    /** In the order of their lowest nodes. */
    std::vector<Tagged> cells;

    /** All boundary faces. Those in no group have the tag 0. */
    std::vector<Tagged> boundary_faces;

    /** The pairs of cells that share a face. */
    std::vector<std::pair<unsigned int, unsigned int>> neighbors;

    /** The groups of each tag. */
    std::map<unsigned int, std::vector<unsigned int>> groups;

    std::vector<std::string> warnings;
  };
} // namespace tessera::program
