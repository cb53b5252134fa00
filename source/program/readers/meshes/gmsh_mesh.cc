#include <set>

#include "program/readers/meshes/mesh_formats.h"
#include "program/readers/number_stream.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    /** Gmsh's element types up to order 5, complete and incomplete. */
    const std::map<std::int64_t, ElementType> &
    gmsh_element_types()
    {
      static const auto types = [] {
        // For each shape, pairs of a type and its number of nodes.
        const std::array<std::vector<unsigned int>, 8> table = {
          {{15, 1},
           {1, 2, 8, 3, 26, 4, 27, 5, 28, 6},
           {2, 3, 9, 6, 20, 9, 21, 10, 22, 12, 23, 15, 24, 15, 25, 21},
           {3, 4, 10, 9, 16, 8, 36, 16, 37, 25, 38, 36, 39, 12, 40, 16, 41, 20},
           {4, 4, 11, 10, 29, 20, 30, 35, 31, 56, 32, 22, 33, 28, 137, 16},
           {5,
            8,
            12,
            27,
            17,
            20,
            92,
            64,
            93,
            125,
            94,
            216,
            99,
            32,
            100,
            44,
            101,
            56},
           {6, 6, 13, 18, 18, 15, 90, 40},
           {7, 5, 14, 14, 19, 13, 118, 30}}};
        std::map<std::int64_t, ElementType> result;
        for (unsigned int shape = 0; shape < table.size(); ++shape)
          for (unsigned int i = 0; i < table[shape].size(); i += 2)
            result[table[shape][i]] = {ElementShape(shape),
                                       table[shape][i + 1]};
        return result;
      }();
      return types;
    }


    class GmshReader
    {
    public:
      GmshReader(const std::string_view bytes, MeshBuilder &mesh)
        : mesh(mesh)
        , in(mesh.file.path, bytes)
        , most_elements(bytes.size() / 16)
      {
        mesh.place     = [this] { return in.place(); };
        mesh.file.unit = "line";
      }

      void
      read()
      {
        const std::map<std::string, void (GmshReader::*)()> readers = {
          {"$MeshFormat", &GmshReader::read_format},
          {"$PhysicalNames", &GmshReader::read_names},
          {"$Entities", &GmshReader::read_entities},
          {"$PartitionedEntities", &GmshReader::read_partitions},
          {"$NOD", &GmshReader::read_nodes},
          {"$Nodes", &GmshReader::read_nodes},
          {"$ParametricNodes", &GmshReader::read_nodes},
          {"$ELM", &GmshReader::read_elements},
          {"$Elements", &GmshReader::read_elements}};

        while (!(section = in.take_word()).empty())
          if (section[0] == '$')
            {
              const bool        is_old = section == "$NOD" || section == "$ELM";
              const std::string end =
                (is_old ? "$END" : "$End") + section.substr(1);
              const auto reader = readers.find(section);
              if (is_old)
                version = 1;
              if (in.is_binary)
                in.take_line();
              if (reader == readers.end())
                in.skip_to(end);
              else if (version == 0 && section != "$MeshFormat")
                in.reject(
                  "$MeshFormat must come first. Export the mesh again.");
              else
                (this->*reader->second)();
              if (in.take_word() != end)
                in.reject(in_quotes(end),
                          " is missing. Check that the file is complete, and "
                          "its counts.");
            }
        if (!partitions_found.empty() && partitions_found.size() < n_partitions)
          mesh.file.warnings.push_back(
            concatenate("'",
                        mesh.file.path,
                        "' holds ",
                        partitions_found.size(),
                        " of the ",
                        n_partitions,
                        " partitions of a mesh. For all of them, save it "
                        "without -part_split."));
      }

    private:
      /** A dimension and a tag. */
      using Entity = std::pair<unsigned int, unsigned int>;

      /** A count that has the type size_t from format 4 on. */
      std::int64_t
      count(const char *what)
      {
        return in.take_integer(
          what, 0, 1e15, version >= 4 ? size_type : int_type);
      }

      /** The number of a node or an element. */
      std::int64_t
      number(const char *what)
      {
        return in.take_integer(
          what, 0, 1e15, version > 4 ? size_type : int_type);
      }

      /** Before format 4, a section starts with a line of text. */
      std::int64_t
      leading_count(const char *what)
      {
        const auto n = in.take_written_count(what);
        if (in.is_binary)
          in.take_line();
        return n;
      }

      unsigned int
      dimension()
      {
        return in.take_integer("a dimension", 0, 3, int_type);
      }

      /** Reads a tag and drops its sign, which only gives an orientation. */
      unsigned int
      tag()
      {
        const double most = limits::group_number;
        return std::abs(in.take_integer("a tag", -most, most, int_type));
      }

      std::vector<unsigned int>
      tags(const char *what)
      {
        std::vector<unsigned int> list;
        for (auto n = count(what); n > 0; --n)
          list.push_back(tag());
        return list;
      }

      void
      read_format()
      {
        in.is_binary = false;
        version      = in.take_number("the version");
        if (version < 2 || version > 4.1)
          in.reject(
            "the format ",
            version,
            " is not known. Export the mesh with 'gmsh -format msh41'.");
        const bool is_binary = in.take_integer("the file type", 0, 1) == 1;
        const auto width     = in.take_written_count("the data size");
        if (!is_binary)
          return;
        if (width != 8 && (width != 4 || version < 4))
          in.reject("the data size is ", width, ". Export the mesh again.");
        in.take_line();
        const bool is_big_endian = in.take_bytes("the byte order", 4)[0] == 0;
        int_type                 = {'i', 4, is_big_endian};
        size_type                = {'u', unsigned(width), is_big_endian};
        real_type                = {'f', 8, is_big_endian};
        in.is_binary             = true;
        mesh.file.unit           = "element";
      }

      void
      read_names()
      {
        const bool is_binary = std::exchange(in.is_binary, false);
        for (auto n = count("the number of names"); n > 0; --n)
          {
            // The first files of format 2 give no dimension.
            const unsigned int first = tag();
            const bool has_dimension = parse_number(in.peek_word()).has_value();
            const unsigned int group = has_dimension ? tag() : first;
            std::string_view   name  = in.take_line();
            if (!name.empty() && (name[0] == '"' || name[0] == '\''))
              name = name.substr(1, name.find(name[0], 1) - 1);
            mesh.name_group(
              group, name, has_dimension ? std::optional(first) : std::nullopt);
          }
        in.is_binary = is_binary;
      }

      void
      read_partitions()
      {
        n_partitions = count("the number of partitions");
        for (auto n = count("the number of ghost entities"); n > 0; --n, tag())
          ghost_tags.insert(tag());
        read_entities();
      }

      void
      read_entities()
      {
        const bool is_binary               = in.is_binary;
        in.is_binary                       = is_binary && version >= 4;
        std::array<std::int64_t, 4> counts = {};
        for (auto &n : counts)
          n = count("the number of entities");
        for (unsigned int d = 0; d <= 3; ++d)
          for (auto n = counts[d]; n > 0; --n)
            read_entity({d, tag()});
        in.is_binary = is_binary;
      }

      void
      read_entity(const Entity &entity)
      {
        const unsigned int d                = entity.first;
        unsigned int       parent_dimension = d;
        if (section == "$PartitionedEntities")
          {
            parent_dimension = dimension();
            tag();
            if (const auto own = tags("a number of partitions");
                own.size() == 1)
              partition_of_entity[entity] = own[0];
          }
        // An empty entity may have an infinite bounding box.
        for (unsigned int i = 0;
             version >= 4 && i < (d == 0 && version > 4 ? 3 : 6);
             ++i)
          in.is_binary ? in.take_bytes("a bounding box", 8) : in.take_word();
        if (d > 0 && version < 4)
          tags("a number of entities");
        std::vector<unsigned int> groups = tags("a number of groups");
        if (groups.size() > limits::groups_per_element)
          in.reject("an entity is in more than ",
                    limits::groups_per_element,
                    " physical groups. Remove some.");
        if (d > 0 && version >= 4)
          tags("a number of entities");

        // A cut between partitions has the groups of the cells around it.
        if (parent_dimension != d)
          groups.clear();
        groups_of_entity[entity] = groups;
      }

      /** Reads the counts of a section, and returns the number of its blocks.
       */
      std::int64_t
      read_blocks()
      {
        const auto n_blocks = count("the number of blocks");
        for (unsigned int i = 0; i < (version > 4 ? 3 : 1); ++i)
          count("a count");
        return n_blocks;
      }

      Entity
      read_block_entity()
      {
        if (version > 4)
          return {dimension(), tag()};
        const unsigned int own_tag = tag();
        return {dimension(), own_tag};
      }

      void
      read_node_number(const unsigned int index)
      {
        mesh.add_number(nodes, "node", number("the number of a node"), index);
      }

      void
      read_point()
      {
        std::array<double, 3> point = {};
        for (double &x : point)
          x = in.take_number("a coordinate", real_type);
        mesh.add_node(point);
      }

      void
      skip_parameters(unsigned int n)
      {
        for (; n > 0; --n)
          in.take_number("a parameter", real_type);
      }

      void
      read_nodes()
      {
        if (version < 4)
          for (auto n = leading_count("the number of nodes"); n > 0; --n)
            {
              read_node_number(mesh.file.nodes.size());
              read_point();
              // Format 1 does not announce its parametric coordinates.
              if (version < 2)
                in.take_line();
              else if (version >= 3 && tag() != 0)
                skip_parameters(dimension());
              else if (section == "$ParametricNodes")
                {
                  const unsigned int d = dimension();
                  tag();
                  skip_parameters(d % 3);
                }
            }
        else
          for (auto n_blocks = read_blocks(); n_blocks > 0; --n_blocks)
            {
              const unsigned int d = read_block_entity().first;
              const bool         is_parametric =
                in.take_integer("0 or 1", 0, 1, int_type) == 1;
              const auto n = count("the number of nodes");
              for (std::int64_t i = 0; version > 4 && i < n; ++i)
                read_node_number(mesh.file.nodes.size() + i);
              for (std::int64_t i = 0; i < n; ++i)
                {
                  if (version == 4)
                    read_node_number(mesh.file.nodes.size());
                  read_point();
                  skip_parameters(is_parametric ? d % 3 : 0);
                }
            }
      }

      ElementType
      read_type()
      {
        const auto type  = in.take_integer("an element type", 0, 1e9, int_type);
        const auto known = gmsh_element_types().find(type);
        if (known == gmsh_element_types().end())
          in.reject("the mesh has elements of type ",
                    type,
                    ", which is not a triangle, quadrilateral, tetrahedron or "
                    "hexahedron of order 1 to 5. Mesh the geometry again with "
                    "Mesh.ElementOrder = 1.");
        return known->second;
      }

      std::int64_t
      read_label()
      {
        const auto own = number("the number of an element");
        return in.is_binary ? own : in.line();
      }

      unsigned int
      read_element(const ElementType &type, const std::int64_t label)
      {
        element_nodes.resize(type.n_nodes);
        for (unsigned int &node : element_nodes)
          node = mesh.find(nodes, "node", number("the number of a node"));
        return mesh.add_element(type.shape, element_nodes, label);
      }

      void
      add_to_groups(const unsigned int element, const Entity &entity)
      {
        for (const unsigned int group : groups_of_entity[entity])
          mesh.add_to_group(element, group);
      }

      /** Formats 1 and 2 start an element with its tags, the group first. */
      void
      read_tagged_element(const ElementType &type,
                          const std::int64_t label,
                          std::int64_t       n_tags)
      {
        const unsigned int group = n_tags > 0 ? tag() : 0;
        for (; n_tags > 1; --n_tags)
          tag();
        mesh.add_to_group(read_element(type, label), group);
      }

      /** Reads elements of a format before 4, and returns how many. */
      std::int64_t
      read_old_elements()
      {
        if (version < 3 && in.is_binary)
          {
            const ElementType type = read_type();
            const auto        n    = count("the number of elements"),
                       n_tags      = count("the number of tags");
            for (std::int64_t i = 0; i < n; ++i)
              read_tagged_element(type, read_label(), n_tags);
            return n;
          }
        const auto        label = read_label();
        const ElementType type  = read_type();
        if (version < 3)
          // Format 1 has two tags and then the number of nodes.
          read_tagged_element(
            type, label, version < 2 ? 3 : count("the number of tags"));
        else
          {
            const unsigned int entity = tag();
            auto               n      = in.take_integer(
              "the number of nodes", type.n_nodes, 1e9, int_type);
            const unsigned int element = read_element(type, label);
            add_to_groups(element,
                          {mesh.file.elements[element].dimension, entity});
            for (; n > type.n_nodes; --n)
              tag();
          }
        return 1;
      }

      void
      read_elements()
      {
        if (version < 4)
          for (auto n = leading_count("the number of elements"); n > 0;)
            n -= read_old_elements();
        else
          for (auto n_blocks = read_blocks(); n_blocks > 0; --n_blocks)
            {
              const Entity      entity = read_block_entity();
              const ElementType type   = read_type();
              const bool is_ghost      = ghost_tags.count(entity.second) > 0 &&
                                    groups_of_entity.count(entity) == 0;
              if (partition_of_entity.count(entity) > 0)
                partitions_found.insert(partition_of_entity[entity]);
              const auto n_elements = count("the number of elements");
              mesh.expect_elements(
                std::min<std::size_t>(n_elements, most_elements));
              for (auto n = n_elements; n > 0; --n)
                if (is_ghost)
                  for (unsigned int i = 0; i <= type.n_nodes; ++i)
                    number("the number of a node");
                else
                  add_to_groups(read_element(type, read_label()), entity);
            }
      }

      MeshBuilder &mesh;
      NumberStream in;

      /** A damaged count must not reserve more than the file can hold. */
      const std::size_t most_elements;

      std::string section;
      double      version = 0;
      NumberType  int_type, size_type, real_type;

      NumberIndex                                 nodes;
      std::vector<unsigned int>                   element_nodes;
      std::map<Entity, std::vector<unsigned int>> groups_of_entity;

      std::size_t                    n_partitions = 0;
      std::map<Entity, unsigned int> partition_of_entity;
      std::set<unsigned int>         partitions_found, ghost_tags;
    };
  } // namespace


  void
  parse_gmsh_mesh(const std::string_view bytes, MeshBuilder &mesh)
  {
    GmshReader(bytes, mesh).read();
  }
} // namespace tessera::program
