#include <fstream>
#include <iterator>

#include "support/binary_samples.h"
#include "support/samples.h"
#include "support/simulate.h"

namespace tessera::tests
{
  using namespace std::string_literals;
  using nlohmann::json;

  namespace
  {
    const Settings flow_along_x = {"Problem/Right hand side=0",
                                   "Problem/Dirichlet=left: 1; right: 0"};

    Settings
    from_file(const std::string &bytes)
    {
      return {"Coefficient/Source=file",
              "Coefficient/File=" +
                ScratchFolder::shared().write("rock", bytes)};
    }

    Settings
    from_deck(const std::string &path)
    {
      return {
        "Mesh/Source=deck", "Coefficient/Source=deck", "Mesh/Files=" + path};
    }

    /** The report of the default method, which must agree with the direct one.
     */
    json
    solve_both_ways(const Settings &settings, const std::string &file = "")
    {
      json       report = simulate(settings, file);
      const json direct =
        simulate(settings + Settings{"Solver/Method=direct"}, file);
      EXPECT_EQ(report["converged"], true);
      EXPECT_LE(report["iterations"], 30);
      for (const char *key : {"energy", "solution_integral"})
        EXPECT_NEAR(
          report[key].get<double>() / direct[key].get<double>(), 1, 1e-6)
          << key;
      return report;
    }
  } // namespace


  TEST(RockData, UnevenLayersGiveTheirMeans)
  {
    const Settings deck =
      from_deck(ScratchFolder::shared().write("deck", layered_deck())) +
      Settings{"Dimension=3", "Problem/Type=upscaling", "Mesh/Refinements=2"};
    for (const Settings &variant :
         {Settings{"Subdomains/Count=2, 2, 3"},
          Settings{"Mesh/Cell shape=simplex"},
          Settings{"Discretization/Type=interior penalty"}})
      {
        const json directions = simulate(deck + variant)["upscaling"];
        ASSERT_EQ(directions.size(), 3);
        for (const unsigned int d : {0, 1})
          EXPECT_NEAR(directions[d]["effective_coefficient"],
                      (10 + 2 * 100 + 5 * 1000) / 8.,
                      1e-7);
        EXPECT_NEAR(directions[2]["effective_coefficient"],
                    8 / (1 / 0.1 + 2 / 1. + 5 / 10.),
                    1e-10);
      }
    EXPECT_NEAR(simulate(from_file(layered_deck()) + Settings{"Dimension=3"} +
                         flow_along_x)["effective_coefficient"],
                5210 / 8.,
                1e-7);
    EXPECT_NEAR(
      simulate(
        deck +
        Settings{
          "Dimension=2",
          "Coefficient/Layers=2"})["upscaling"][1]["effective_coefficient"],
      100,
      1e-8);
    EXPECT_THAT(error_of([&] { simulate(deck + flow_along_x); }),
                HasSubstr("Upscaling sets its own data"));
  }


  TEST(RockData, InactiveCellsAndPocketsLeaveTheDomain)
  {
    // A channel, with a pocket beside it that touches a dead end in a corner.
    const Settings medium =
      from_file("2 2 2 2 2\n0 0 0 0 0\n5 0 0 0 0\n0 5 5 0 0\n0 0 0 0 0") +
      flow_along_x +
      Settings{
        "Mesh/Cells=5, 5", "Mesh/Refinements=2", "Subdomains/Count=3, 3"};
    for (const char *variant : {"Discretization/Degree=2",
                                "Mesh/Cell shape=simplex",
                                "Discretization/Type=interior penalty",
                                "Discretization/Type=composite DG",
                                "Solver/Method=FETI",
                                "Solver/Method=Schwarz"})
      {
        const json   report = simulate(medium + Settings{variant});
        const double pieces = variant[0] == 'M' ? 32 : 16;
        EXPECT_EQ(report["inactive_cells"], 17 * pieces);
        EXPECT_EQ(report["isolated_cells"], 2 * pieces);
        EXPECT_EQ(report["cells"], 6 * pieces);
        EXPECT_THAT(report["warnings"][0], HasSubstr("in 1 pocket(s)"));
        EXPECT_NEAR(report["effective_coefficient"], 2 / 5., 1e-8) << variant;
      }

    // The walls stay closed under 'all', so the solution is x on the channel
    // and 0 on the dead end.
    EXPECT_NEAR(simulate(medium +
                         Settings{"Problem/Dirichlet=all: x"})["energy"],
                2 / 5.,
                1e-8);
    EXPECT_THAT(error_of([&] {
                  simulate(medium + Settings{"Problem/Dirichlet=top: 0"});
                }),
                HasSubstr("no cell is left"));
    EXPECT_EQ(simulate(medium +
                       Settings{"Mesh/Patches=tap: x < 0.01 && y > 0.4",
                                "Problem/Dirichlet=tap: 1"})["cells"],
              16);
  }


  TEST(RockData, ADiagonalWallIsTight)
  {
    for (const char *dimension : {"Dimension=2", "Dimension=3"})
      {
        const json report = simulate(
          {dimension,
           dimension[10] == '2' ? "Mesh/Cells=8, 8" : "Mesh/Cells=8, 8, 3",
           "Coefficient/Expression=abs(x - y) > 0.01",
           "Problem/Right hand side=0",
           "Problem/Dirichlet=left: 1; right: 0",
           "Subdomains/Count=3"});
        EXPECT_NEAR(report["energy"], 0, 1e-12);
        EXPECT_EQ(report["effective_coefficient"], 0);
        EXPECT_THAT(report["warnings"][0],
                    HasSubstr("No path of active cells"));
        EXPECT_NEAR(report["solution_integral"], 28 / 64., 1e-7);
      }
  }


  TEST(RockData, PorousMediaAgreeWithTheDirectSolver)
  {
    const std::string holes =
      "Coefficient/Expression=sin(12345*x*x + 54321*y*y + ";
    EXPECT_GT(solve_both_ways({"Mesh/Cells=128, 128",
                               holes + "x*y) > -0.5"})["isolated_cells"],
              0);
    EXPECT_GT(solve_both_ways({"Dimension=3",
                               "Mesh/Cells=20, 20, 20",
                               holes + "9876*z*z) > 0"})["isolated_cells"],
              0);
  }


  TEST(RockData, ImagesShapeTheMesh)
  {
    const Settings image =
      from_file(png_file(4, 8, 0, {"\0\0\0\0"s, "\xff\xff\xff\xff"}));
    for (const char *table : {"Coefficient/Materials=0: 1; 255: 100",
                              "Coefficient/Grey scale=1, 100"})
      {
        const json report =
          simulate(image + Settings{table, "Problem/Type=upscaling"});
        EXPECT_EQ(report["cells"], 8);
        EXPECT_NEAR(
          report["upscaling"][0]["effective_coefficient"], 50.5, 1e-10);
        EXPECT_NEAR(
          report["upscaling"][1]["effective_coefficient"], 2 / 1.01, 1e-10);
      }
    // Only the upper row is left, and the pixels are squares.
    EXPECT_NEAR(simulate(
                  image +
                  Settings{"Coefficient/Materials=0: 1; 0xff: 0",
                           "Problem/Right hand side=0",
                           "Problem/Dirichlet=top: y"})["solution_integral"],
                8,
                1e-10);
    EXPECT_THAT(error_of([&] { simulate(image); }),
                HasSubstr("has the values 0, 255. Give each"));
    EXPECT_THAT(error_of([&] {
                  simulate(image + Settings{"Coefficient/Materials=0: 1"});
                }),
                HasSubstr("The facies 255 has no value"));
  }


  class PublicSamples : public testing::Test
  {
  protected:
    void
    SetUp() override
    {
      for (const char *folder : {"spe9", "spe10", "spe11", "meshes"})
        if (data_file(folder).empty())
          GTEST_SKIP() << "Set TESSERA_DATA to a folder with " << folder;
    }
  };

  TEST_F(PublicSamples, Model1AsDeckAndAsPlainFile)
  {
    const json deck = solve_both_ways(
      from_deck(data_file("spe10/SPE10_MODEL1.DATA")) + flow_along_x);
    const json plain = solve_both_ways(
      flow_along_x +
      Settings{"Mesh/Size=2500, 50",
               "Mesh/Cells=100, 20",
               "Coefficient/Source=file",
               "Coefficient/Grid=100, 1, 20",
               "Coefficient/File=" + data_file("spe10/perm_case1.dat")});
    EXPECT_NEAR(deck["energy"], 2.63536042422, 1e-9);
    for (const char *key : {"energy", "solution_integral", "coefficient_range"})
      EXPECT_EQ(deck[key], plain[key]) << key;
  }

  TEST_F(PublicSamples, SPE9KeepsItsMultiply)
  {
    const Settings deck  = from_deck(data_file("spe9/SPE9.DATA"));
    const json     solid = solve_both_ways(deck + Settings{"Dimension=3"});
    EXPECT_THAT(solid["warnings"],
                testing::ElementsAre(HasSubstr("TOPS is ignored")));

    double least = 1e300;
    for (unsigned int layer = 1; layer <= 15; ++layer)
      least = std::min<double>(
        least,
        simulate(deck +
                 Settings{"Coefficient/Layers=" +
                          std::to_string(layer)})["coefficient_range"][0]);
    EXPECT_DOUBLE_EQ(solid["coefficient_range"][0], least / 100);
  }

  TEST_F(PublicSamples, SPE11BFacies)
  {
    const std::string file = data_file("spe11/spe11b_facies.txt");
    const json        report =
      solve_both_ways({"Coefficient/File=" + file}, "spe11b.prm");
    std::ifstream facies(file);
    EXPECT_EQ(report["inactive_cells"],
              std::count(std::istream_iterator<int>(facies), {}, 7));
  }

  TEST_F(PublicSamples, GmshMeshes)
  {
    const Settings mesh = {"Mesh/Source=file", "Coefficient/Source=materials"};
    EXPECT_GT(
      solve_both_ways(
        mesh + flow_along_x +
        Settings{
          "Mesh/Files=" + data_file("meshes/matrix-inclusion.msh"),
          "Mesh/Refinements=3",
          "Coefficient/Materials=matrix: 1; inclusions: 1e6"})["subdomains"],
      1);
    EXPECT_GT(solve_both_ways(
                mesh +
                Settings{"Mesh/Files=" +
                           data_file("meshes/mesh-3d-box-innersphere.msh"),
                         "Dimension=3",
                         "Mesh/Refinements=2",
                         "Coefficient/Materials=1: 1e6; 2: 1"})["subdomains"],
              1);
  }
} // namespace tessera::tests
