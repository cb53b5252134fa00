#include "program/readers/meshes/screened_mesh.h"

#include <deal.II/base/tensor.h>

#include <set>

#include "base/errors.h"
#include "base/sorted_list.h"
#include "program/readers/equal_keys.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    using Corners = MeshFile::Corners;

    /** How to find and to reverse the orientation of a cell. */
    struct CellFrames
    {
      /**
       * Each frame is a corner and its neighbours. All are right-handed in a
       * valid, positively oriented cell.
       */
      std::vector<CornerPlaces> frames;
      CornerPlaces              mirrored;
    };

    const CellFrames &
    frames_of(const MeshFile::Element &cell)
    {
      static const std::array<CellFrames, 4> shapes = {
        {{{{0, 1, 2}}, {0, 2, 1}},
         {{{0, 1, 3}, {1, 2, 0}, {2, 3, 1}, {3, 0, 2}}, {0, 3, 2, 1}},
         {{{0, 1, 2, 3}}, {0, 2, 1, 3}},
         {{{0, 1, 3, 4},
           {1, 2, 0, 5},
           {2, 3, 1, 6},
           {3, 0, 2, 7},
           {4, 7, 5, 0},
           {5, 4, 6, 1},
           {6, 5, 7, 2},
           {7, 6, 4, 3}},
          {4, 5, 6, 7, 0, 1, 2, 3}}}};
      return shapes[cell.shape_index()];
    }

    /**
     * The signed volume that a frame spans, with its edges scaled to length 1.
     */
    double
    handedness(const MeshFile &file, const Corners &frame)
    {
      dealii::Tensor<2, 3> edges;
      edges[2][2] = 1;
      for (unsigned int e = 0; e + 1 < frame.size(); ++e)
        {
          for (unsigned int d = 0; d + 1 < frame.size(); ++d)
            edges[e][d] = file.nodes[frame[e + 1]][d] - file.nodes[frame[0]][d];
          const double length = edges[e].norm();
          if (length == 0)
            return 0;
          edges[e] /= length;
        }
      return determinant(edges);
    }

    /** Numbers the sets of groups from 1 up. */
    class Tags
    {
    public:
      explicit Tags(std::map<unsigned int, std::vector<unsigned int>> &groups)
        : groups_of_tag(groups)
      {}

      /** The tag for the groups of some of the file's elements, and @p more. */
      template <typename Iterator>
      unsigned int operator()(const MeshFile                  &file,
                              Iterator                         element,
                              const Iterator                   end,
                              const std::vector<unsigned int> &more = {})
      {
        groups = more;
        for (; element != end; ++element)
          groups.push_back(file.elements[*element].group);
        sort_and_make_unique(groups);
        const auto [entry, is_new] = tags.try_emplace(groups, tags.size() + 1);
        if (is_new)
          groups_of_tag[entry->second] = groups;
        return entry->second;
      }

    private:
      std::map<unsigned int, std::vector<unsigned int>> &groups_of_tag;
      std::map<std::vector<unsigned int>, unsigned int>  tags;
      std::vector<unsigned int>                          groups;
    };

    struct GroupedCell : MeshFile::Element
    {
      unsigned int tag;
    };

    void
    check_plane(const MeshFile &file, const std::vector<GroupedCell> &cells)
    {
      const auto &origin = file.nodes[cells[0].corners[0]];
      double      width = 0, height = 0;
      for (const GroupedCell &cell : cells)
        for (const unsigned int node : cell.corners)
          {
            const auto &point = file.nodes[node];
            width             = std::max({width,
                                          std::abs(point[0] - origin[0]),
                                          std::abs(point[1] - origin[1])});
            height = std::max(height, std::abs(point[2] - origin[2]));
          }
      if (height > 1e-9 * width)
        reject(
          "'",
          file.path,
          "' is a surface that does not lie in an x-y plane. Turn it "
          "into one, or mesh the volume with 'gmsh -3' and set Dimension = 3.");
    }

    std::vector<GroupedCell>
    collect_cells(const MeshFile    &file,
                  const unsigned int dimension,
                  Tags              &tags)
    {
      // The elements that describe cell c are sorted[starts[c]] and onward.
      std::vector<std::size_t> sorted, starts = {0};
      reserve_on_huge_pages(sorted, file.elements.size());
      reserve_on_huge_pages(starts, file.elements.size() + 1);
      for_each_equal_key<8>(
        file.nodes.size(),
        [&](const auto &add) {
          for (std::size_t e = 0; e < file.elements.size(); ++e)
            if (file.elements[e].dimension > dimension)
              reject("'", file.path, "' is a mesh in 3-D. Set Dimension = 3.");
            else if (file.elements[e].dimension == dimension)
              add(vertex_key<8>(file.elements[e].corners), e);
        },
        [&](const auto &same) {
          sorted.insert(sorted.end(), same.begin(), same.end());
          starts.push_back(sorted.size());
        });

      // The elements are read in no order, so each is asked for in advance.
      constexpr std::size_t    ahead = 16;
      std::vector<GroupedCell> cells;
      reserve_on_huge_pages(cells, starts.size());
      for (std::size_t c = 0; c + 1 < starts.size(); ++c)
        {
          if (starts[c] + ahead < sorted.size())
            prefetch(&file.elements[sorted[starts[c] + ahead]], 1);
          cells.push_back({file.elements[sorted[starts[c]]],
                           tags(file,
                                sorted.begin() + starts[c],
                                sorted.begin() + starts[c + 1])});
        }
      if (cells.empty())
        reject("'",
               file.path,
               "' has no cells in ",
               dimension,
               "-D. Check Dimension. Once there "
               "are physical groups, Gmsh saves only their elements: put the "
               "cells in one too.");
      if (dimension == 2)
        check_plane(file, cells);
      return cells;
    }

    void
    orient(const MeshFile &file, GroupedCell &cell)
    {
      constexpr double flat  = 1e-12;
      double           least = 0, most = 0;
      for (const CornerPlaces &frame : frames_of(cell).frames)
        {
          const double volume =
            handedness(file, pick_corners(cell.corners, frame));
          least = std::min(least, volume);
          most  = std::max(most, volume);
        }
      const VertexKey<8> key = vertex_key<8>(cell.corners);
      const auto         end = key.begin() + cell.corners.size();
      if ((least < -flat) == (most > flat) ||
          std::adjacent_find(key.begin(), end) != end)
        reject(
          file.place_of(cell),
          "this cell is flat, collapsed or not convex. Mesh the region again.");
      if (least < -flat)
        cell.corners = pick_corners(cell.corners, frames_of(cell).mirrored);
    }

    /**
     * Cuts each quadrilateral along the diagonal that gives the better
     * triangles, and returns how many were cut.
     */
    std::size_t
    halve_quadrilaterals(const MeshFile &file, std::vector<GroupedCell> &cells)
    {
      const std::size_t n_cells = cells.size();
      for (std::size_t c = 0; c < n_cells; ++c)
        if (const Corners quad = cells[c].corners; quad.size() == 4)
          {
            const auto half = [&](const unsigned int apex) {
              return pick_corners(quad, {apex, (apex + 1) % 4, (apex + 3) % 4});
            };
            const auto quality = [&](const unsigned int apex) {
              return std::min(handedness(file, half(apex)),
                              handedness(file, half(apex + 2)));
            };
            const unsigned int apex = quality(0) > quality(1) ? 0 : 1;
            cells[c].corners        = half(apex);
            cells.push_back(cells[c]);
            cells.back().corners = half(apex + 2);
          }
      return cells.size() - n_cells;
    }

    /**
     * Throws unless two positively oriented cells run through their common face
     * in opposite directions, which means that they lie on either side of it.
     */
    void
    check_neighbours(const MeshFile          &file,
                     const MeshFile::Element &first,
                     const Corners           &a,
                     const MeshFile::Element &second,
                     const Corners           &b)
    {
      const std::size_t n     = a.size();
      const std::size_t shift = std::find(b.begin(), b.end(), a[0]) - b.begin();
      if (n == 4 && b[(shift + 2) % 4] != a[2])
        reject(file.place_of(second),
               "a face of this cell is twisted against its neighbour's. Mesh "
               "the region again.");
      if (n == 2 ? shift == 0 : b[(shift + 1) % n] == a[1])
        reject(file.place_of(second),
               "the mesh is folded: this cell overlaps its neighbour (",
               file.unit,
               " ",
               first.label,
               "), since both lie on one side of their common face. Move their "
               "nodes back, or mesh the region again.");
    }

    /** Finds the node sets that hold all corners of a face. */
    class NodeSetIndex
    {
    public:
      explicit NodeSetIndex(const MeshFile &file)
      {
        for (const auto &[group, nodes] : file.node_sets)
          for (const unsigned int node : nodes)
            members.emplace_back(node, group);
        sort_and_make_unique(members);
      }

      std::vector<unsigned int>
      groups_of(const Corners &face) const
      {
        std::vector<unsigned int> groups;
        for (auto member = std::lower_bound(
               members.begin(), members.end(), std::pair(face[0], 0U));
             member != members.end() && member->first == face[0];
             ++member)
          if (std::all_of(
                face.begin(), face.end(), [&](const unsigned int node) {
                  return std::binary_search(members.begin(),
                                            members.end(),
                                            std::pair(node, member->second));
                }))
            groups.push_back(member->second);
        return groups;
      }

    private:
      std::vector<std::pair<unsigned int, unsigned int>> members;
    };

    /**
     * Returns the faces that have one cell, and lists the @p neighbors at the
     * others. Throws if a face has more than two.
     */
    std::vector<ScreenedMesh::Tagged>
    find_boundary(const MeshFile                                     &file,
                  const std::vector<GroupedCell>                     &cells,
                  Tags                                               &tags,
                  std::vector<std::pair<unsigned int, unsigned int>> &neighbors)
    {
      // The items are the file's elements, and then the faces of the cells.
      const std::vector<CornerPlaces> &faces     = faces_of(cells[0]);
      const std::size_t                n_given   = file.elements.size();
      const auto                       number_of = [&](const std::size_t item) {
        return (item - n_given) / faces.size();
      };
      const auto cell_of = [&](const std::size_t item) -> const GroupedCell & {
        return cells[number_of(item)];
      };
      const auto corners_of = [&](const std::size_t item) {
        return pick_corners(cell_of(item).corners,
                            faces[(item - n_given) % faces.size()]);
      };
      const auto enumerate = [&](const auto &add) {
        for (std::size_t e = 0; e < n_given; ++e)
          if (const MeshFile::Element &element = file.elements[e];
              element.dimension + 1 == cells[0].dimension && element.group != 0)
            add(vertex_key<4>(element.corners), e);
        std::size_t item = n_given;
        for (const GroupedCell &cell : cells)
          for (const CornerPlaces &face : faces)
            add(vertex_key<4>(face.size(),
                              [&](const auto v) {
                                return cell.corners[face[v]];
                              }),
                item++);
      };

      const NodeSetIndex                node_sets(file);
      std::vector<ScreenedMesh::Tagged> boundary;
      reserve_on_huge_pages(neighbors, cells.size() * faces.size() / 2);
      for_each_equal_key<4>(
        file.nodes.size(), enumerate, [&](const auto &same) {
          const auto sides =
            std::lower_bound(same.begin(), same.end(), n_given);
          if (same.end() - sides > 2)
            reject(file.place_of(cell_of(sides[2])),
                   "this cell overlaps others: three share a face. Join the "
                   "parts (in Gmsh, with BooleanFragments), and mesh again.");
          if (same.end() - sides == 2)
            {
              check_neighbours(file,
                               cell_of(sides[0]),
                               corners_of(sides[0]),
                               cell_of(sides[1]),
                               corners_of(sides[1]));
              neighbors.emplace_back(number_of(sides[0]), number_of(sides[1]));
            }
          if (same.end() - sides != 1)
            return;
          const Corners face = corners_of(*sides);
          const auto    more = node_sets.groups_of(face);
          boundary.push_back({face,
                              sides == same.begin() && more.empty() ?
                                0 :
                                tags(file, same.begin(), sides, more)});
        });
      return boundary;
    }

    /**
     * The number of boundary faces that coincide with another boundary face.
     */
    std::size_t
    count_cracks(const MeshFile                          &file,
                 const std::vector<ScreenedMesh::Tagged> &faces)
    {
      std::set<std::set<std::array<double, 3>>> places;
      std::size_t                               n_cracks = 0;
      for (const ScreenedMesh::Tagged &face : faces)
        {
          std::set<std::array<double, 3>> place;
          for (const unsigned int node : face.corners)
            place.insert(file.nodes[node]);
          n_cracks += places.insert(place).second ? 0 : 1;
        }
      return n_cracks;
    }
  } // namespace


  ScreenedMesh::ScreenedMesh(const MeshFile &file, const unsigned int dimension)
    : warnings(file.warnings)
  {
    Tags                     tags(groups);
    std::vector<GroupedCell> found = collect_cells(file, dimension, tags);
    std::set<std::size_t>    types;
    parallel_for(found.size(),
                 [&](const unsigned int c) { orient(file, found[c]); });
    for (const GroupedCell &cell : found)
      types.insert(cell.corners.size());
    if (types.size() > 1 && dimension == 3)
      reject("'",
             file.path,
             "' mixes tetrahedra and hexahedra, whose faces cannot match. "
             "Mesh it with one shape.");
    if (types.size() > 1)
      warnings.push_back(
        concatenate("'",
                    file.path,
                    "' mixes cell shapes, so its ",
                    halve_quadrilaterals(file, found),
                    " quadrilaterals were cut into triangles. To keep "
                    "them, recombine all surfaces."));

    boundary_faces = find_boundary(file, found, tags, neighbors);
    if (const std::size_t n = count_cracks(file, boundary_faces); n > 0)
      warnings.push_back(
        concatenate("'",
                    file.path,
                    "' has ",
                    n,
                    " pair(s) of faces that coincide but share no nodes. "
                    "Without composite DG, nothing flows between them: to join "
                    "them, merge their nodes, as Gmsh's Coherence does."));

    constexpr unsigned int    unused = -1;
    std::vector<unsigned int> numbers(file.nodes.size(), unused);
    const auto                renumber = [&](Corners &corners) {
      for (unsigned int &node : corners)
        {
          if (numbers[node] == unused)
            {
              numbers[node] = nodes.size();
              nodes.push_back(file.nodes[node]);
            }
          node = numbers[node];
        }
    };
    reserve_on_huge_pages(cells, found.size());
    reserve_on_huge_pages(nodes, file.nodes.size());
    for (const GroupedCell &cell : found)
      renumber(cells.emplace_back(Tagged{cell.corners, cell.tag}).corners);
    for (Tagged &face : boundary_faces)
      renumber(face.corners);
  }
} // namespace tessera::program
