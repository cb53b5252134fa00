#include <boost/algorithm/string.hpp>

#include "program/readers/meshes/mesh_formats.h"
#include "program/readers/meshes/netcdf_file.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    class ExodusReader
    {
    public:
      ExodusReader(const std::string_view bytes, MeshBuilder &mesh)
        : mesh(mesh)
        , variables(parse_netcdf_file(mesh.file.path, bytes))
      {
        double n_bytes = 0;
        for (const auto &[name, variable] : variables)
          n_bytes += variable.data.size();
        if (n_bytes > bytes.size())
          mesh.reject("its variables overlap. Export the mesh again.");
      }

      void
      read()
      {
        read_nodes();
        for (std::size_t i = 0; i < variable("eb_prop1").size(); ++i)
          read_block(i);
        if (n_dimensions == 3)
          find_unnamed_shells();
        for (std::size_t i = 0; i < variable("ss_prop1").size(); ++i)
          read_side_set(i);
        for (std::size_t i = 0; i < variable("ns_prop1").size(); ++i)
          read_node_set(i);
      }

    private:
      /** A file leaves out the variables that would be empty. */
      const NetcdfVariable &
      variable(const std::string &name) const
      {
        static const NetcdfVariable empty;
        const auto                  found = variables.find(name);
        return found != variables.end() ? found->second : empty;
      }

      /** An entry that counts from 1 up to @p n, as an index. */
      unsigned int
      index(const double entry, const std::size_t n, const char *what) const
      {
        if (!(entry >= 1 && entry <= n))
          mesh.reject(
            "there is no ", what, " ", entry, ". Export the mesh again.");
        return entry - 1;
      }

      /** The number of a block or a set, whose kind is "eb", "ss" or "ns". */
      unsigned int
      id(const std::string &kind, const std::size_t i) const
      {
        return index(variable(kind + "_prop1")[i] + 1,
                     limits::group_number,
                     "block or set");
      }

      std::string_view
      name(const std::string &kind, const std::size_t i) const
      {
        const NetcdfVariable &names = variable(kind + "_names");
        if (names.shape.size() != 2 || i >= names.shape[0])
          return {};
        const auto padded =
          names.data.substr(i * names.shape[1], names.shape[1]);
        return trimmed(padded.substr(0, padded.find('\0')));
      }

      void
      read_nodes()
      {
        const NetcdfVariable                       &joint = variable("coord");
        const std::array<const NetcdfVariable *, 3> separate = {
          &variable("coordx"), &variable("coordy"), &variable("coordz")};
        const bool        is_joint = joint.shape.size() == 2;
        const std::size_t n = is_joint ? joint.shape[1] : separate[0]->size();
        n_dimensions        = is_joint                ? joint.shape[0] :
                              separate[2]->size() > 0 ? 3 :
                                                        2;
        for (unsigned int d = 0; !is_joint && d < n_dimensions; ++d)
          if (n == 0 || separate[d]->size() != n)
            mesh.reject(
              "coordinates are missing. Export a mesh in 2-D or 3-D.");
        for (std::size_t i = 0; i < n; ++i)
          {
            std::array<double, 3> point = {};
            for (unsigned int d = 0; d < 3 && d < n_dimensions; ++d)
              point[d] = is_joint ? joint[d * n + i] : (*separate[d])[i];
            mesh.add_node(point);
          }
      }

      ElementShape
      shape_named(const std::string &type, const std::size_t n_nodes) const
      {
        using Shape                                      = ElementShape;
        static const std::map<std::string, Shape> shapes = {
          {"SPH", Shape::point},
          {"CIR", Shape::point},
          {"BAR", Shape::line},
          {"BEA", Shape::line},
          {"TRU", Shape::line},
          {"EDG", Shape::line},
          {"TRI", Shape::triangle},
          {"QUA", Shape::quadrilateral},
          {"TET", Shape::tetrahedron},
          {"HEX", Shape::hexahedron},
          {"WED", Shape::prism},
          {"PYR", Shape::pyramid}};
        if (starts_with(type, "SHE"))
          return n_nodes == 2                 ? Shape::line :
                 n_nodes == 3 || n_nodes == 6 ? Shape::triangle :
                                                Shape::quadrilateral;
        const auto shape = shapes.find(type.substr(0, 3));
        if (shape == shapes.end())
          mesh.reject("the element type ",
                      in_quotes(type.c_str()),
                      " is not known. Export triangles, quadrilaterals, "
                      "tetrahedra or hexahedra.");
        return shape->second;
      }

      void
      read_block(const std::size_t block)
      {
        const NetcdfVariable &connectivity =
          variable(concatenate("connect", block + 1));
        if (connectivity.size() == 0)
          return;
        const auto        attribute = connectivity.attributes.find("elem_type");
        const std::string type      = boost::to_upper_copy(std::string(
          attribute != connectivity.attributes.end() ? attribute->second : ""));
        std::vector<unsigned int> nodes(
          connectivity.shape.size() == 2 ? connectivity.shape[1] : 1);
        const ElementShape shape = shape_named(type, nodes.size());

        for (std::size_t i = 0; i < connectivity.size();)
          {
            const std::size_t number = is_shell.size() + 1;
            mesh.place               = [this, number] {
              return mesh.file.place_of({0, {}, 0, std::int64_t(number)});
            };
            for (unsigned int &node : nodes)
              node = index(connectivity[i++], mesh.file.nodes.size(), "node");
            mesh.add_to_group(mesh.add_element(shape, nodes, number),
                              id("eb", block));
            is_shell.push_back(type.find("SHELL") != type.npos);
          }
        mesh.place = nullptr;
        mesh.name_group(id("eb", block),
                        name("eb", block),
                        mesh.file.elements.back().dimension);
      }

      /**
       * Writers disagree on whether a triangle or a quadrilateral in 3-D has
       * the sides of a shell. The numbers of the sides show it; if they fit
       * both, only triangles do, as in the Exodus library.
       */
      void
      find_unnamed_shells()
      {
        bool has_low = false, has_high = false;
        for (std::size_t set = 1; set <= variable("ss_prop1").size(); ++set)
          {
            const NetcdfVariable &elements =
                                   variable(concatenate("elem_ss", set)),
                                 &sides = variable(concatenate("side_ss", set));
            for (std::size_t i = 0; i < std::min(elements.size(), sides.size());
                 ++i)
              if (const auto &element =
                    mesh.file
                      .elements[index(elements[i], is_shell.size(), "element")];
                  element.dimension == 2)
                {
                  has_low  = has_low || sides[i] <= 2;
                  has_high = has_high || sides[i] > element.corners.size();
                }
          }
        for (std::size_t e = 0; e < is_shell.size(); ++e)
          if (const auto &element = mesh.file.elements[e];
              element.dimension == 2 &&
              (has_high || (!has_low && element.corners.size() == 3)))
            is_shell[e] = true;
      }

      void
      read_side_set(const std::size_t set)
      {
        const NetcdfVariable &elements =
                               variable(concatenate("elem_ss", set + 1)),
                             &sides = variable(concatenate("side_ss", set + 1));
        if (elements.size() != sides.size())
          mesh.reject("the side set ",
                      id("ss", set),
                      " is incomplete. Export the mesh again.");
        // The group 0 stands for none.
        const unsigned int group =
          id("ss", set) > 0 ? id("ss", set) : mesh.group_named("0");
        std::array<bool, 4> has_dimension = {};
        for (std::size_t i = 0; i < elements.size(); ++i)
          {
            const unsigned int element =
                                 index(elements[i], is_shell.size(), "element"),
                               side = index(sides[i], 6, "side");
            // The first two sides of a shell are its front and its back.
            if (is_shell[element] && side < 2)
              continue;
            mesh.add_face(element, is_shell[element] ? side - 2 : side, group);
            has_dimension[mesh.file.elements[element].dimension] = true;
          }
        for (unsigned int d = 2; d <= 3; ++d)
          if (has_dimension[d])
            mesh.name_group(group, name("ss", set), d - 1);
      }

      void
      read_node_set(const std::size_t set)
      {
        const NetcdfVariable &members =
          variable(concatenate("node_ns", set + 1));
        std::vector<unsigned int> nodes(members.size());
        for (std::size_t i = 0; i < nodes.size(); ++i)
          nodes[i] = index(members[i], mesh.file.nodes.size(), "node");
        // Its number alone may be that of a side set too.
        if (!nodes.empty())
          mesh.add_node_set(name("ns", set).empty() ?
                              concatenate("nodeset ", id("ns", set)) :
                              name("ns", set),
                            nodes);
      }

      MeshBuilder                                &mesh;
      const std::map<std::string, NetcdfVariable> variables;
      std::size_t                                 n_dimensions = 0;

      /** An entry for each element of the blocks. */
      std::vector<bool> is_shell;
    };
  } // namespace


  void
  parse_exodus_mesh(const std::string_view bytes, MeshBuilder &mesh)
  {
    ExodusReader(bytes, mesh).read();
  }
} // namespace tessera::program
