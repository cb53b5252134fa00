#include <boost/algorithm/string.hpp>

#include "program/readers/meshes/screened_mesh.h"
#include "support/binary_samples.h"
#include "support/samples.h"
#include "support/simulate.h"

namespace tessera::tests
{
  using internal::concatenate;
  using testing::ElementsAre;

  namespace
  {
    /** For each group of cells or boundary faces, the range of x that it spans.
     */
    std::map<std::string, std::pair<double, double>>
    extents_of_groups(const program::MeshFile &file,
                      const unsigned int       dimension)
    {
      const program::ScreenedMesh mesh(file, dimension);
      const auto elements_of = [&](const unsigned int d) -> const auto &
      {
        return d == dimension ? mesh.cells : mesh.boundary_faces;
      };
      const auto groups_of = [&](const unsigned int tag) {
        return tag == 0 ? std::vector<unsigned int>() : mesh.groups.at(tag);
      };
      std::map<std::string, std::pair<double, double>> extents;
      for (const unsigned int d : {dimension, dimension - 1})
        for (std::size_t e = 0; e < elements_of(d).size(); ++e)
          for (const unsigned int group : groups_of(elements_of(d).tags[e]))
            for (const unsigned int node : elements_of(d).corners_of(e))
              {
                const auto   name = file.names.find({d, group});
                const double x    = std::round(1e6 * mesh.nodes[node][0]) / 1e6;
                auto &[low, high] = extents
                                      .try_emplace(name != file.names.end() ?
                                                     name->second :
                                                     std::to_string(group),
                                                   x,
                                                   x)
                                      .first->second;
                low  = std::min(low, x);
                high = std::max(high, x);
              }
      return extents;
    }

    testing::Matcher<std::pair<const std::string, std::pair<double, double>>>
    spans(const std::string &name, const double low, const double high)
    {
      return testing::Pair(name, std::pair(low, high));
    }

    /** Two unit squares or cubes in a row, with a tagged face between them. */
    std::string
    two_box_geometry(const unsigned int dimension, const bool has_simplices)
    {
      const char *const        cell = dimension == 2 ? "Surface" : "Volume",
                        *const face = dimension == 2 ? "Curve" : "Surface";
      std::string              text = "SetFactory(\"OpenCASCADE\");\n";
      for (const int x : {0, 1})
        text += concatenate(dimension == 2 ? "Rectangle(" : "Box(",
                            x + 1,
                            ") = {",
                            x,
                            dimension == 2 ? ", 0, 0, 1, 1};\n" :
                                             ", 0, 0, 1, 1, 1};\n");
      text += concatenate("Coherence;\nPhysical ",
                          cell,
                          "(\"sand\", 1) = {1};\nPhysical ",
                          cell,
                          "(\"clay\", 2) = {2};\n");
      for (const int x : {0, 1})
        text += concatenate("Physical ",
                            face,
                            x == 0 ? "(\"inlet\", 3) = " : "(\"seam\", 4) = ",
                            face,
                            " In BoundingBox{",
                            x - .1,
                            ", -1, -1, ",
                            x + .1,
                            ", 2, 2};\n");
      return text + (has_simplices ?
                       "MeshSize{:} = 1;\n" :
                       "Transfinite Curve{:} = 3; Transfinite Surface{:};\n"
                       "Recombine Surface{:}; Transfinite Volume{:};\n");
    }
  } // namespace


  TEST(MeshFiles, EveryFormatGivesTheSeriesFlux)
  {
    for (const auto &[name, bytes] : two_squares_in_all_formats())
      {
        const bool        has_names = name.find(".vt") == name.npos;
        const std::string inlet     = has_names ? "inlet" : "3";
        const auto        report =
          simulate({"Mesh/Source=file",
                    "Mesh/Files=" + ScratchFolder::shared().write(name, bytes),
                    "Mesh/Refinements=1",
                    "Coefficient/Source=materials",
                    has_names ? "Coefficient/Materials=sand: 1; clay: 3" :
                                "Coefficient/Materials=1: 1; 2: 3",
                    "Problem/Right hand side=0",
                    "Problem/Dirichlet=" + inlet + ": 1; right: 0"});
        EXPECT_NEAR(report["boundary_flux"][inlet], -0.75, 1e-8) << name;
        EXPECT_THAT(report["warnings"], ElementsAre()) << name;
      }
  }


  TEST(MeshFiles, AllThatGmshWritesKeepsItsGroups)
  {
    if (std::system("gmsh -version >/dev/null 2>&1") != 0)
      GTEST_SKIP() << "The command gmsh is not installed";

    const std::string incomplete         = "Mesh.SecondOrderIncomplete = 1; ";
    const std::vector<std::string> steps = {
      "",
      incomplete + "SetOrder 2;",
      "SetOrder 2;",
      incomplete + "SetOrder 3;",
      "SetOrder 5;",
      "Mesh.SaveParametric = 1; PartitionMesh 3;"};
    const ScratchFolder folder;
    for (const unsigned int dimension : {2, 3})
      for (const bool has_simplices : {true, false})
        for (unsigned int step = 0; step < steps.size(); ++step)
          {
            std::string script = two_box_geometry(dimension, has_simplices) +
                                 "Mesh 3;\n" + steps[step];
            std::vector<std::string> names;
            const auto               save = [&](const char  *extension,
                                  const double version,
                                  const bool   is_binary) {
              names.push_back(
                concatenate(version, is_binary ? "-binary" : "", extension));
              script += concatenate("Mesh.MshFileVersion = ",
                                    version,
                                    "; Mesh.Binary = ",
                                    is_binary,
                                    "; Save \"",
                                    names.back(),
                                    "\";\n");
            };
            for (const double version : {1., 2., 2.2, 3., 4., 4.1})
              save(".msh", version, false);
            for (const double version : {2.2, 3., 4.1})
              save(".msh", version, true);
            // The other formats lack the higher orders and the partitions.
            if (step < 2)
              for (const char *extension : {".inp", ".unv", ".vtk"})
                save(extension, 4.1, step == 1);
            ASSERT_EQ(std::system(("gmsh -v 0 - '" +
                                   folder.write("boxes.geo", script) + "'")
                                    .c_str()),
                      0);

            for (const std::string &name : names)
              {
                SCOPED_TRACE(
                  concatenate(name, " in ", dimension, "-D: ", steps[step]));
                const auto file = program::read_mesh_file(folder.path / name);
                const bool has_names = !file.names.empty();
                EXPECT_THAT(extents_of_groups(file, dimension),
                            testing::IsSupersetOf(
                              {spans(has_names ? "sand" : "1", 0, 1),
                               spans(has_names ? "clay" : "2", 1, 2),
                               spans(has_names ? "inlet" : "3", 0, 0)}));
                EXPECT_EQ(file.warnings.size(),
                          boost::contains(steps[step], "SetOrder") ? 1 : 0);
              }
          }
  }


  TEST(MeshFiles, AbaqusInstancesArePlacedAndTheirFacesNumbered)
  {
    const ScratchFolder folder;
    folder.write("nodes.inp",
                 "1,0,0,0\n2,1,0,0\n3,1,2,0\n4,0,2,0\n5,0,0,4\n6,1,0,4\n7,1,2,"
                 "4\n8,0,2,4\n");
    // The instance is moved by 5 along x, and then turned about z or y.
    const auto faces = [&](const std::string &element,
                           const std::string &turn,
                           const int          n_faces) {
      std::string text = concatenate(
        "*Part, name=P\n*Node, input=nodes.inp\n*Element, elset=E, type=",
        element,
        "\n*End Part\n*Assembly\n*Instance, name=I-1, part=P\n5, 0, 0\n",
        turn,
        "\n*End Instance\n*Nset, nset=N, instance=I-1\n1, 2, 3, 4\n");
      for (int face = 1; face <= n_faces; ++face)
        text += concatenate("*Surface, name=S", face, "\nI-1.E, S", face, "\n");
      return extents_of_groups(
        program::read_mesh_file(folder.write("part.inp", text)), 3);
    };
    const std::string brick   = "C3D8\n1, 1, 2, 3, 4, 5, 6, 7, 8",
                      about_z = "0, 0, 0, 0, 0, 1, 90",
                      about_y = "0, 0, 0, 0, 1, 0, 90";
    EXPECT_THAT(faces(brick, "", 6),
                testing::IsSupersetOf({spans("S4", 6, 6), spans("S6", 5, 5)}));
    EXPECT_THAT(faces(brick, about_z, 6),
                testing::IsSupersetOf(
                  {spans("S3", 0, 0), spans("S5", -2, -2)}));
    EXPECT_THAT(faces(brick, about_y, 6),
                testing::IsSupersetOf(
                  {spans("S1", 0, 0), spans("S2", 4, 4), spans("N", 0, 0)}));

    const std::string corner = "C3D4\n1, 1, 2, 4, 5";
    EXPECT_THAT(faces(corner, "", 4), testing::Contains(spans("S4", 5, 5)));
    EXPECT_THAT(faces(corner, about_z, 4),
                testing::Contains(spans("S2", 0, 0)));
    EXPECT_THAT(faces(corner, about_y, 4),
                testing::Contains(spans("S1", 0, 0)));
  }


  TEST(MeshFiles, NodeSetsAndChosenArraysAreGroups)
  {
    const ScratchFolder folder;
    const auto          files = two_squares_in_all_formats();
    EXPECT_THAT(extents_of_groups(
                  program::parse_mesh_file("mesh", files.at("mesh.exo")), 2),
                ElementsAre(spans("clay", 1, 2),
                            spans("inlet", 0, 0),
                            spans("nodeset 3", 2, 2),
                            spans("sand", 0, 1)));

    const std::string path = folder.write("mesh.vtk", files.at("mesh.vtk"));
    EXPECT_THAT(extents_of_groups(program::read_mesh_file(path + ":rank"), 2),
                ElementsAre(spans("7", 0, 2)));
    EXPECT_THAT(error_of([&] { program::read_mesh_file(path + ":zone"); }),
                HasSubstr(
                  "no cell array 'zone'. Choose one of 'rank', 'material'"));
  }


  TEST(MeshFiles, FaultsNameTheirPlace)
  {
    const auto files = two_squares_in_all_formats();
    const std::vector<std::array<std::string, 4>> faults = {
      {"mesh.inp",
       "5, 2, 3, 6, 5",
       "5, 2, 3, 6, 9",
       "line 14: there is no node 9"},
      {"mesh.inp",
       "5, 2, 3, 6, 5",
       "5, 2, 6, 3, 5",
       "element 5: this cell is flat"},
      {"mesh.inp",
       "5, 2, 3, 6, 5",
       "5, 2, 3, 6",
       "line 14: an element of the type 'DC2D4' needs"},
      {"mesh.inp",
       "TYPE=DC2D4",
       "TYPE=U1",
       "line 13: the element type 'U1' is not known"},
      {"mesh.inp",
       "2, 8, 3",
       "2, 1e15, 1",
       "line 16: the sets have more than 100 entries"},
      {"mesh.inp", "SAND, S4", "SILT, S4", "line 19: there is no set 'SILT'"},
      {"mesh.inp",
       "SAND, S4",
       "SAND, S5",
       "line 19: a set has a face that the element 1 lacks"},
      {"mesh.inp", "*Heading", "*NGEN", "line 1: '*NGEN' generates"},
      {"mesh.unv", "8 9 0 0", "8 10 0 0", "line 37: there is no element 10"},
      {"mesh.unv", "9 44", "9 112", "the mesh has prisms"},
      {"mesh.vtk",
       "POINTS 6",
       "POINTS 6000000000",
       "line 7: a number is missing"},
      {"mesh.vtk", "1 2 5 4", "1 2 5 6", "cell 2: there is no point 6"},
      {"mesh.vtk", "3 9 7", "3 9 42", "cell 2: the cell type 42"},
      {"mesh.vtk", "\n3 1 2", "\n3 1.5 2", "cell 1: 'material' is 1.5"},
      {"mesh.vtu", "2 6 10", "2 6 11", "cell 2: its offset is out of order"},
      {"mesh.vtu", "eJx", "eJy", "is damaged or cut short"},
      {"mesh.vtu", "ZLib", "LZ4", "Save it with zlib"},
      {"mesh.vtu", "<Cells>", "<Cells", "line 5: the XML is not valid"},
      {"mesh.exo", "coordy", "coordq", "coordinates are missing"}};
    for (const auto &fault : faults)
      EXPECT_THAT(
        error_of([&] {
          extents_of_groups(
            program::parse_mesh_file(fault[0],
                                     boost::replace_first_copy(
                                       files.at(fault[0]), fault[1], fault[2])),
            2);
        }),
        testing::AllOf(HasSubstr(fault[0]), HasSubstr(fault[3])));

    for (const auto &file : files)
      EXPECT_THAT(error_of([&] {
                    extents_of_groups(
                      program::parse_mesh_file(
                        file.first,
                        file.second.substr(0, file.second.size() / 3)),
                      2);
                  }),
                  HasSubstr(file.first));
    EXPECT_THAT(error_of([] {
                  program::parse_mesh_file("rock", tiff_file({{1, 1, {"a"}}}));
                }),
                HasSubstr("is a TIFF image, and not a mesh"));
  }
} // namespace tessera::tests
