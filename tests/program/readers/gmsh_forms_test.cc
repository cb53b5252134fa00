#include <boost/algorithm/string/replace.hpp>

#include "support/samples.h"
#include "support/simulate.h"

namespace tessera::tests
{
  using nlohmann::json;

  namespace
  {
    /** A pressure drop along x. */
    json
    solve_on(const std::string &mesh, const Settings &more = {})
    {
      return simulate(Settings{"Mesh/Source=file",
                               "Mesh/Refinements=2",
                               "Mesh/Files=" + ScratchFolder::shared().write(
                                                 "mesh.msh", mesh),
                               "Problem/Right hand side=0",
                               "Problem/Dirichlet=left: 1; right: 0"} +
                      more);
    }

    const std::vector<std::string> two_squares =
      {"0 0", "1 0", "2 0", "0 1", "1 1", "2 1", "9 9"};
    const std::vector<std::string> cube_corners =
      {"0 0 0", "1 0 0", "1 1 0", "0 1 0", "0 0 1", "1 0 1", "1 1 1", "0 1 1"};
  } // namespace


  TEST(GmshForms, AnyShapeAndOrientationGivesTheSeriesMean)
  {
    const Settings values = {"Coefficient/Source=materials",
                             "Coefficient/Materials=0: 1; 4: 3"};
    // An unused node, and a tagged line inside.
    for (const std::vector<std::string> &elements :
         {std::vector<std::string>{"3 0 1 2 5 4", "3 4 2 5 6 3", "1 7 2 5"},
          {"2 0 1 2 5", "2 0 1 4 5", "2 4 2 6 3", "2 4 2 6 5"},
          {"3 0 1 4 5 2", "2 4 2 6 3", "2 4 2 6 5", "1 0 1 2"}})
      for (const char *type : {"Discretization/Type=conforming",
                               "Discretization/Type=interior penalty"})
        {
          const json report =
            solve_on(gmsh(two_squares, elements), values + Settings{type});
          EXPECT_NEAR(report["effective_coefficient"], 1.5, 1e-9);
          EXPECT_EQ(report["warnings"].size(),
                    elements[0][0] != elements[1][0] ? 1 : 0);
        }
    for (const char *hexahedron :
         {"5 1 1 2 3 4 5 6 7 8", "5 1 5 6 7 8 1 2 3 4"})
      EXPECT_NEAR(
        solve_on(gmsh(cube_corners, {hexahedron, "3 2 1 4 8 5", "1 3 1 2"}),
                 {"Dimension=3",
                  "Problem/Dirichlet=2: 1; right: 0"})["boundary_flux"]["2"],
        -1,
        1e-9);
  }


  TEST(GmshForms, GroupsMayOverlap)
  {
    const auto flux = [](const std::string &data, const std::string &name) {
      return solve_on(gmsh_41_square(),
                      {"Problem/Dirichlet=" + data})["boundary_flux"][name];
    };
    EXPECT_NEAR(flux("In Let: 1; right: 0", "in let"), -1, 1e-9);
    EXPECT_NEAR(flux("6: 1 - x", "6"), 0, 1e-9);
    EXPECT_NEAR(solve_on(gmsh_41_square(),
                         {"Problem/Dirichlet=walls: 2*x"})["energy"],
                4,
                1e-9);
    EXPECT_THAT(error_of([&] { flux("inlet: 1", ""); }),
                HasSubstr("Did you mean 'in let'?"));

    const std::string twice =
      gmsh(two_squares,
           {"3 1 1 2 5 4", "3 2 2 3 6 5", "3 9 1 2 5 4", "3 9 2 3 6 5"},
           {"2 9 \"whole\""});
    EXPECT_NEAR(
      solve_on(twice,
               {"Coefficient/Source=materials",
                "Coefficient/Materials=whole: 5"})["effective_coefficient"],
      5,
      1e-9);
  }


  TEST(GmshForms, ACrackIsPointedOut)
  {
    const std::string mesh =
      gmsh({"0 0", "1 0", "2 0", "0 1", "1 1", "2 1", "1 0", "1 2"},
           {"2 1 1 2 5",
            "2 1 1 5 4",
            "2 1 4 5 8",
            "2 1 5 6 8",
            "2 1 7 6 5",
            "2 1 7 3 6"});
    EXPECT_THAT(solve_on(mesh)["warnings"][0],
                HasSubstr("1 pair(s) of faces that coincide"));
  }


  TEST(GmshForms, NodesMayHaveAnyNumbers)
  {
    const std::string mesh = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n"
                             "4 0 0 0\n2 1 0 0\n70 1 1 0\n1 0 1 0\n$EndNodes\n"
                             "$Elements\n1\n1 3 2 1 1 4 2 70 1\n$EndElements\n";
    EXPECT_NEAR(solve_on(mesh)["effective_coefficient"], 1, 1e-9);
    EXPECT_THAT(error_of([&] {
                  solve_on(boost::replace_first_copy(mesh, "70 1 1", "2 1 1"));
                }),
                HasSubstr("node 2 is listed twice"));
  }


  TEST(GmshForms, ATwistedFaceIsRefused)
  {
    // The corners of a tetrahedron form one saddle across z and another across
    // x.
    const std::string mesh =
      gmsh({"1 1 1",
            "-1 1 -1",
            "-1 -1 1",
            "1 -1 -1",
            "1 1 11",
            "-1 1 9",
            "-1 -1 11",
            "1 -1 9",
            "11 1 1",
            "9 1 -1",
            "9 -1 1",
            "11 -1 -1"},
           {"5 1 1 2 3 4 5 6 7 8", "5 1 1 2 4 3 9 10 12 11"});
    EXPECT_THAT(error_of([&] { solve_on(mesh, {"Dimension=3"}); }),
                HasSubstr("twisted"));
  }


  TEST(GmshForms, AFoldIsRefused)
  {
    // The centre of a fan of four triangles is moved out of the square.
    const auto fan = [](const std::string &centre) {
      return gmsh({"0 0", "1 0", "1 1", "0 1", centre},
                  {"2 1 1 2 5", "2 1 2 3 5", "2 1 3 4 5", "2 1 4 1 5"});
    };
    EXPECT_NEAR(solve_on(fan("0.9 0.5"))["effective_coefficient"], 1, 1e-9);
    EXPECT_THAT(error_of([&] { solve_on(fan("1.1 0.5")); }),
                HasSubstr("line 18: the mesh is folded: this cell overlaps its "
                          "neighbour (line 17)"));

    std::vector<std::string> nodes = cube_corners;
    nodes.insert(nodes.end(), {"0 0 .5", "1 0 .5", "1 1 .5", "0 1 .5"});
    for (const std::vector<std::string> &cells :
         {std::vector<std::string>{"4 1 1 2 4 5", "4 1 1 2 4 11"},
          {"5 1 1 2 3 4 5 6 7 8", "5 1 1 2 3 4 9 10 11 12"}})
      EXPECT_THAT(error_of(
                    [&] { solve_on(gmsh(nodes, cells), {"Dimension=3"}); }),
                  HasSubstr("the mesh is folded"));
  }


  TEST(GmshForms, OthersAreRefusedByName)
  {
    const std::string good    = gmsh(two_squares, {"3 1 1 2 5 4"});
    const auto        changed = [&](const char *from, const std::string &to) {
      return boost::replace_first_copy(good, from, to);
    };
    const std::vector<std::pair<std::string, std::string>> faults = {
      {"solid cube\n", "is not a mesh of Gmsh"},
      {changed("2.2 0 8", "5 0 8"), "line 2: the format 5 is not known"},
      {changed("2.2 0 8\n", std::string("4.1 1 8\n\1\0\0\0", 12)), "byte "},
      {good + "$PartitionedEntities\n",
       "the file ends where the number of partitions"},
      {changed("$Nodes\n7", "$Nodes\n4000000000"),
       "line 16: '$EndNodes' stands where the number of a node"},
      {"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Elements\n1 1 1 1\n"
       "2 1 2 900000000000000\n$EndElements\n",
       "line 7: '$EndElements' stands where the number of an element"},
      {changed("1 1 0", "1 1,5 0"),
       "line 13: a coordinate is missing: '1,5' has a comma"},
      {changed("1 1 0", "1 1 1"), "does not lie in an x-y plane"},
      {changed("1 3 2", "1 140 2"),
       "line 19: the mesh has elements of type 140"},
      {gmsh(two_squares, {"6 1 1 2 3 4 5 6"}), "has prisms"},
      {gmsh(two_squares, {"2 1 1 2 8"}), "line 19: there is no node 8"},
      {gmsh(two_squares, {"2 1 1 2 3"}), "line 19: this cell is flat"},
      {gmsh(two_squares, {"3 1 1 2 4 5"}), "not convex"},
      {gmsh(two_squares, {"2 1 2 5 1", "2 1 2 5 3", "2 1 2 5 4"}),
       "three share a face"},
      {gmsh(two_squares, {"1 1 1 2"}), "put the cells in one too"},
      {gmsh(cube_corners, {"4 1 1 2 4 5"}), "Set Dimension = 3"}};
    for (const auto &fault : faults)
      EXPECT_THAT(error_of([&] { solve_on(fault.first); }),
                  testing::AllOf(HasSubstr("mesh.msh"),
                                 HasSubstr(fault.second)));
  }
} // namespace tessera::tests
