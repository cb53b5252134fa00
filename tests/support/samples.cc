#include "samples.h"

#include <cstring>

#include "base/errors.h"
#include "binary_samples.h"

namespace tessera::tests
{
  using internal::concatenate;

  std::string
  gmsh(const std::vector<std::string> &nodes,
       const std::vector<std::string> &elements,
       const std::vector<std::string> &names)
  {
    std::string text =
      concatenate("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n",
                  names.size(),
                  "\n");
    for (const std::string &name : names)
      text += name + "\n";
    text += concatenate("$EndPhysicalNames\n$Nodes\n", nodes.size(), "\n");
    for (unsigned int n = 0; n < nodes.size(); ++n)
      text += concatenate(
        n + 1,
        " ",
        nodes[n],
        std::count(nodes[n].begin(), nodes[n].end(), ' ') == 1 ? " 0\n" : "\n");
    text += concatenate("$EndNodes\n$Elements\n", elements.size(), "\n");
    for (unsigned int e = 0; e < elements.size(); ++e)
      text += concatenate(e + 1,
                          " ",
                          elements[e][0],
                          " 2 ",
                          elements[e][2],
                          " 1",
                          elements[e].substr(3),
                          "\n");
    return text + "$EndElements\n";
  }

  std::string
  gmsh_41_square()
  {
    return R"($MeshFormat
4.1 0 8
$EndMeshFormat
$Comments
anything
$EndComments
$PhysicalNames
3
1 5 "in let"
1 6 "walls"
2 7 "rock"
$EndPhysicalNames
$Entities
0 2 1 0
1 0 0 0 0 1 0 2 5 6 0
2 1 0 0 1 1 0 1 -6 0
1 0 0 0 1 1 0 1 7 2 1 -2
$EndEntities
$Nodes
2 5 10 90
1 1 1 2
10
40
0 0 0 0
0 1 0 1
2 1 0 3
20
30
90
1 0 0
1 1 0
7 7 0
$EndNodes
$Elements
3 4 1 9
1 1 1 1
1 10 40
1 2 1 1
2 20 30
2 1 2 2
8 10 20 30
9 10 40 30
$EndElements
)";
  }

  namespace
  {
    const std::vector<double> square_nodes =
      {0, 0, 0, 1, 0, 0, 2, 0, 0, 0, 1, 0, 1, 1, 0, 2, 1, 0};

    std::string
    big_endian_ints(const std::vector<int> &numbers)
    {
      std::string bytes;
      for (const int number : numbers)
        bytes += integer_bytes(number, 4, true);
      return bytes;
    }

    std::string
    big_endian_doubles(const std::vector<double> &numbers)
    {
      std::string bytes;
      for (const double number : numbers)
        {
          std::uint64_t bits = 0;
          std::memcpy(&bits, &number, sizeof(bits));
          bytes += integer_bytes(bits, 8, true);
        }
      return bytes;
    }

    std::string
    binary_gmsh_squares()
    {
      std::string nodes;
      for (int n = 0; n < 6; ++n)
        nodes +=
          big_endian_ints({n + 1}) +
          big_endian_doubles({square_nodes[3 * n], square_nodes[3 * n + 1], 0});
      return concatenate(
        "$MeshFormat\n2.2 1 8\n",
        big_endian_ints({1}),
        "\n$EndMeshFormat\n$PhysicalNames\n3\n2 1 \"sand\"\n2 2 \"clay\"\n1 3 "
        "\"inlet\"\n$EndPhysicalNames\n$Nodes\n6\n",
        nodes,
        "\n$EndNodes\n$Elements\n3\n",
        big_endian_ints({1, 1, 1, 1, 3, 1, 4}),
        big_endian_ints({3, 2, 1, 2, 1, 1, 2, 5, 4, 3, 2, 2, 3, 6, 5}),
        "\n$EndElements\n");
    }

    std::string
    exodus_squares()
    {
      struct Variable
      {
        std::string      name;
        std::vector<int> dimensions;
        int              type;
        std::string      data;
      };
      // The dimension i has the length i + 1.
      const std::vector<Variable> variables = {
        {"coordx", {5}, 6, big_endian_doubles({0, 1, 2, 0, 1, 2})},
        {"coordy", {5}, 6, big_endian_doubles({0, 0, 0, 1, 1, 1})},
        {"eb_prop1", {1}, 4, big_endian_ints({1, 2})},
        {"eb_names", {1, 3}, 2, "sandclay"},
        {"connect1", {0, 3}, 4, big_endian_ints({1, 2, 5, 4})},
        {"connect2", {0, 3}, 4, big_endian_ints({2, 3, 6, 5})},
        {"ss_prop1", {0}, 4, big_endian_ints({3})},
        {"ss_names", {0, 4}, 2, "inlet   "},
        {"elem_ss1", {0}, 4, big_endian_ints({1})},
        {"side_ss1", {0}, 4, big_endian_ints({4})},
        {"ns_prop1", {0}, 4, big_endian_ints({3})},
        {"node_ns1", {1}, 4, big_endian_ints({3, 6})}};
      const auto number = [](const std::size_t n) {
        return integer_bytes(n, 4, true);
      };
      const auto text = [&](const std::string &word) {
        return number(word.size()) + word + std::string(-word.size() % 4, '\0');
      };
      const auto header = [&](std::size_t offset) {
        std::string bytes = "CDF\1" + big_endian_ints({0, 10, 6});
        for (unsigned int n = 1; n <= 6; ++n)
          bytes +=
            text(n == 6 ? "num_nodes" : concatenate("length", n)) + number(n);
        bytes += big_endian_ints({0, 0, 11}) + number(variables.size());
        for (const auto &[name, dimensions, type, data] : variables)
          {
            bytes += concatenate(text(name),
                                 number(dimensions.size()),
                                 big_endian_ints(dimensions),
                                 big_endian_ints({12, 1}),
                                 text("elem_type"),
                                 number(2),
                                 text("QUAD4"),
                                 number(type),
                                 number(data.size()),
                                 number(offset));
            offset += data.size();
          }
        return bytes;
      };
      std::string file = header(header(0).size());
      for (const Variable &variable : variables)
        file += variable.data;
      return file;
    }

    std::string
    vtu_squares()
    {
      const std::string points = deflated(big_endian_doubles(square_nodes));
      return concatenate(
        R"(<VTKFile type="UnstructuredGrid" byte_order="BigEndian" compressor="vtkZLibDataCompressor">
<UnstructuredGrid><Piece NumberOfPoints="6" NumberOfCells="3">
<Points><DataArray type="Float64" format="appended" offset="0"/></Points>
<Cells>
<DataArray type="Int32" Name="connectivity" format="ascii">0 3 0 1 4 3 1 2 4 5</DataArray>
<DataArray type="Int32" Name="offsets" format="ascii">2 6 10</DataArray>
<DataArray type="UInt8" Name="types" format="ascii">3 9 8</DataArray>
</Cells>
<CellData><DataArray type="UInt8" Name="zone" format="binary">
AAAAAQAAAAMAAAADAAAACw==eJxjZmQCAAAQAAc=
</DataArray></CellData>
</Piece></UnstructuredGrid>
<AppendedData encoding="raw">_)",
        big_endian_ints({1, 144, 0, int(points.size())}),
        points,
        "</AppendedData></VTKFile>");
    }
  } // namespace

  std::map<std::string, std::string>
  two_squares_in_all_formats()
  {
    std::string unv = "    -1\n   164\n 1 SI\n    -1\n    -1\n  2411\n";
    for (int n = 0; n < 6; ++n)
      unv += concatenate(n + 1, " 1 1 11\n", n % 3, ".0D+00 ", n / 3, " 0\n");
    unv += "    -1\n    -1\n  2412\n7 11 2 1 7 2\n0 1 1\n1 4\n8 44 2 1 7 4\n1 "
           "2 5 4\n"
           "9 44 2 1 7 4\n2 3 6 5\n    -1\n    -1\n  2467\n1 0 0 0 0 0 0 "
           "1\nsand\n8 8 0 0\n"
           "2 0 0 0 0 0 0 1\nclay\n8 9 0 0\n3 0 0 0 0 0 0 2\ninlet\n7 1 0 0 7 "
           "4 0 0\n    -1\n";
    return {{"binary.msh", binary_gmsh_squares()},
            {"mesh.exo", exodus_squares()},
            {"mesh.unv", unv},
            {"mesh.vtu", vtu_squares()},
            {"binary.vtk",
             concatenate(
               "# vtk DataFile Version 3.0\n\nBINARY\nDATASET "
               "UNSTRUCTURED_GRID\nPOINTS 6 double\n",
               big_endian_doubles(square_nodes),
               "\nCELLS 3 13\n",
               big_endian_ints({2, 0, 3, 4, 0, 1, 4, 3, 4, 1, 2, 5, 4}),
               "\nCELL_TYPES 3\n",
               big_endian_ints({3, 9, 9}),
               "\nCELL_DATA 3\nSCALARS MaterialID int\nLOOKUP_TABLE default\n",
               big_endian_ints({3, 1, 2}),
               "\n")},
            {"mesh.vtk", R"(# vtk DataFile Version 5.1
two squares
ASCII
DATASET UNSTRUCTURED_GRID
POINTS 6 float
0 0 0 1 0 0 2 0 0 0 1 0 1 1 0 2 1 0
METADATA
INFORMATION 0

CELLS 4 10
OFFSETS vtktypeint64
0 2 6 10
CONNECTIVITY vtktypeint64
0 3 0 1 4 3 1 2 5 4
CELL_TYPES 3
3 9 7
CELL_DATA 3
FIELD FieldData 2
rank 1 3 int
7 7 7
material 1 3 double
3 1 2
)"},
            {"mesh.inp", R"(*Heading
** A comment
*Node
1, 0, 0
2, 1, 0
3, 2, 0
4, 0, 1
5, 1, 1
6, 2, 1
*Element, type=DC2D4,
 elset=sand
1, 1, 2, 5, 4
*ELEMENT, TYPE=DC2D4
5, 2, 3, 6, 5
*Elset, elset=_Picked, internal, generate
2, 8, 3
*Solid Section, elset=_picked, material=clay
*Surface, type=ELEMENT, name="inlet"
SAND, S4
)"}};
  }

  std::string
  layered_deck()
  {
    return R"(-- A comment / with 'a slash
RUNSPEC
TITLE
  BOX of PERMX 3*1
DIMENS
  2 2 3 / the rest is a comment
OIL
TABDIMS
  2* 50 /
GRID ======
RPTGRID
  PERMX
/
DXV
  1 3 /
DY
  4*2 /
DZ
  4*1 -- the top
  4*2 4*5 /
TOPS
  4*1000 /
PORO
  12*.2 /
EQUALS
  'PERMX' 10 /
  'PERMX' 100 4* 2 2 /
  NTG 1 /
/
BOX
  1 2 1 2 3 3 /
PERMX
  4*1.0D+03 /
ENDBOX
COPY
  PERMX PERMY /
  PERMX PERMZ /
/
MULTIPLY
  PERMZ .01 /
/
PROPS
INCLUDE
  'missing.inc' /
)";
  }
} // namespace tessera::tests
