#pragma once

#include "discretization/partition/neighbors.h"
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

    /** Cells or faces of one shape. */
    struct Elements
    {
      std::size_t
      size() const
      {
        return tags.size();
      }

      MeshFile::Corners
      corners_of(const std::size_t element) const
      {
        const auto first = corners.begin() + element * n_corners;
        return {first, first + n_corners};
      }

      void
      add(const MeshFile::Corners &own_corners, unsigned int tag);

      unsigned int n_corners = 0;

      /** Indices into `nodes`. A cell has them in Gmsh's order. */
      std::vector<unsigned int> corners;

      /** A tag, from 1 up, stands for a set of groups. */
      std::vector<unsigned int> tags;
    };

    /** The nodes of the cells, in the order in which these first use them. */
    std::vector<std::array<double, 3>> nodes;

    /** In the order of their lowest nodes. */
    Elements cells;

    /** All boundary faces. Those in no group have the tag 0. */
    Elements boundary_faces;

    /** The pairs of cells that share a face. */
    std::vector<internal::Neighbors> neighbors;

    /** The groups of each tag. */
    std::map<unsigned int, std::vector<unsigned int>> groups;

    std::vector<std::string> warnings;
  };
} // namespace tessera::program
