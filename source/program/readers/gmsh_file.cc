#include "program/readers/gmsh_file.h"

#include <unordered_map>

#include "program/readers/words.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    class GmshReader
    {
    public:
      GmshReader(GmshFile &file, std::string text)
        : file(file)
        , words(file.path, std::move(text))
      {}

      void
      read()
      {
        const std::map<std::string, void (GmshReader::*)()> readers = {
          {"$MeshFormat", &GmshReader::read_format},
          {"$PhysicalNames", &GmshReader::read_names},
          {"$Entities", &GmshReader::read_entities},
          {"$Nodes", &GmshReader::read_nodes},
          {"$Elements", &GmshReader::read_elements}};

        for (; !words.at_end(); words.advance())
          {
            const std::string section(words.current());
            if (section == "$PartitionedEntities" ||
                section == "$ParametricNodes" || section == "$NOD")
              reject_format("has the section " + section);
            if (section.empty() || section[0] != '$')
              continue;

            const std::string end    = "$End" + section.substr(1);
            const auto        reader = readers.find(section);
            if (reader != readers.end() && version == 0 &&
                section != "$MeshFormat")
              reject_format("has no $MeshFormat");
            words.advance();
            if (reader != readers.end())
              (this->*reader->second)();
            while (reader == readers.end() && !words.at_end() &&
                   words.current() != end)
              words.advance();
            if (words.current() != end)
              words.reject(in_quotes(end),
                           " is missing. Check that the file is complete, and "
                           "its counts.");
          }
        if (version == 0)
          reject_format("is not a Gmsh mesh");
      }

    private:
      [[noreturn]] void
      reject_format(const std::string &fault) const
      {
        reject("'",
               file.path,
               "' ",
               fault,
               ". Export it with 'gmsh -save -format msh41', "
               "without -bin and without partitions.");
      }

      std::int64_t
      count(const char *what)
      {
        return words.take_integer(what, 0, 1e15);
      }

      unsigned int
      dimension()
      {
        return words.take_integer("a dimension", 0, 3);
      }

      /** Reads a tag and drops its sign, which only gives an orientation. */
      unsigned int
      tag()
      {
        return std::abs(words.take_integer("a tag", -2e9, 2e9));
      }

      void
      read_format()
      {
        version = words.take_number("the version");
        if (version != 4.1 && (version < 2 || version >= 3))
          reject_format(concatenate(
            "has the format ", version, ", and 2.2 and 4.1 can be read"));
        if (count("the file type") != 0)
          reject_format("is a binary Gmsh mesh");
        count("the data size");
      }

      void
      read_names()
      {
        for (auto n = count("the number of names"); n > 0; --n, words.advance())
          {
            const unsigned int d     = dimension();
            const unsigned int group = tag();
            if (!words.current().empty())
              file.names[{d, group}] = words.current();
          }
      }

      void
      read_entities()
      {
        std::array<std::int64_t, 4> counts = {};
        for (auto &n : counts)
          n = count("the number of entities");
        for (unsigned int d = 0; d <= 3; ++d)
          for (auto n = counts[d]; n > 0; --n)
            {
              std::vector<unsigned int> &groups = groups_of_entity[{d, tag()}];
              // An empty entity may have an infinite bounding box.
              for (unsigned int i = 0; i < (d == 0 ? 3 : 6); ++i)
                words.advance();
              groups.resize(
                words.take_integer("a number of groups up to 100", 0, 100));
              for (unsigned int &group : groups)
                group = tag();
              for (auto m = d == 0 ? 0 : count("a number of entities"); m > 0;
                   --m)
                tag();
            }
      }

      /** Reads a section's counts, and returns the number of its blocks. */
      std::int64_t
      read_blocks()
      {
        if (version < 4)
          return 1;
        const auto n_blocks = count("the number of blocks");
        for (unsigned int i = 0; i < 3; ++i)
          count("a count");
        return n_blocks;
      }

      std::optional<unsigned int>
      find_node(const std::int64_t number) const
      {
        if (const std::uint64_t i = number - 1;
            i < is_in_sequence.size() && is_in_sequence[i])
          return i;
        const auto node = index_of_node.find(number);
        return node != index_of_node.end() ? std::optional(node->second) :
                                             std::nullopt;
      }

      void
      read_node_number()
      {
        const auto number = count("the number of a node");
        if (find_node(number))
          words.reject(
            "node ", number, " is listed twice. Export the mesh again.");
        const unsigned int index = is_in_sequence.size();
        is_in_sequence.push_back(number == index + 1);
        if (number != index + 1)
          index_of_node.emplace(number, index);
      }

      void
      read_point()
      {
        for (double &x : file.nodes.emplace_back())
          if (x = words.take_number("a coordinate"); std::abs(x) > 1e50)
            words.reject("a coordinate is ", x, ". Scale the mesh.");
      }

      void
      read_nodes()
      {
        for (auto n_blocks = read_blocks(); n_blocks > 0; --n_blocks)
          {
            unsigned int n_parameters = 0;
            if (version > 4)
              {
                n_parameters = dimension();
                tag();
                n_parameters *= words.take_integer("0 or 1", 0, 1);
              }
            const auto n = count("the number of nodes");
            for (auto i = n; version > 4 && i > 0; --i)
              read_node_number();
            for (auto i = n; i > 0; --i)
              {
                if (version < 4)
                  read_node_number();
                read_point();
                for (unsigned int p = 0; p < n_parameters; ++p)
                  words.take_number("a parameter");
              }
          }
      }

      /** The dimension and the number of corners. */
      std::pair<unsigned int, unsigned int>
      read_type()
      {
        static const std::map<std::int64_t,
                              std::pair<unsigned int, unsigned int>>
                   shapes = {{15, {0, 1}},
                             {1, {1, 2}},
                             {2, {2, 3}},
                             {3, {2, 4}},
                             {4, {3, 4}},
                             {5, {3, 8}}};
        const auto type   = count("an element type");
        if (type == 6 || type == 7)
          words.reject("the mesh has ",
                       type == 6 ? "prisms" : "pyramids",
                       ". Mesh it with tetrahedra alone (no Recombine), or "
                       "with hexahedra alone.");
        if (shapes.count(type) == 0)
          words.reject(
            "the mesh has elements of type ",
            type,
            ", of second or higher order. Export it with 'gmsh -order 1'.");
        return shapes.at(type);
      }

      void
      read_element(const std::pair<unsigned int, unsigned int> &shape,
                   const std::vector<unsigned int>             &groups)
      {
        GmshFile::Element element = {shape.first, {}, 0, words.line};
        for (unsigned int i = 0; i < shape.second; ++i)
          {
            const auto number = count("the number of a node");
            const auto node   = find_node(number);
            if (!node)
              reject(place_in_file(file.path, element.line),
                     "there is no node ",
                     number,
                     ". Export the mesh again.");
            element.corners.push_back(*node);
          }
        for (std::size_t g = 0; g < std::max<std::size_t>(groups.size(), 1);
             ++g)
          file.elements.emplace_back(element).group =
            groups.empty() ? 0 : groups[g];
      }

      void
      read_elements()
      {
        for (auto n_blocks = read_blocks(); n_blocks > 0; --n_blocks)
          {
            std::vector<unsigned int>             groups;
            std::pair<unsigned int, unsigned int> shape;
            if (version > 4)
              {
                const unsigned int d = dimension();
                groups               = groups_of_entity[{d, tag()}];
                shape                = read_type();
              }
            for (auto n = count("the number of elements"); n > 0; --n)
              {
                count("the number of an element");
                if (version < 4)
                  {
                    shape = read_type();
                    groups.clear();
                    for (auto n_tags = count("the number of tags"); n_tags > 0;
                         --n_tags)
                      groups.push_back(tag());
                    groups.resize(1);
                  }
                read_element(shape, groups);
              }
          }
      }

      GmshFile &file;
      Words     words;
      double    version = 0;

      /** Most files count their nodes from 1, and need no table. */
      std::vector<bool>                              is_in_sequence;
      std::unordered_map<std::int64_t, unsigned int> index_of_node;

      std::map<std::pair<unsigned int, unsigned int>, std::vector<unsigned int>>
        groups_of_entity;
    };

    /** Renumbers the nodes along the Z-order curve of their bounding box. */
    void
    sort_nodes(GmshFile &file)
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

      const auto                unsorted = file.nodes;
      std::vector<unsigned int> new_index(order.size());
      for (unsigned int i = 0; i < order.size(); ++i)
        {
          file.nodes[i]              = unsorted[order[i].second];
          new_index[order[i].second] = i;
        }
      for (GmshFile::Element &element : file.elements)
        for (unsigned int &corner : element.corners)
          corner = new_index[corner];
    }
  } // namespace


  GmshFile::GmshFile(std::string file_path, std::string text)
    : path(std::move(file_path))
  {
    GmshReader(*this, std::move(text)).read();
    sort_nodes(*this);
  }
} // namespace tessera::program
