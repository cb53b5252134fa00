#include "program/readers/meshes/mesh_formats.h"
#include "program/readers/number_stream.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    /** The shape of an element, and the places of its corners among its nodes.
     */
    struct UnvShape
    {
      std::vector<int> descriptors;
      ElementShape     shape;
      CornerPlaces     corners;
    };

    const std::vector<UnvShape> &
    unv_shapes()
    {
      using Shape                               = ElementShape;
      static const std::vector<UnvShape> shapes = {
        {{11, 21, 22, 23, 24, 31, 32}, Shape::line, {}},
        {{41, 51, 61, 74, 81, 91}, Shape::triangle, {}},
        {{42, 52, 62, 72, 82, 92}, Shape::triangle, {0, 2, 4}},
        {{44, 54, 64, 71, 84, 94}, Shape::quadrilateral, {}},
        {{45, 55, 65, 75, 85, 95}, Shape::quadrilateral, {0, 2, 4, 6}},
        {{111}, Shape::tetrahedron, {}},
        {{118}, Shape::tetrahedron, {0, 2, 4, 9}},
        {{115}, Shape::hexahedron, {}},
        {{116}, Shape::hexahedron, {0, 2, 4, 6, 12, 14, 16, 18}},
        {{112, 113}, Shape::prism, {}},
        {{312}, Shape::pyramid, {}},
        {{161}, Shape::point, {}}};
      return shapes;
    }


    class UnvReader
    {
    public:
      UnvReader(const std::string_view text, MeshBuilder &mesh)
        : mesh(mesh)
        , in(mesh.file.path, text)
      {
        mesh.place = [this] { return in.place(); };
      }

      /** Each dataset has a number, and stands between two lines with -1. */
      void
      read()
      {
        while (!in.peek_word().empty())
          {
            in.take_integer("the -1 that starts a dataset", -1, -1);
            const auto dataset =
              in.take_written_count("the number of a dataset");
            in.take_line();
            if (dataset == 15 || dataset == 71 || dataset == 780)
              in.reject("the dataset ",
                        dataset,
                        " is obsolete. Export the mesh with the datasets 2411 "
                        "and 2412.");
            if (dataset == 2411 || dataset == 781)
              read_records(&UnvReader::read_node);
            else if (dataset == 2412)
              read_records(&UnvReader::read_element);
            else if (dataset == 2435 || dataset == 2452 || dataset == 2467 ||
                     dataset == 2477)
              read_records(&UnvReader::read_group<4>);
            else if (dataset == 2417 || dataset == 2429 || dataset == 2430 ||
                     dataset == 2432)
              read_records(&UnvReader::read_group<2>);
            else
              while (!in.at_end() && in.take_line() != "-1")
                ;
          }
      }

    private:
      void
      read_records(void (UnvReader::*read_record)())
      {
        while (in.peek_word() != "-1")
          (this->*read_record)();
        in.take_word();
      }

      void
      skip_integers(unsigned int n)
      {
        for (; n > 0; --n)
          in.take_integer("an integer", -1e15, 1e15);
      }

      void
      read_node()
      {
        const auto number = in.take_written_count("the number of a node");
        skip_integers(3);
        std::array<double, 3> point = {};
        for (double &x : point)
          x = in.take_number("a coordinate");
        mesh.add_number(nodes, "node", number, mesh.add_node(point));
      }

      void
      read_element()
      {
        const auto number = in.take_written_count("the number of an element"),
                   descriptor = in.take_written_count("an element type");
        const auto type       = std::find_if(
          unv_shapes().begin(), unv_shapes().end(), [&](const UnvShape &shape) {
            return std::count(shape.descriptors.begin(),
                              shape.descriptors.end(),
                              descriptor) > 0;
          });
        if (type == unv_shapes().end())
          in.reject("the element type ",
                    descriptor,
                    " is not known. Export triangles, quadrilaterals, "
                    "tetrahedra or hexahedra of first or second order.");
        skip_integers(3);
        std::vector<unsigned int> own(
          in.take_integer("the number of nodes",
                          type->corners.empty() ? 1 : type->corners.back() + 1,
                          27));
        // A beam has a record for its orientation and cross section.
        skip_integers(type->shape == ElementShape::line ? 3 : 0);
        for (unsigned int &node : own)
          node = mesh.find(
            nodes, "node", in.take_written_count("the number of a node"));
        for (unsigned int c = 0; c < type->corners.size(); ++c)
          own[c] = own[type->corners[c]];
        mesh.add_number(elements,
                        "element",
                        number,
                        mesh.add_element(type->shape, own, number));
      }

      template <unsigned int n_fields>
      void
      read_group()
      {
        constexpr int node_entity = 7, element_entity = 8;
        const auto    number =
          in.take_integer("the number of a group", 0, limits::group_number);
        skip_integers(6);
        auto n = in.take_written_count("the size of a group");
        in.take_line();
        std::string name(in.take_line());
        if (name.empty())
          name = std::to_string(number);
        const unsigned int group = number > 0 ? number : mesh.group_named(name);
        mesh.name_group(group, name);

        std::vector<unsigned int> own_nodes;
        for (; n > 0; --n)
          {
            const auto entity = in.take_written_count("the type of a member"),
                       member = in.take_written_count("the number of a member");
            skip_integers(n_fields - 2);
            if (entity == node_entity)
              own_nodes.push_back(mesh.find(nodes, "node", member));
            else if (entity == element_entity)
              mesh.add_to_group(mesh.find(elements, "element", member), group);
          }
        if (!own_nodes.empty())
          mesh.add_node_set(name, own_nodes);
      }

      MeshBuilder &mesh;
      NumberStream in;
      NumberIndex  nodes, elements;
    };
  } // namespace


  void
  parse_unv_mesh(const std::string_view text, MeshBuilder &mesh)
  {
    UnvReader(text, mesh).read();
  }
} // namespace tessera::program
