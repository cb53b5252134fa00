#include "program/readers/meshes/vtk_grid.h"

#include <boost/algorithm/string.hpp>

#include <cmath>

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    /** The shape of a type in vtkCellType.h. All orders start with the corners.
     */
    std::optional<ElementShape>
    vtk_cell_shape(const double type, const std::size_t n_points)
    {
      constexpr int polygon = 7;
      if (type == polygon && (n_points == 3 || n_points == 4))
        return n_points == 3 ? ElementShape::triangle :
                               ElementShape::quadrilateral;
      // A polyline is no face, so it is dropped like a point.
      static const std::array<std::vector<int>, 8> types = {
        {{1, 2, 4},
         {3, 21, 35, 68},
         {5, 22, 34, 69},
         {8, 9, 23, 28, 70},
         {10, 24, 71},
         {11, 12, 25, 29, 72},
         {13, 26, 32, 73},
         {14, 27, 74}}};
      for (unsigned int shape = 0; shape < types.size(); ++shape)
        if (std::count(types[shape].begin(), types[shape].end(), type) > 0)
          return ElementShape(shape);
      return std::nullopt;
    }

    const VtkGrid::CellArray *
    choose_group_array(const VtkGrid     &grid,
                       const std::string &selector,
                       MeshBuilder       &mesh)
    {
      // These are the names that Gmsh, meshio, deal.II, OpenGeoSys, MFEM and
      // ParaView's reader of Exodus give.
      const std::vector<std::string> names =
        !selector.empty() ? std::vector{selector} :
                            std::vector<std::string>{"gmsh:physical",
                                                     "CellEntityIds",
                                                     "MaterialID",
                                                     "MaterialIDs",
                                                     "material_id",
                                                     "material",
                                                     "medit:ref",
                                                     "attribute",
                                                     "ObjectId"};
      for (const std::string &name : names)
        for (const VtkGrid::CellArray &array : grid.cell_arrays)
          if (boost::iequals(array.name, name))
            return &array;

      std::vector<const VtkGrid::CellArray *> integers;
      std::string                             list;
      for (const VtkGrid::CellArray &array : grid.cell_arrays)
        {
          if (array.has_integers)
            integers.push_back(&array);
          if (list.size() < 200)
            list += (list.empty() ? "" : ", ") + in_quotes(array.name);
        }
      if (!selector.empty())
        mesh.reject("there is no cell array ",
                    in_quotes(selector),
                    list.empty() ? ", nor any other. Leave the name out." :
                                   ". Choose one of " + list + ".");
      if (integers.size() == 1)
        return integers[0];
      if (!list.empty())
        mesh.file.warnings.push_back(concatenate(
          "'",
          mesh.file.path,
          "' has the cell arrays ",
          list,
          ", which are not used. To take the materials from one of whole "
          "numbers, add a colon and its name to the file's."));
      return nullptr;
    }
  } // namespace


  void
  VtkGrid::add_to(MeshBuilder &mesh, const std::string &selector) const
  {
    mesh.place                      = nullptr;
    mesh.file.unit                  = "cell";
    const CellArray *const    array = choose_group_array(*this, selector, mesh);
    const std::vector<double> groups =
      array ? array->read() : std::vector<double>(types.size());
    mesh.place = nullptr;
    if (points.size() % 3 != 0 || ends.size() != types.size() ||
        groups.size() != types.size())
      mesh.reject("the arrays of its points or cells differ in length. Export "
                  "the mesh again.");

    const std::size_t first_node = mesh.file.nodes.size(),
                      n_points   = points.size() / 3;
    for (std::size_t i = 0; i < points.size(); i += 3)
      mesh.add_node({points[i], points[i + 1], points[i + 2]});

    // Cells are counted from 0, as ParaView shows them.
    std::int64_t cell = 0;
    mesh.place        = [&] { return mesh.file.place_of({0, {}, 0, cell}); };
    std::vector<unsigned int> nodes;
    for (std::size_t i = 0; cell < std::int64_t(types.size()); ++cell)
      {
        if (!(ends[cell] >= i && ends[cell] <= connectivity.size()))
          mesh.reject("its offset is out of order. Export the mesh again.");
        for (nodes.clear(); i < ends[cell]; ++i)
          if (connectivity[i] >= 0 && connectivity[i] < n_points)
            nodes.push_back(first_node + connectivity[i]);
          else
            mesh.reject("there is no point ",
                        connectivity[i],
                        ". Export the mesh again.");

        const auto shape = vtk_cell_shape(types[cell], nodes.size());
        if (!shape)
          mesh.reject("the cell type ",
                      types[cell],
                      " is not a triangle, quadrilateral, tetrahedron or "
                      "hexahedron. Mesh the region with one of these.");
        // Pixels and voxels have their corners row by row.
        constexpr int pixel = 8, voxel = 11;
        if (types[cell] == pixel || types[cell] == voxel)
          for (unsigned int c = 3; c < nodes.size(); c += 4)
            std::swap(nodes[c - 1], nodes[c]);

        // Gmsh writes -1 for an element in no group.
        const double group = groups[cell] == -1 ? 0 : groups[cell];
        if (group < 0 || group > limits::group_number ||
            group != std::floor(group))
          mesh.reject(
            in_quotes(array->name),
            " is ",
            group,
            ", but a material must be a whole number from 0 up. "
            "Choose another array with a colon after the file's name.");
        mesh.add_to_group(mesh.add_element(*shape, nodes, cell), group);
      }
    mesh.place = nullptr;
  }


  std::optional<NumberType>
  vtk_number_type(const std::string_view name, const bool is_big_endian)
  {
    std::string word = boost::to_lower_copy(std::string(name));
    boost::erase_first(word, "vtktype");
    const bool is_unsigned = starts_with(word, "u");
    for (const char *prefix : {"unsigned_", "signed_", "u"})
      if (starts_with(word, prefix))
        boost::erase_first(word, prefix);
    static const std::map<std::string, unsigned int> widths = {{"char", 1},
                                                               {"int8", 1},
                                                               {"short", 2},
                                                               {"int16", 2},
                                                               {"int", 4},
                                                               {"vtkidtype", 4},
                                                               {"int32", 4},
                                                               {"long", 8},
                                                               {"int64", 8},
                                                               {"float", 4},
                                                               {"float32", 4},
                                                               {"double", 8},
                                                               {"float64", 8}};
    const auto                                       width  = widths.find(word);
    if (width == widths.end())
      return std::nullopt;
    return NumberType{word[0] == 'f' || word[0] == 'd' ? 'f' :
                      is_unsigned                      ? 'u' :
                                                         'i',
                      width->second,
                      is_big_endian};
  }
} // namespace tessera::program
