#pragma once

#include <unordered_map>

#include "base/errors.h"
#include "program/readers/meshes/mesh_file.h"

namespace tessera::program
{
  enum class ElementShape
  {
    point,
    line,
    triangle,
    quadrilateral,
    tetrahedron,
    hexahedron,
    prism,
    pyramid
  };

  /** An element of higher order has more nodes than corners. */
  struct ElementType
  {
    ElementShape shape;
    unsigned int n_nodes;
  };

  /** Finds nodes or elements by the numbers that a file gives them. */
  class NumberIndex
  {
  public:
    /** Returns false if the number is taken. */
    bool
    add(std::int64_t number, unsigned int index);

    std::optional<unsigned int>
    find(std::int64_t number) const;

  private:
    /**
     * Most files count from 1 without gaps, and need no hash table. The first
     * numbers need no table at all as long as each is its index plus 1.
     */
    unsigned int                                   n_in_place = 0;
    std::vector<unsigned int>                      in_sequence;
    std::unordered_map<std::int64_t, unsigned int> others;
  };

  /** Collects a MeshFile, with the checks that all formats need. */
  class MeshBuilder
  {
  public:
    explicit MeshBuilder(const std::string &path);

    /** Returns the index of the new node. */
    unsigned int
    add_node(const std::array<double, 3> &point);

    /** Gives a node or an element (@p what) a number that must be new. */
    void
    add_number(NumberIndex &numbers,
               const char  *what,
               std::int64_t number,
               unsigned int index) const;

    /** The index of a node or an element that must exist. */
    unsigned int
    find(const NumberIndex &numbers,
         const char        *what,
         std::int64_t       number) const;

    /**
     * Adds an element in no group, and returns its index. The indices of its
     * @p nodes start with the corners, in the order of Gmsh and VTK. @p label
     * is for MeshFile::place_of().
     */
    unsigned int
    add_element(ElementShape                     shape,
                const std::vector<unsigned int> &nodes,
                std::int64_t                     label);

    /** Makes room for @p n more elements. */
    void
    expect_elements(std::size_t n);

    /** Adds a face of an element, counted as in faces_of(), to a group. */
    void
    add_face(unsigned int element, std::int64_t face, unsigned int group);

    void
    add_to_group(unsigned int element, unsigned int group);

    /** Names a group of some dimension, or of all. An empty name is ignored. */
    void
    name_group(unsigned int                group,
               std::string_view            name,
               std::optional<unsigned int> dimension = std::nullopt);

    /** The group of a name, whatever its case, where a file has no numbers. */
    unsigned int
    group_named(std::string_view name);

    void
    add_node_set(std::string_view name, const std::vector<unsigned int> &nodes);

    /** Throws if sets have more entries in all than a real mesh of this size.
     */
    void
    count_set_entries(double n);

    MeshFile
    finish();

    template <typename... Parts>
    [[noreturn]] void
    reject(const Parts &...parts) const
    {
      internal::reject(place ? place() : "'" + file.path + "': ", parts...);
    }

    /** Where the reader is, to start a message. */
    std::function<std::string()> place;

    MeshFile file;

  private:
    std::map<std::string, unsigned int> groups_by_name;
    std::size_t                         n_elements       = 0;
    double                              n_set_entries    = 0;
    bool                                has_higher_order = false;
  };
} // namespace tessera::program
