#include "targets.h"

#include <fstream>

#include "base/errors.h"
#include "program/input/parameter_file.h"
#include "program/readers/gmsh_file.h"
#include "program/readers/grid_data.h"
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
    parse_grid(const std::string &bytes)
    {
      const auto keep_small = [](const GridCounts &counts) {
        if (1. * counts[0] * counts[1] * counts[2] > 1e4)
          reject("too large");
      };
      const GridData data =
        parse_grid_data("grid",
                        bytes,
                        {std::nullopt,
                         GridCounts{{2, 2, 1}},
                         keep_small,
                         mock_files(bytes, "PERMX\n4*1 /\n")});
      for (const auto &array : data.values)
        AssertThrow(array.empty() || array.size() == data.size(),
                    dealii::ExcInternalError());
    }

    void
    parse_mesh(const std::string &bytes)
    {
      const GmshFile file("mesh", decode_text("mesh", bytes));
      const bool     is_solid =
        !file.elements.empty() && file.elements.back().dimension == 3;
      AssertThrow(!ScreenedGmsh(file, is_solid ? 3 : 2).cells.empty(),
                  dealii::ExcInternalError());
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
