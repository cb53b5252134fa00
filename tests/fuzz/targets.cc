#include "targets.h"

#include <fstream>

#include "base/errors.h"
#include "program/input/parameter_file.h"
#include "program/readers/grids/grid_data.h"
#include "program/readers/meshes/screened_mesh.h"
#include "support/binary_samples.h"
#include "support/samples.h"

namespace tessera::tests
{
  using namespace internal;
  using namespace program;
  using namespace std::string_literals;

  namespace
  {
    /** Any name gives the file itself, or a short one: the disk is never read.
     */
    Includes::Reader
    mock_files(const std::string &bytes, const std::string &short_file)
    {
      return [=](const std::string &path) {
        return path.find("self") != std::string::npos ?
                 decode_text(path, bytes) :
                 short_file;
      };
    }

    void
    parse_grid_as(const std::string &bytes, GridRequest request)
    {
      request.check = [](const GridCounts &counts) {
        if (n_cells_of(counts) > 1e4)
          reject("too large");
      };
      request.read_included = mock_files(bytes, "PERMX\n4*1 /\n");
      const GridData data   = parse_grid_data("grid", bytes, request);
      for (const auto &array : data.values)
        AssertThrow(array.empty() || array.size() == data.size(),
                    dealii::ExcInternalError());
    }

    void
    parse_grid(const std::string &bytes)
    {
      parse_grid_as(bytes, {std::nullopt, GridCounts{{2, 2, 1}}});
    }

    /** A table may have its own shape, and the first column is cropped off. */
    void
    parse_cropped_plane(const std::string &bytes)
    {
      GridRequest request;
      request.is_plane = true;
      request.region   = [](GridCounts counts) {
        const unsigned int first = counts[0] > 1 && counts[0] < 100 ? 1 : 0;
        counts[0] -= first;
        return GridRegion{{{first, 0, 0}}, counts};
      };
      parse_grid_as(bytes, request);
    }

    void
    parse_raw(const std::string &bytes)
    {
      parse_grid_as(bytes, {GridCounts{{2, 2, 2}}});
    }

    void
    parse_mesh(const std::string &bytes)
    {
      const MeshFile file = parse_mesh_file(
        "mesh", bytes, "", mock_files(bytes, "*NODE\n99, 0, 0\n"));
      const bool is_solid =
        std::any_of(file.elements.begin(),
                    file.elements.end(),
                    [](const auto &element) { return element.dimension == 3; });
      AssertThrow(ScreenedMesh(file, is_solid ? 3 : 2).cells.size() > 0,
                  dealii::ExcInternalError());
    }

    std::vector<std::string>
    mesh_seeds()
    {
      std::vector<std::string> seeds = {
        "*Part, name=P\n*Node\n1,0,0,0\n2,1,0,0\n3,0,1,0\n4,0,0,1\n*Include, "
        "input=more.inp\n"
        "*Element, type=C3D4, elset=E\n1,1,2,3,4\n*End Part\n*Instance, "
        "name=I, part=P\n1,0,0\n"
        "0,0,0,0,0,1,90\n*End Instance\n*Nset, nset=N, "
        "instance=I\n1,2,3\n*Surface, name=S\nI.E, S2\n",
        "$NOD\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$ENDNOD\n$ELM\n1\n1 2 5 1 3 1 2 "
        "3\n$ENDELM\n"};
      for (const auto &[name, bytes] : two_squares_in_all_formats())
        seeds.push_back(bytes);
      return seeds;
    }

    void
    parse_parameters(const std::string &bytes)
    {
      Includes includes(mock_files(bytes, "# nothing\n"));
      program::parse_parameter_file(
        "parameters", decode_text("parameters", bytes), includes);
    }
  } // namespace


  const std::map<std::string, FuzzTarget> &
  fuzz_targets()
  {
    static const std::map<std::string, FuzzTarget> targets = {
      {"deck",
       {parse_grid,
        {layered_deck(),
         "SPECGRID\n2 2 1 1 F /\nINCLUDE\n a/b.inc /\nACTNUM\n1 0 2* "
         "/\nMINVALUE\nPERMX 2 /\n/"}}},
      {"array",
       {parse_grid,
        {"1 2*.5\n1d3",
         "kx;ky\r\n1;2\r\n3;4\r\n5;6\r\n7;8",
         "\xff\xfe"
         "4\0*\0"
         "1\0"s,
         numpy_file("<f8", "2, 2", raw_bytes<double>({1, 2, 3, 4}), true),
         numpy_file(">i2", "4,", "\0\1\0\2\0\3\0\4"s),
         png_file(
           2, 8, 3, {"\0\1"s, "\1\0"s}, {{"PLTE", "abcdef"}, {"tRNS", "\0"s}}),
         png_file(1, 16, 6, {"abcdefgh"})}}},
      {"image",
       {parse_cropped_plane,
        {"title\n1,2,3\n4,5,6.5\n",
         tiff_file({{2, 2, {"ab", "cd"}, {{278, {1}}}, "ImageJ=1\nimages=2\n"},
                    {2, 2, {"efgh"}}}),
         tiff_file({{3,
                     1,
                     {"\xa0"},
                     {{258, {1}}, {262, {3}}, {320, {0, 9, 0, 9, 0, 7}}}}},
                   true,
                   true),
         tiff_file({{2,
                     2,
                     {deflated(std::string(1024, 'a'))},
                     {{259, {8}},
                      {262, {2}},
                      {277, {4}},
                      {322, {16}},
                      {323, {16}},
                      {338, {2}}}}}),
         zip_file({{"k.npy", numpy_file("|b1", "2, 2", "\1\0\0\1"s)}}),
         zip_file({{"kx.npy", numpy_file("|u1", "1, 2", "ab")},
                   {"ky.npy", numpy_file("|u1", "1, 2", "cd")}},
                  false,
                  true)}}},
      {"raw",
       {parse_raw,
        {"\0\1\1\0\2\2\0\1"s, raw_bytes<float>({1, 1, 3, 4, 0, 6, 7, .1F})}}},
      {"mesh", {parse_mesh, mesh_seeds()}},
      {"gmsh",
       {parse_mesh,
        {gmsh_41_square(),
         gmsh({"0 0", "1 0", "1 1", "0 1", "2 0"},
              {"1 4 1 4", "3 1 1 2 3 4", "2 2 2 3 5"}),
         gmsh({"0 0 0", "1 0 0", "0 1 0", "0 0 1"},
              {"2 3 1 2 3", "4 1 1 2 3 4"})}}},
      {"parameters",
       {parse_parameters,
        {"A title\nset Dimension = 3 # why\nsubsection Solver\n include "
         "other.prm\n subsection BDDC\n"
         "  set Constraints = edges, \\\n faces\n end\nend\n"}}}};
    return targets;
  }
} // namespace tessera::tests


// libFuzzer's entry points. tests/fuzz/run names the target in the environment.

extern "C" int
LLVMFuzzerInitialize(int * /*argc*/, char *** /*argv*/)
{
  unsigned int n = 0;
  for (const auto &seed :
       tessera::tests::fuzz_targets().at(std::getenv("TARGET")).seeds)
    std::ofstream("corpus/seed-" + std::to_string(n++)) << seed;
  return 0;
}

extern "C" int
LLVMFuzzerTestOneInput(const char *data, const std::size_t size)
{
  static const auto &target =
    tessera::tests::fuzz_targets().at(std::getenv("TARGET"));
  try
    {
      target.parse({data, size});
    }
  catch (const tessera::ExcInvalidInput &)
    {}
  return 0;
}
