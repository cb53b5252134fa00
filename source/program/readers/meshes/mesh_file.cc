#include "program/readers/file_kind.h"
#include "program/readers/meshes/mesh_formats.h"

namespace tessera::program
{
  using namespace internal;

  std::string
  MeshFile::place_of(const Element &element) const
  {
    return concatenate("'", path, "', ", unit, " ", element.label, ": ");
  }


  MeshFile::Corners
  pick_corners(const MeshFile::Corners &corners, const CornerPlaces &places)
  {
    MeshFile::Corners picked;
    for (const unsigned int place : places)
      picked.push_back(corners[place]);
    return picked;
  }


  const std::vector<CornerPlaces> &
  faces_of(const MeshFile::Element &cell)
  {
    static const std::array<std::vector<CornerPlaces>, 4> faces = {
      {{{0, 1}, {1, 2}, {2, 0}},
       {{0, 1}, {1, 2}, {2, 3}, {3, 0}},
       {{0, 1, 3}, {1, 2, 3}, {0, 3, 2}, {0, 2, 1}},
       {{0, 1, 5, 4},
        {1, 2, 6, 5},
        {2, 3, 7, 6},
        {0, 4, 7, 3},
        {0, 3, 2, 1},
        {4, 5, 6, 7}}}};
    return faces[cell.shape_index()];
  }


  MeshFile
  parse_mesh_file(const std::string      &path,
                  const std::string_view  bytes,
                  const std::string      &selector,
                  const Includes::Reader &read_included)
  {
    const FileKind kind = kind_of_file(path, bytes);
    if (kind.format == FileFormat::foreign)
      kind.refuse(path);
    if (!kind.is_mesh())
      reject("'",
             path,
             "' is ",
             kind.name.empty() ? "" : kind.name + ", and ",
             "not a mesh of Gmsh, Abaqus, VTK, Exodus or UNV. If it has values "
             "on a grid, give it as Coefficient/File with Coefficient/Source = "
             "file and Mesh/Source = box. An Eclipse deck needs Mesh/Source = "
             "deck.");
    if (kind.format != FileFormat::vtk && kind.format != FileFormat::vtu)
      kind.refuse_selector(path, selector);
    check_unpacked_size(path, bytes.size());

    const auto  text = [&] { return decode_text(path, std::string(bytes)); };
    MeshBuilder mesh(path);
    if (kind.format == FileFormat::abaqus)
      parse_abaqus_mesh(text(), read_included, mesh);
    else if (kind.format == FileFormat::unv)
      parse_unv_mesh(text(), mesh);
    else if (kind.format == FileFormat::exodus)
      parse_exodus_mesh(bytes, mesh);
    else
      {
        // These formats may have binary numbers between lines of text.
        const bool is_binary =
          is_binary_data(bytes) ||
          bytes.substr(0, 1000).find("\nBINARY") != bytes.npos ||
          (kind.format == FileFormat::vtu &&
           bytes.find("encoding=\"raw\"") != bytes.npos);
        const bool             is_ready = is_binary || is_decoded_text(bytes);
        const std::string      decoded  = is_ready ? "" : text();
        const std::string_view content  = is_ready ? bytes : decoded;
        if (kind.format == FileFormat::gmsh)
          parse_gmsh_mesh(content, mesh);
        else if (kind.format == FileFormat::vtk)
          parse_vtk_mesh(content, selector, mesh);
        else
          parse_vtu_mesh(content, selector, mesh);
      }
    mesh.place = nullptr;
    return mesh.finish();
  }


  MeshFile
  read_mesh_file(const std::string &path)
  {
    const auto [file, selector] = split_selector(path);
    return parse_mesh_file(file, FileBytes(file).view(), selector);
  }
} // namespace tessera::program
