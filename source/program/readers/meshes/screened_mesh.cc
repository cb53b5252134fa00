#include "program/readers/meshes/screened_mesh.h"

#include <cmath>
#include <set>

#include "base/errors.h"
#include "base/sorted_list.h"
#include "program/readers/equal_keys.h"
#include "program/readers/meshes/cell_orientation.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    using Corners = MeshFile::Corners;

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
        // Most cells are in the one group of the cell before.
        if (more.empty() && end - element == 1 && groups.size() == 1 &&
            groups[0] == file.elements[*element].group)
          return last_tag;

        groups = more;
        for (; element != end; ++element)
          groups.push_back(file.elements[*element].group);
        sort_and_make_unique(groups);
        const auto [entry, is_new] = tags.try_emplace(groups, tags.size() + 1);
        if (is_new)
          groups_of_tag[entry->second] = groups;
        last_tag = entry->second;
        return last_tag;
      }

    private:
      std::map<unsigned int, std::vector<unsigned int>> &groups_of_tag;
      std::map<std::vector<unsigned int>, unsigned int>  tags;

      /** The groups and the result of the last call. */
      std::vector<unsigned int> groups;
      unsigned int              last_tag = 0;
    };

    void
    check_plane(const MeshFile &file)
    {
      std::vector<bool> is_used(file.nodes.size());
      for (const MeshFile::Element &element : file.elements)
        if (element.dimension == 2)
          for (const unsigned int node : element.corners)
            is_used[node] = true;

      const auto &origin =
        file.nodes[std::find(is_used.begin(), is_used.end(), true) -
                   is_used.begin()];
      double squared_width = 0, height = 0;
      for (std::size_t node = 0; node < is_used.size(); ++node)
        if (is_used[node])
          {
            const auto &[x, y, z] = file.nodes[node];
            squared_width =
              std::max(squared_width,
                       std::pow(x - origin[0], 2) + std::pow(y - origin[1], 2));
            height = std::max(height, std::abs(z - origin[2]));
          }
      if (height > 1e-9 * std::sqrt(squared_width))
        reject(
          "'",
          file.path,
          "' is a surface that does not lie in an x-y plane. Turn it "
          "into one, or mesh the volume with 'gmsh -3' and set Dimension = 3.");
    }

    /** The elements of a file that are cells, with the repeated ones joined. */
    struct DistinctCells
    {
      DistinctCells(const MeshFile &file, const unsigned int dimension)
      {
        reserve_on_huge_pages(elements, file.elements.size());
        reserve_on_huge_pages(starts, file.elements.size() + 1);
        const auto enumerate = [&](const auto &add) {
          for (std::size_t e = 0; e < file.elements.size(); ++e)
            if (const MeshFile::Element &element = file.elements[e];
                element.dimension > dimension)
              reject("'", file.path, "' is a mesh in 3-D. Set Dimension = 3.");
            else if (element.dimension == dimension)
              {
                has_simplices |= element.corners.size() == dimension + 1;
                has_hypercubes |= element.corners.size() > dimension + 1;
                add(vertex_key<8>(element.corners), e);
              }
        };
        for_each_equal_key<8>(
          file.nodes.size(), enumerate, [&](const auto &same) {
            for (const std::size_t element : same)
              elements.push_back(element);
            starts.push_back(elements.size());
          });

        if (elements.empty())
          reject("'",
                 file.path,
                 "' has no cells in ",
                 dimension,
                 "-D. Check Dimension. Once there are physical groups, Gmsh "
                 "saves only their elements: put the cells in one too.");
        if (dimension == 2)
          check_plane(file);
        else if (has_simplices && has_hypercubes)
          reject("'",
                 file.path,
                 "' mixes tetrahedra and hexahedra, whose faces cannot match. "
                 "Mesh it with one shape.");
      }

      /** The elements of cell c begin at elements[starts[c]]. */
      std::vector<unsigned int> elements, starts = {0};

      bool has_simplices = false, has_hypercubes = false;
    };

    /**
     * Fills the cells of the @p mesh, with the file's numbers of the nodes.
     * Returns the element of the file that each comes from.
     */
    std::vector<unsigned int>
    collect_cells(const MeshFile    &file,
                  const unsigned int dimension,
                  Tags              &tags,
                  ScreenedMesh      &mesh)
    {
      const DistinctCells distinct(file, dimension);
      const auto       &elements = distinct.elements, &starts = distinct.starts;
      const std::size_t n_cells = starts.size() - 1;
      const unsigned int n_corners =
        distinct.has_simplices ? dimension + 1 : 1 << dimension;
      std::vector<unsigned int> sources;
      reserve_on_huge_pages(sources, n_cells);
      reserve_on_huge_pages(mesh.cells.tags, n_cells);
      reserve_on_huge_pages(mesh.cells.corners, n_cells * n_corners);
      for (std::size_t c = 0; c < n_cells; ++c)
        {
          // The elements are read in no order, so each is asked for in advance.
          constexpr std::size_t ahead = 16;
          if (starts[c] + ahead < elements.size())
            prefetch_object(file.elements[elements[starts[c] + ahead]]);

          const unsigned int source = elements[starts[c]];
          const Corners corners = oriented_corners(file, file.elements[source]);
          const unsigned int tag = tags(file,
                                        elements.begin() + starts[c],
                                        elements.begin() + starts[c + 1]);
          if (corners.size() == n_corners)
            mesh.cells.add(corners, tag);
          else
            for (const Corners &half : halves_of_quadrilateral(file, corners))
              mesh.cells.add(half, tag);
          while (sources.size() < mesh.cells.size())
            sources.push_back(source);
        }

      if (sources.size() > n_cells)
        mesh.warnings.push_back(
          concatenate("'",
                      file.path,
                      "' mixes cell shapes, so its ",
                      sources.size() - n_cells,
                      " quadrilaterals were cut into triangles. To keep "
                      "them, recombine all surfaces."));
      return sources;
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
     * Fills the boundary faces and the neighbours of the @p mesh, whose cells
     * come from the elements @p sources. Throws if a face has more than two
     * cells.
     */
    void
    match_faces(const MeshFile                  &file,
                const std::vector<unsigned int> &sources,
                Tags                            &tags,
                ScreenedMesh                    &mesh)
    {
      const ScreenedMesh::Elements &cells = mesh.cells;
      const unsigned int      dimension   = file.elements[sources[0]].dimension;
      const MeshFile::Element first_cell  = {
         dimension, cells.corners_of(0), 0, 0};
      const std::vector<CornerPlaces> &faces = faces_of(first_cell);

      // The items are the file's elements, and then the faces of the cells.
      constexpr unsigned int most_faces = 8;
      const std::size_t      n_given    = file.elements.size();
      const auto             number_of  = [&](const std::size_t item) {
        return (item - n_given) / most_faces;
      };
      const auto cell_of =
        [&](const std::size_t item) -> const MeshFile::Element & {
        return file.elements[sources[number_of(item)]];
      };
      const auto corners_of = [&](const std::size_t item) {
        Corners face;
        for (const unsigned int place : faces[(item - n_given) % most_faces])
          face.push_back(
            cells.corners[number_of(item) * cells.n_corners + place]);
        return face;
      };
      const auto enumerate = [&](const auto &add) {
        for (std::size_t e = 0; e < n_given; ++e)
          if (const MeshFile::Element &element = file.elements[e];
              element.dimension + 1 == dimension && element.group != 0)
            add(vertex_key<4>(element.corners), e);
        for (std::size_t c = 0; c < cells.size(); ++c)
          for (unsigned int f = 0; f < faces.size(); ++f)
            add(vertex_key<4>(
                  faces[f].size(),
                  [&](const auto v) {
                    return cells.corners[c * cells.n_corners + faces[f][v]];
                  }),
                n_given + c * most_faces + f);
      };

      const NodeSetIndex node_sets(file);
      reserve_on_huge_pages(mesh.neighbors, cells.size() * faces.size() / 2);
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
              mesh.neighbors.emplace_back(number_of(sides[0]),
                                          number_of(sides[1]));
            }
          if (same.end() - sides != 1)
            return;
          const Corners face = corners_of(*sides);
          const auto    more = node_sets.groups_of(face);
          mesh.boundary_faces.add(face,
                                  sides == same.begin() && more.empty() ?
                                    0 :
                                    tags(file, same.begin(), sides, more));
        });
    }

    /**
     * The number of boundary faces that coincide with another boundary face.
     */
    std::size_t
    count_cracks(const MeshFile &file, const ScreenedMesh::Elements &faces)
    {
      std::set<std::set<std::array<double, 3>>> places;
      std::size_t                               n_cracks = 0;
      for (std::size_t face = 0; face < faces.size(); ++face)
        {
          std::set<std::array<double, 3>> place;
          for (const unsigned int node : faces.corners_of(face))
            place.insert(file.nodes[node]);
          n_cracks += places.insert(place).second ? 0 : 1;
        }
      return n_cracks;
    }
  } // namespace


  void
  ScreenedMesh::Elements::add(const Corners     &own_corners,
                              const unsigned int tag)
  {
    n_corners = own_corners.size();
    for (const unsigned int node : own_corners)
      corners.push_back(node);
    tags.push_back(tag);
  }


  ScreenedMesh::ScreenedMesh(const MeshFile &file, const unsigned int dimension)
    : warnings(file.warnings)
  {
    Tags tags(groups);
    match_faces(file, collect_cells(file, dimension, tags, *this), tags, *this);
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
    reserve_on_huge_pages(nodes, file.nodes.size());
    for (Elements *const elements : {&cells, &boundary_faces})
      for (unsigned int &node : elements->corners)
        {
          if (numbers[node] == unused)
            {
              numbers[node] = nodes.size();
              nodes.push_back(file.nodes[node]);
            }
          node = numbers[node];
        }
  }
} // namespace tessera::program
