#pragma once

#include "program/readers/binary_numbers.h"
#include "program/readers/meshes/mesh_builder.h"

namespace tessera::program
{
  /** The arrays of an unstructured grid, which both of VTK's formats hold. */
  struct VtkGrid
  {
    /** An array with one number for each cell. It is read if it is chosen. */
    struct CellArray
    {
      std::string                          name;
      bool                                 has_integers;
      std::function<std::vector<double>()> read;
    };

    /**
     * Checks the arrays and adds the grid to the @p mesh. The groups come from
     * the cell array that @p selector names; or else from one with a customary
     * name; or else from the only one of integers.
     */
    void
    add_to(MeshBuilder &mesh, const std::string &selector) const;

    /** Three coordinates for each point. */
    std::vector<double> points;

    /** For each cell, its type and where its points end in the connectivity. */
    std::vector<double> types, ends;

    std::vector<double>    connectivity;
    std::vector<CellArray> cell_arrays;
  };

  /** The type of a name in either format, such as `unsigned_int` or `Int64`. */
  std::optional<NumberType>
  vtk_number_type(std::string_view name, bool is_big_endian);
} // namespace tessera::program
