#pragma once

// The readers behind parse_mesh_file(). Each fills a MeshBuilder, and throws
// ExcInvalidInput, naming the line or the element.

#include "program/readers/meshes/mesh_builder.h"

namespace tessera::program
{
  /** Formats 1 to 4.1, as text or binary. Physical groups are the groups. */
  void
  parse_gmsh_mesh(std::string_view bytes, MeshBuilder &mesh);

  /**
   * The instances of an assembly are placed side by side. Element sets,
   * surfaces, node sets and the materials of sections are the groups.
   */
  void
  parse_abaqus_mesh(std::string             text,
                    const Includes::Reader &read_included,
                    MeshBuilder            &mesh);

  /** The nodes, elements and groups of an I-DEAS universal file. */
  void
  parse_unv_mesh(std::string_view text, MeshBuilder &mesh);

  /** Exodus II in classic netCDF. Blocks, side and node sets are the groups. */
  void
  parse_exodus_mesh(std::string_view bytes, MeshBuilder &mesh);

  /**
   * An unstructured grid in VTK's legacy format. The groups are the values of
   * the cell array that @p selector names, or else of one that suits.
   */
  void
  parse_vtk_mesh(std::string_view   bytes,
                 const std::string &selector,
                 MeshBuilder       &mesh);

  /** The same for VTK's XML format. */
  void
  parse_vtu_mesh(std::string_view   bytes,
                 const std::string &selector,
                 MeshBuilder       &mesh);
} // namespace tessera::program
