#include "program/readers/meshes/mesh_builder.h"

#include <boost/algorithm/string.hpp>

#include <cmath>
#include <set>

#include "base/memory.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    /** Renumbers the nodes along the Z-order curve of their bounding box. */
    void
    sort_nodes(MeshFile &file)
    {
      std::array<double, 3> low  = {1e300, 1e300, 1e300};
      double                size = 1e-300;
      for (const auto &node : file.nodes)
        for (unsigned int d = 0; d < 3; ++d)
          low[d] = std::min(low[d], node[d]);
      for (const auto &node : file.nodes)
        for (unsigned int d = 0; d < 3; ++d)
          size = std::max(size, node[d] - low[d]);

      constexpr unsigned int                              n_bits = 16;
      std::vector<std::pair<std::uint64_t, unsigned int>> order(
        file.nodes.size());
      for (unsigned int i = 0; i < order.size(); ++i)
        {
          order[i].second = i;
          for (unsigned int d = 0; d < 3; ++d)
            {
              const std::uint64_t x =
                (file.nodes[i][d] - low[d]) / size * ((1U << n_bits) - 1);
              for (unsigned int bit = 0; bit < n_bits; ++bit)
                order[i].first |= (x >> bit & 1) << (3 * bit + d);
            }
        }
      std::sort(order.begin(), order.end());

      std::vector<std::array<double, 3>> sorted;
      std::vector<unsigned int>          new_index;
      reserve_on_huge_pages(sorted, order.size());
      reserve_on_huge_pages(new_index, order.size());
      new_index.resize(order.size());
      for (unsigned int i = 0; i < order.size(); ++i)
        {
          sorted.push_back(file.nodes[order[i].second]);
          new_index[order[i].second] = i;
        }
      file.nodes = std::move(sorted);
      for (MeshFile::Element &element : file.elements)
        for (unsigned int &corner : element.corners)
          corner = new_index[corner];
      for (auto &[group, nodes] : file.node_sets)
        for (unsigned int &node : nodes)
          node = new_index[node];
    }

    /**
     * The ends of a line of three nodes. Writers disagree on the place of the
     * middle node, even within one format.
     */
    MeshFile::Corners
    ends_of_line(const MeshFile &file, const std::vector<unsigned int> &nodes)
    {
      const auto distance = [&](const unsigned int i) {
        const auto &a = file.nodes[nodes[0]], &b = file.nodes[nodes[i]];
        return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
      };
      return {nodes[0], nodes[distance(2) > distance(1) ? 2 : 1]};
    }
  } // namespace


  bool
  NumberIndex::add(const std::int64_t number, const unsigned int index)
  {
    if (find(number))
      return false;
    if (in_sequence.empty() && index == n_in_place &&
        number == n_in_place + std::int64_t(1))
      ++n_in_place;
    else if (std::uint64_t(number) == n_in_place + in_sequence.size() + 1)
      in_sequence.push_back(index);
    else
      others.emplace(number, index);
    return true;
  }

  std::optional<unsigned int>
  NumberIndex::find(const std::int64_t number) const
  {
    const std::uint64_t i = std::uint64_t(number) - 1;
    if (i < n_in_place)
      return i;
    if (i - n_in_place < in_sequence.size())
      return in_sequence[i - n_in_place];
    const auto other = others.find(number);
    return other != others.end() ? std::optional(other->second) : std::nullopt;
  }


  MeshBuilder::MeshBuilder(const std::string &path)
  {
    file.path = path;
  }

  unsigned int
  MeshBuilder::add_node(const std::array<double, 3> &point)
  {
    for (const double x : point)
      if (!(std::abs(x) <= 1e50))
        reject("a coordinate is ", x, ". Check the file, or scale the mesh.");
    append_on_huge_pages(file.nodes, point);
    return file.nodes.size() - 1;
  }

  void
  MeshBuilder::add_number(NumberIndex       &numbers,
                          const char        *what,
                          const std::int64_t number,
                          const unsigned int index) const
  {
    if (!numbers.add(number, index))
      reject(what, " ", number, " is listed twice. Export the mesh again.");
  }

  unsigned int
  MeshBuilder::find(const NumberIndex &numbers,
                    const char        *what,
                    const std::int64_t number) const
  {
    const auto index = numbers.find(number);
    if (!index)
      reject("there is no ", what, " ", number, ". Export the mesh again.");
    return *index;
  }

  unsigned int
  MeshBuilder::add_element(const ElementShape               shape,
                           const std::vector<unsigned int> &nodes,
                           const std::int64_t               label)
  {
    if (shape >= ElementShape::prism)
      reject("the mesh has ",
             shape == ElementShape::prism ? "prisms" : "pyramids",
             ". Mesh it with tetrahedra alone (in Gmsh, without Recombine), or "
             "with hexahedra alone.");
    constexpr std::array<std::pair<unsigned int, unsigned int>, 6> shapes = {
      {{0, 1}, {1, 2}, {2, 3}, {2, 4}, {3, 4}, {3, 8}}};
    const auto [dimension, n_corners] = shapes[static_cast<int>(shape)];
    if (nodes.size() < n_corners)
      reject("an element with ",
             n_corners,
             " corners has only ",
             nodes.size(),
             " nodes. Export the mesh again.");
    has_higher_order =
      has_higher_order || (dimension > 1 && nodes.size() > n_corners);
    append_on_huge_pages(
      file.elements,
      {dimension,
       dimension == 1 && nodes.size() == 3 ?
         ends_of_line(file, nodes) :
         MeshFile::Corners(nodes.begin(), nodes.begin() + n_corners),
       0,
       label});
    ++n_elements;
    return file.elements.size() - 1;
  }

  void
  MeshBuilder::expect_elements(const std::size_t n)
  {
    if (const std::size_t size = file.elements.size();
        size + n > file.elements.capacity())
      reserve_on_huge_pages(file.elements, size + std::max(size, n));
  }

  void
  MeshBuilder::add_face(const unsigned int element,
                        const std::int64_t face,
                        const unsigned int group)
  {
    const MeshFile::Element cell = file.elements[element];
    if (cell.dimension < 2)
      return;
    if (std::uint64_t(face) >= faces_of(cell).size())
      reject("a set has a face that the element ",
             cell.label,
             " lacks. Export the mesh again.");
    count_set_entries(1);
    file.elements.push_back({cell.dimension - 1,
                             pick_corners(cell.corners, faces_of(cell)[face]),
                             group,
                             cell.label});
  }

  void
  MeshBuilder::add_to_group(const unsigned int element,
                            const unsigned int group)
  {
    MeshFile::Element copy = file.elements[element];
    if (std::exchange(copy.group, group) == 0)
      file.elements[element].group = group;
    else if (group != 0)
      {
        count_set_entries(1);
        file.elements.push_back(copy);
      }
  }

  void
  MeshBuilder::name_group(const unsigned int                group,
                          const std::string_view            name,
                          const std::optional<unsigned int> dimension)
  {
    // A binary file may have its names in any encoding.
    const std::string text =
      decode_text(file.path,
                  std::string(trimmed(name.substr(0, name.find('\0')))));
    for (unsigned int d = 0; d <= 3 && !text.empty(); ++d)
      if (d == dimension.value_or(d))
        file.names[{d, group}] = text;
  }

  unsigned int
  MeshBuilder::group_named(const std::string_view name)
  {
    // These numbers lie above those that a file can give.
    const auto [entry, is_new] = groups_by_name.try_emplace(
      boost::to_lower_copy(std::string(name)),
      1 + limits::group_number + groups_by_name.size());
    if (is_new)
      name_group(entry->second, name);
    return entry->second;
  }

  void
  MeshBuilder::add_node_set(const std::string_view           name,
                            const std::vector<unsigned int> &nodes)
  {
    count_set_entries(nodes.size());
    std::vector<unsigned int> &set = file.node_sets[group_named(name)];
    set.insert(set.end(), nodes.begin(), nodes.end());
  }

  void
  MeshBuilder::count_set_entries(const double n)
  {
    n_set_entries += n;
    if (n_set_entries >
        limits::groups_per_element * (1e3 + n_elements + file.nodes.size()))
      reject("the sets have more than ",
             limits::groups_per_element,
             " entries for each node and element. Check their ranges, or "
             "remove some.");
  }

  MeshFile
  MeshBuilder::finish()
  {
    if (has_higher_order)
      file.warnings.push_back(
        "'" + file.path +
        "' has elements of second or higher order. Only their corners are "
        "used, so curved faces become flat. Discretization/Degree sets the "
        "order of the solution.");

    // Mesh generators add a set of nodes to each set of elements, under the
    // same name. The elements are the more precise description.
    std::set<std::string>                           element_sets;
    std::set<std::pair<unsigned int, unsigned int>> seen;
    for (const MeshFile::Element &element : file.elements)
      if (!file.node_sets.empty() && element.dimension > 0 &&
          seen.emplace(element.dimension, element.group).second)
        if (const auto name =
              file.names.find({element.dimension, element.group});
            name != file.names.end())
          element_sets.insert(boost::to_lower_copy(name->second));
    for (const auto &[name, group] : groups_by_name)
      if (element_sets.count(name) > 0)
        file.node_sets.erase(group);

    sort_nodes(file);
    return std::move(file);
  }
} // namespace tessera::program
