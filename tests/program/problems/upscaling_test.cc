// Effective coefficients: their bounds, tensors and directions.

#include <random>

#include "program/output/effective_text.h"
#include "support/binary_samples.h"
#include "support/samples.h"
#include "support/simulate.h"

namespace tessera::tests
{
  using nlohmann::json;
  using testing::Contains;
  using testing::Not;

  namespace
  {
    json
    upscale(const Settings &settings, const std::string &conditions = "closed")
    {
      json report =
        simulate(Settings{"Problem/Type=upscaling",
                          "Problem/Boundary conditions=" + conditions} +
                 settings);
      EXPECT_EQ(report["converged"], true);
      return report;
    }

    void
    expect_bounds(const json  &direction,
                  const double lower,
                  const double upper,
                  const double tolerance = 1e-6)
    {
      EXPECT_NEAR(direction.at("lower_bound"), lower, tolerance * lower);
      EXPECT_NEAR(direction.at("upper_bound"), upper, tolerance * upper);
    }

    /** A seeded cube of 8^3 voxels, shifted around cyclically. */
    Settings
    shifted_voxels(const unsigned int seed, const unsigned int shift)
    {
      constexpr unsigned int n = 8;
      std::mt19937           random(seed);
      std::vector<double>    values(std::size_t(n) * n * n);
      for (unsigned int i = 0; i < values.size(); ++i)
        values[(i + shift) % n + n * ((i / n + 2 * shift) % n +
                                      n * ((i / n / n + 3 * shift) % n))] =
          random() % 2 == 0 ? 0 : std::pow(10, random() % 4);
      return {"Dimension=3",
              "Subdomains/Count=2, 2, 2",
              "Coefficient/Source=file",
              "Coefficient/File=" +
                ScratchFolder::shared().write(
                  "voxels.npy",
                  numpy_file("<f8", "8, 8, 8", raw_bytes(values)))};
    }

    /** The unit cube in 3^3 hexahedra, whose inner vertices are displaced. */
    Settings
    distorted_hexahedra()
    {
      std::mt19937                     random(5);
      std::uniform_real_distribution<> shift(-0.07, 0.07);
      std::vector<std::string>         nodes, elements;
      for (unsigned int v = 0; v < 64; ++v)
        {
          std::string &node = nodes.emplace_back();
          for (const unsigned int i : {v % 4, v / 4 % 4, v / 16})
            node +=
              internal::concatenate(i / 3. + (i % 3 == 0 ? 0 : shift(random)),
                                    ' ');
          if (std::max({v % 4, v / 4 % 4, v / 16}) == 3)
            continue;
          std::string &element = elements.emplace_back("5 1");
          for (const unsigned int step : {1, 2, 6, 5, 17, 18, 22, 21})
            element += internal::concatenate(' ', v + step);
        }
      return {"Dimension=3",
              "Mesh/Source=file",
              "Mesh/Files=" + ScratchFolder::shared().write(
                                "hexahedra.msh", gmsh(nodes, elements))};
    }
  } // namespace


  TEST(Upscaling, TheBoundsOfACheckerboardEncloseItsExactValue)
  {
    const Settings board = {
      "Coefficient/Expression=(x < 0.5) == (y < 0.5) ? 1 : 1e4",
      "Problem/Directions=x"};
    const json report = upscale(board);
    ASSERT_EQ(report["upscaling"].size(), 1);
    expect_bounds(report["upscaling"][0], 7.693129, 1299.861);
    EXPECT_EQ(report["effective_coefficient"],
              report["upscaling"][0]["upper_bound"]);
    EXPECT_THAT(report["warnings"],
                Contains(HasSubstr("Raise Mesh/Refinements")));

    for (const char *type :
         {"Discretization/Type=mixed", "Discretization/Type=interior penalty"})
      expect_bounds(
        upscale(board + Settings{type})["upscaling"][0], 7.693129, 1299.861);
    EXPECT_TRUE(
      upscale(board +
              Settings{"Problem/Bounds=false"})["upscaling"][0]["lower_bound"]
        .is_null());
  }


  TEST(Upscaling, RefinementNarrowsTheBoundsOnEveryCellShape)
  {
    const Settings board = {
      "Mesh/Cells=4, 4",
      "Coefficient/Expression=(x < 0.5) == (y < 0.5) ? 1 : 9"};
    for (const auto &[mesh, exact] :
         {std::pair(board, 3.),
          {board + Settings{"Mesh/Cell shape=simplex"}, 3.},
          {distorted_hexahedra(), 1.}})
      {
        double lower = 0, upper = 10;
        for (const char *refinements :
             {"Mesh/Refinements=0", "Mesh/Refinements=1", "Mesh/Refinements=2"})
          {
            const json x =
              upscale(mesh + Settings{refinements,
                                      "Problem/Directions=x"})["upscaling"][0];
            EXPECT_GT(x["lower_bound"], lower);
            EXPECT_LT(x["upper_bound"], upper + 1e-9);
            lower = x["lower_bound"];
            upper = x["upper_bound"];
          }
        EXPECT_LT(lower, exact);
        EXPECT_GT(upper, exact - 1e-9);
        EXPECT_LT(upper / lower, 1.15);
      }
  }


  TEST(Upscaling, APeriodicLaminateGivesItsRotatedMeans)
  {
    // The layers follow the diagonals of the triangles, so the result is exact.
    const Settings laminate = {
      "Mesh/Cells=24, 24",
      "Mesh/Cell shape=simplex",
      "Subdomains/Count=3, 2",
      "Coefficient/Expression=sin(2*pi*(x - y)) > 0 ? 1 : 9"};
    const double along = 5, across = 1.8;
    for (const char *type : {"Discretization/Type=mixed",
                             "Discretization/Degree=1",
                             "Discretization/Degree=2"})
      {
        const json report = upscale(laminate + Settings{type}, "periodic");
        for (const unsigned int i : {0, 1})
          {
            expect_bounds(report["upscaling"][i],
                          (along + across) / 2,
                          (along + across) / 2);
            EXPECT_NEAR(
              report["effective_tensor"][i][1 - i], (along - across) / 2, 1e-6)
              << type;
          }
      }

    const json tensor = upscale(laminate + Settings{"Problem/Directions=Y"},
                                "periodic")["effective_tensor"];
    EXPECT_TRUE(tensor[0][0].is_null());
    EXPECT_NEAR(tensor[0][1], (along - across) / 2, 1e-6);
  }


  TEST(Upscaling, APeriodicMediumMayBeShiftedAround)
  {
    for (const unsigned int seed : {1, 2})
      for (const char *type :
           {"Discretization/Type=mixed", "Discretization/Type=conforming"})
        {
          const Settings one_bound = {type, "Problem/Bounds=false"};
          const json     first = upscale(shifted_voxels(seed, 0) + one_bound,
                                     "periodic")["effective_tensor"],
                     second    = upscale(shifted_voxels(seed, 3) + one_bound,
                                      "periodic")["effective_tensor"];
          EXPECT_GT(first[0][0], 0);
          for (unsigned int i = 0; i < 9; ++i)
            EXPECT_NEAR(first[i / 3][i % 3],
                        second[i / 3][i % 3],
                        1e-6 * first[0][0].get<double>())
              << type;
        }
  }


  TEST(Upscaling, LinearConditionsGiveTheMost)
  {
    const Settings medium = shifted_voxels(3, 0);
    const json     linear = upscale(medium, "linear");
    for (const char *conditions : {"closed", "periodic"})
      {
        const json other = upscale(medium, conditions);
        for (unsigned int d = 0; d < 3; ++d)
          {
            EXPECT_LT(other["upscaling"][d]["lower_bound"],
                      other["upscaling"][d]["upper_bound"]);
            for (const char *bound : {"lower_bound", "upper_bound"})
              EXPECT_LT(other["upscaling"][d][bound],
                        linear["upscaling"][d][bound]);
          }
      }

    for (const char *type :
         {"mixed", "conforming", "interior penalty", "composite DG"})
      {
        const json tensor =
          upscale({"Mesh/Cells=6, 5",
                   "Mesh/Size=3, 0.5",
                   "Coefficient/Expression=2; 7",
                   std::string("Discretization/Type=") + type},
                  "linear")["effective_tensor"];
        EXPECT_NEAR(tensor[0][0], 2, 1e-8) << type;
        EXPECT_NEAR(tensor[0][1], 0, 1e-8) << type;
        EXPECT_NEAR(tensor[1][1], 7, 1e-8) << type;
      }
  }


  TEST(Upscaling, ADirectionWithoutAPathGivesZero)
  {
    // A plug of 2 x 2 voxels in a rim of inactive ones.
    std::vector<std::uint8_t> voxels(48);
    for (unsigned int i = 0; i < voxels.size(); ++i)
      voxels[i] = i % 4 % 3 != 0 && i / 4 % 4 % 3 != 0 ? 1 : 0;
    const Settings plug = {
      "Dimension=3",
      "Coefficient/Source=file",
      "Coefficient/File=" +
        ScratchFolder::shared().write(
          "plug.npy", numpy_file("|u1", "3, 4, 4", raw_bytes(voxels)))};
    for (const char *conditions : {"closed", "periodic"})
      {
        const json report = upscale(plug, conditions);
        expect_bounds(report["upscaling"][0], 0, 0);
        expect_bounds(report["upscaling"][1], 0, 0);
        expect_bounds(report["upscaling"][2], 0.25, 0.25);
        EXPECT_EQ(report["shown_direction"], "z");
        EXPECT_EQ(report["effective_coefficient"], 0);
        EXPECT_NEAR(report["porosity"], 0.25, 1e-12);
        EXPECT_NEAR(report["upscaling"][2]["tortuosity_factor"], 1, 1e-8);
        EXPECT_TRUE(report["upscaling"][0]["tortuosity_factor"].is_null());
        EXPECT_THAT(report["warnings"],
                    Contains(HasSubstr("No path of active cells")));
      }
    EXPECT_EQ(
      upscale(plug + Settings{"Problem/Directions=x"})["effective_coefficient"],
      0);
  }


  TEST(Upscaling, ACoefficientMayVanishInOneDirection)
  {
    const Settings layers = {"Dimension=3",
                             "Mesh/Cells=6, 6, 6",
                             "Subdomains/Count=2, 2, 2",
                             "Coefficient/Expression=z < 0.5 ? 1 : 3; 5; 0"};
    const json     report = upscale(layers);
    EXPECT_EQ(report["discretization"], "mixed");
    expect_bounds(report["upscaling"][0], 2, 2);
    expect_bounds(report["upscaling"][1], 5, 5);
    expect_bounds(report["upscaling"][2], 0, 0);

    const json tetrahedra = upscale(
      layers + Settings{"Mesh/Cell shape=simplex", "Problem/Directions=x"});
    EXPECT_NEAR(tetrahedra["effective_coefficient"], 2, 1e-6);
    EXPECT_TRUE(tetrahedra["upscaling"][0]["lower_bound"].is_null());
    EXPECT_THAT(tetrahedra["warnings"],
                Contains(HasSubstr("It was raised to 1e-08")));
    EXPECT_THAT(error_of([&] {
                  upscale(layers + Settings{"Discretization/Type=conforming"});
                }),
                HasSubstr("or set this to 'mixed'"));
  }


  TEST(Upscaling, ASideThatIsNotFlatGivesNoValue)
  {
    const Settings trapezoid = {
      "Mesh/Source=file",
      "Mesh/Refinements=2",
      "Mesh/Files=" +
        ScratchFolder::shared().write("trapezoid.msh",
                                      gmsh({"0 0", "1 0", "1 1.01", "0 1"},
                                           {"3 1 1 2 3 4"}))};
    const json report = upscale(trapezoid);
    EXPECT_NEAR(report["upscaling"][0]["lower_bound"], 1, 0.01);
    for (const char *key :
         {"effective_coefficient", "lower_bound", "upper_bound"})
      EXPECT_TRUE(report["upscaling"][1][key].is_null());
    EXPECT_THAT(report["warnings"],
                Contains(HasSubstr("no two flat sides normal to y")));
    EXPECT_THAT(
      error_of([&] { upscale(trapezoid + Settings{"Problem/Directions=y"}); }),
      HasSubstr("normal to y"));
    EXPECT_THAT(error_of([&] {
                  upscale(trapezoid + Settings{"Problem/Directions=x"},
                          "linear");
                }),
                HasSubstr("normal to y"));
  }


  TEST(Upscaling, AnInaccurateSolveGivesNoLowerBound)
  {
    const Settings wall  = {"Mesh/Cells=20, 20",
                            "Subdomains/Count=4, 4",
                            "Problem/Directions=x",
                            "Coefficient/Expression=x>0.4&&x<0.6 ? 1e-4 : 1",
                            "Discretization/Type=mixed",
                            "Solver/Method=Schwarz"};
    const double   exact = 1 / (0.8 + 0.2e4);
    expect_bounds(upscale(wall)["upscaling"][0], exact, exact);
    for (const char *variant :
         {"Problem/Bounds=false", "Solver/Stopping norm=residual"})
      {
        const json report =
          upscale(wall + Settings{"Solver/Tolerance=1e-1", variant});
        EXPECT_TRUE(report["upscaling"][0]["lower_bound"].is_null()) << variant;
        EXPECT_EQ(report["effective_coefficient_kind"], "estimate");
        EXPECT_THAT(report["warnings"],
                    Contains(HasSubstr("no lower bound along x")));
      }
  }


  TEST(Upscaling, NoiseIsNotReported)
  {
    const json sealed =
      upscale({"Mesh/Cells=6, 7", "Coefficient/Expression=1 + x; 0"}, "linear");
    EXPECT_EQ(sealed["upscaling"][1]["lower_bound"], 0);
    EXPECT_THAT(sealed["warnings"], Not(Contains(HasSubstr("too coarse"))));
    EXPECT_EQ(upscale({"Mesh/Cells=9, 9",
                       "Coefficient/Expression=y > 0.85 ? 0 : 1 + x*y"},
                      "periodic")["effective_tensor"][0][1],
              0);
  }


  TEST(Upscaling, BlocksHaveNoBounds)
  {
    const json report = upscale({"Mesh/Source=checkerboard"});
    EXPECT_EQ(report["discretization"], "composite DG");
    EXPECT_NEAR(report["upscaling"][1]["effective_coefficient"], 1, 1e-7);
    EXPECT_TRUE(report["upscaling"][1]["lower_bound"].is_null());
    EXPECT_TRUE(report["upscaling"][1]["upper_bound"].is_null());
    EXPECT_THAT(report["warnings"], Not(Contains(HasSubstr("bound"))));
  }


  TEST(Upscaling, MistakesAreNamed)
  {
    for (const char *directions : {"Problem/Directions=z",
                                   "Problem/Directions=",
                                   "Problem/Directions=x, left"})
      EXPECT_THAT(error_of([&] { upscale({directions}); }),
                  HasSubstr("a list of x and y"));
    EXPECT_THAT(error_of([&] { upscale(distorted_hexahedra(), "periodic"); }),
                HasSubstr("has no counterpart"));
    EXPECT_THAT(error_of([&] {
                  upscale({"Discretization/Type=interior penalty"}, "periodic");
                }),
                HasSubstr("needs the conforming or the mixed"));
  }


  TEST(EffectiveText, OnlyMeaningfulDigitsAreShown)
  {
    const auto text = [](const json &lower, const json &upper) {
      return program::describe_effective_coefficient(
        {{"effective_coefficient", 12.3456789},
         {"lower_bound", lower},
         {"upper_bound", upper}});
    };
    EXPECT_EQ(text(7.693129, 1299.861), "between 7.69 and 1300");
    EXPECT_EQ(text(84.7669, 100.6172), "between 84.7 and 101");
    EXPECT_EQ(text(1.234567e-15, 1.234789e-15),
              "between 1.2345e-15 and 1.2348e-15");
    EXPECT_EQ(text(99.9999999999, 100.0000000001), "100 (both bounds agree)");
    EXPECT_EQ(text(2, 2), "2 (both bounds agree)");
    EXPECT_EQ(text(0, 0), "0");
    EXPECT_EQ(text(12.3456789, nullptr), "12.34 (a lower bound)");
    EXPECT_EQ(text(nullptr, 12.3412), "12.35 (an upper bound)");
    EXPECT_EQ(text(nullptr, 100.0000000001), "100 (an upper bound)");
    EXPECT_EQ(text(nullptr, nullptr), "12.35 (an estimate)");
  }


  TEST(PublishedBounds, LayersOfSPE10)
  {
    const std::string file = data_file("spe10/SPE10MODEL2_PERM.INC.gz");
    if (file.empty())
      GTEST_SKIP() << "No SPE10 in $TESSERA_DATA.";

    const Settings layer = {"Coefficient/Source=file",
                            "Coefficient/File=" +
                              data_file("spe10/layer_85_PERM.INC"),
                            "Coefficient/Grid=60, 220",
                            "Mesh/Cells=60, 220",
                            "Mesh/Size=1200, 2200",
                            "Problem/Directions=x"};
    expect_bounds(upscale(layer)["upscaling"][0], 84.7669, 100.6172);
    expect_bounds(upscale(layer +
                          Settings{"Mesh/Refinements=2"})["upscaling"][0],
                  90.04077,
                  95.26191);

    const json two_layers = upscale({"Dimension=3",
                                     "Coefficient/Source=file",
                                     "Coefficient/File=" + file,
                                     "Coefficient/Grid=60, 220, 85",
                                     "Coefficient/Layers=84-85",
                                     "Mesh/Cells=60, 220, 2",
                                     "Mesh/Size=1200, 2200, 4",
                                     "Problem/Directions=x, z"})["upscaling"];
    expect_bounds(two_layers[0], 95.11338, 130.8133);
    expect_bounds(two_layers[1], 15.91919, 19.85493);
  }


  TEST(PublishedBounds, TensorGridsOfOPM)
  {
    if (data_file("corner_point").empty())
      GTEST_SKIP() << "No corner-point grids in $TESSERA_DATA.";

    using Triple = std::array<double, 3>;
    for (const auto &[name, lower, upper] :
         {std::tuple("EightCells",
                     Triple{8.96511, 8.80634, 6.52958},
                     Triple{9.449613, 9.198469, 6.803553}),
          {"27cellsIso",
           {10064.2, 12907.6, 203.673},
           {2.31245e6, 4.84362e7, 912069}}})
      {
        const json report =
          simulate({"Mesh/Files=" + data_file(internal::concatenate(
                                      "corner_point/", name, ".grdecl.gz"))},
                   "deck.prm");
        for (unsigned int d = 0; d < 3; ++d)
          expect_bounds(report["upscaling"][d], lower[d], upper[d], 1e-5);
      }
  }
} // namespace tessera::tests
