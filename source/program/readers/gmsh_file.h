#pragma once

#include <boost/container/static_vector.hpp>

#include <array>
#include <map>
#include <string>
#include <vector>

namespace tessera::program
{
  /** The nodes, elements and names of a Gmsh text file, format 2 or 4.1. */
  struct GmshFile
  {
    /**
     * Throws ExcInvalidInput, naming the line or saying how to export the mesh.
     */
    GmshFile(std::string path, std::string text);

    using Corners = boost::container::static_vector<unsigned int, 8>;

    /** An element appears once for each physical group that contains it. */
    struct Element
    {
      unsigned int dimension;

      /** Indices into `nodes`, in Gmsh's order. */
      Corners corners;

      /** The physical group, or 0 for none. */
      unsigned int group;
      unsigned int line;
    };

    std::string path;

    /**
     * The nodes, along a space-filling curve. In Gmsh's order, every loop over
     * the mesh would miss the cache, and take several times as long.
     */
    std::vector<std::array<double, 3>> nodes;

    std::vector<Element> elements;

    /** The names of the physical groups, by dimension and number. */
    std::map<std::pair<unsigned int, unsigned int>, std::string> names;
  };

  /**
   * A GmshFile, checked and reduced to what deal.II makes a mesh of:
   * cells of one shape and positive measure, their nodes, and tagged boundary
   * faces. If a 2-D mesh has triangles, its quadrilaterals are cut in two.
   */
  struct ScreenedGmsh
  {
    ScreenedGmsh(const GmshFile &file, unsigned int dimension);

    /** A tag, from 1 up, stands for a set of physical groups. */
    struct Tagged
    {
      /** Indices into `nodes`. A cell has them in Gmsh's order. */
      GmshFile::Corners corners;
      unsigned int      tag;
    };

    /** The nodes of the cells, in the order in which these first use them. */
    std::vector<std::array<double, 3>> nodes;

    /** In the order of their lowest nodes. */
    std::vector<Tagged> cells;

    /** All boundary faces. Those in no physical group have the tag 0. */
    std::vector<Tagged> boundary_faces;

    /** The physical groups of each tag. */
    std::map<unsigned int, std::vector<unsigned int>> groups;

    std::vector<std::string> warnings;
  };
} // namespace tessera::program
