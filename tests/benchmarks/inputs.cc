#include "inputs.h"

#include "base/errors.h"
#include "program/output/output_folder.h"
#include "program/readers/grids/grid_data.h"
#include "worker.h"

namespace tessera::benchmark
{
  namespace
  {
    using Path = std::filesystem::path;

    const Path spe10_file = "spe10/SPE10MODEL2_PERM.INC.gz",
               berea_file = "images/berea_100_to_300.npz";

    void
    run_tool(const std::vector<std::string> &words, const Path &output)
    {
      if (run_program(words, output) != 0)
        internal::reject(words[0], " has failed. See ", output, ".");
    }

    /** Writes the corner of 128^3 voxels as plain numbers. */
    void
    cut_berea(const Path &archive, const Path &result)
    {
      const Path unpacked = result.string() + ".npy";
      run_tool({"unzip", "-p", archive}, unpacked);
      const program::GridData image =
        program::parse_grid_data(unpacked, program::read_bytes(unpacked), {});
      program::write_file(result, [&](std::ostream &stream) {
        constexpr std::size_t side = 128;
        for (std::size_t z = 0; z < side; ++z)
          for (std::size_t y = 0; y < side; ++y)
            for (std::size_t x = 0; x < side; ++x)
              stream << image.values[0][x + image.counts[0] *
                                              (y + image.counts[1] * z)]
                     << '\n';
      });
    }

    void
    run_gmsh(const std::string &shape, const Path &result)
    {
      const Path partial = result.string() + ".partial.msh";
      run_tool({"gmsh",
                "-3",
                Path(TESSERA_BENCHMARK_SOURCES) / (shape + ".geo"),
                "-o",
                partial},
               result.string() + ".log");
      std::filesystem::rename(partial, result);
    }
  } // namespace


  void
  check_data(const Case &problem, const Path &data)
  {
    if (const Path file =
          data / (problem.input == Input::spe10 ? spe10_file : berea_file);
        (problem.input == Input::spe10 || problem.input == Input::berea) &&
        !exists(file))
      internal::reject("The case ",
                       problem.name,
                       " needs ",
                       file,
                       ". Name the data folder with --data.");
  }


  std::vector<std::string>
  prepare_input(const Input input, const Path &data, const Path &cache)
  {
    if (input == Input::none)
      return {};
    if (input == Input::spe10)
      return {"Coefficient/Source=file",
              "Coefficient/File=" + (data / spe10_file).string()};

    create_directories(cache);
    if (input == Input::berea)
      {
        const Path corner = cache / "berea.txt";
        if (!exists(corner))
          cut_berea(data / berea_file, corner);
        return {"Coefficient/Source=file",
                "Coefficient/File=" + corner.string()};
      }

    const std::string shape = input == Input::triangles ? "square" : "cube";
    const Path        mesh  = cache / (shape + ".msh");
    if (!exists(mesh))
      run_gmsh(shape, mesh);
    return {"Mesh/Source=file", "Mesh/Files=" + mesh.string()};
  }
} // namespace tessera::benchmark
