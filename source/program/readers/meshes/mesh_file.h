#pragma once

#include <boost/container/static_vector.hpp>

#include <array>
#include <map>
#include <vector>

#include "program/readers/text_file.h"

namespace tessera::program
{
  /** The nodes, elements and groups of a mesh, as any format gives them. */
  struct MeshFile
  {
    using Corners = boost::container::static_vector<unsigned int, 8>;

    /** An element appears once for each group that contains it. */
    struct Element
    {
      /** From 0 to 3: triangle, quadrilateral, tetrahedron, hexahedron. */
      unsigned int
      shape_index() const
      {
        return 2 * (dimension - 2) + (corners.size() > dimension + 1 ? 1 : 0);
      }

      unsigned int dimension;

      /** Indices into `nodes`, in Gmsh's order. */
      Corners corners;

      /** The group, or 0 for none. */
      unsigned int group;

      /** The number of its line, or its own number; see `unit`. */
      std::int64_t label;
    };

    /** Such as "'path', line 7: ", to start a message. */
    std::string
    place_of(const Element &element) const;

    std::string path;

    /** What the labels of the elements count. */
    const char *unit = "element";

    /**
     * The nodes, along a space-filling curve. In Gmsh's order, every loop over
     * the mesh would miss the cache, and take several times as long.
     */
    std::vector<std::array<double, 3>> nodes;

    std::vector<Element> elements;

    /** A boundary face is in a group if these nodes include its corners. */
    std::map<unsigned int, std::vector<unsigned int>> node_sets;

    /** The names of the groups, by dimension and number. */
    std::map<std::pair<unsigned int, unsigned int>, std::string> names;

    std::vector<std::string> warnings;
  };

  /** Places in the list of an element's corners. */
  using CornerPlaces = std::vector<unsigned int>;

  MeshFile::Corners
  pick_corners(const MeshFile::Corners &corners, const CornerPlaces &places);

  /**
   * The faces of an element of dimension 2 or 3, in the order of Exodus. Their
   * corners run counterclockwise, seen from outside.
   */
  const std::vector<CornerPlaces> &
  faces_of(const MeshFile::Element &cell);

  /**
   * Detects the format from the @p bytes and parses them. The @p selector names
   * the cell array of a VTK file that holds the groups. Throws ExcInvalidInput,
   * naming the line or the element, or saying how to convert the file.
   */
  MeshFile
  parse_mesh_file(const std::string      &path,
                  std::string_view        bytes,
                  const std::string      &selector      = "",
                  const Includes::Reader &read_included = read_text_file);

  /** A colon and a selector may follow the name of the file. */
  MeshFile
  read_mesh_file(const std::string &path);
} // namespace tessera::program
