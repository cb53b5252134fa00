#include <tessera/model/internal/grid_field.h>
#include <tessera/model/internal/permeability_file.h>
#include <tessera/model/internal/random_fields.h>
#include <tessera/model/internal/spherical_field.h>

#include <zlib.h>

#include "support/support.h"

namespace tessera::tests
{
  using namespace dealii;
  using namespace internal;
  using namespace std::string_literals;
  using testing::ElementsAre;

  namespace
  {
    PermeabilityArrays
    read(const std::string &bytes)
    {
      return read_permeability(ScratchFolder().write("rock.inc", bytes), 3);
    }

    const BoundingBox<2> square({Point<2>(0, 0), Point<2>(1, 1)});
    const BoundingBox<3> cube({Point<3>(0, 0, 0), Point<3>(1, 1, 1)});
  } // namespace


  TEST(PermeabilityFile, EverySpellingGivesTheSameValues)
  {
    for (const std::string &bytes :
         {"0.5 0.5 1000"s,
          ".5\r5e-1\r1.0D+03\r"s,
          "\xef\xbb\xbf# title\r\n2*0.5\t+1e3\r\n"s,
          "-- r\xe9servoir\nNOECHO\npermx -- mD\n2*.5 1000/ the end\nECHO"s,
          "\xff\xfe"
          "2\0*\0.\0"
          "5\0 \0"
          "1\0e\0"
          "3\0"s})
      {
        const auto arrays = read(bytes);
        EXPECT_THAT(arrays.values[0], ElementsAre(0.5, 0.5, 1000)) << bytes;
        EXPECT_TRUE(arrays.is_isotropic());
      }
  }


  TEST(PermeabilityFile, ThreeArraysAreADiagonalTensor)
  {
    for (const char *bytes :
         {"3*1 3*2 7 8 9", "PERMZ 7 8 9 /\nPERMX 3*1 /\nPERMY 3*2 /"})
      EXPECT_THAT(read(bytes).values,
                  ElementsAre(ElementsAre(1, 1, 1),
                              ElementsAre(2, 2, 2),
                              ElementsAre(7, 8, 9)));
  }


  TEST(PermeabilityFile, GzipIsReadAndItsDamageNoticed)
  {
    const ScratchFolder folder;
    const std::string   path = folder.path / "rock.gz";
    gzFile              file = gzopen(path.c_str(), "wb");
    gzputs(file, "1 2 3\n");
    gzclose(file);
    EXPECT_THAT(read_permeability(path, 3).values[0], ElementsAre(1, 2, 3));
    std::filesystem::resize_file(path, std::filesystem::file_size(path) - 6);
    EXPECT_THAT(error_of([&] { read_permeability(path, 3); }),
                HasSubstr("cut short"));
  }


  TEST(PermeabilityFile, FaultsNameTheLineAndTheCause)
  {
    const std::vector<std::pair<std::string, std::string>> faults = {
      {"", "ends after 0 values"},
      {"1 2\n3 4",
       "line 2: the file ends after 4 values, but the grid needs 3"},
      {"1\r2\r-3", "line 3: value number 3 is -3"},
      {"1 0 3", "must be positive"},
      {"1 nan 3", "'nan' is not a finite number"},
      {"1 1e999 3", "'1e999' is not a finite number"},
      {"1,5 2,5 3,5", "write decimals with a point"},
      {"3*", "'3*' is not"},
      {"1e18*1", "more than the 9 values"},
      {"PERMX\n1 2 /", "line 2: PERMX has 2 values"},
      {"PERMX 1 2 3", "not ended by '/'"},
      {"PERMX 3*1 /\nPERMX 3*1 /", "given twice"},
      {"PERMY 3*1 /", "no PERMX"},
      {"PERMX 3*1 /\nMULTIPLY\nPERMX 2 /", "line 2: 'MULTIPLY'"},
      {"1\0 2\0"s, "not a text file"}};
    for (const auto &fault : faults)
      EXPECT_THAT(error_of([&] { read(fault.first); }),
                  testing::AllOf(HasSubstr("rock.inc"),
                                 HasSubstr(fault.second)));
  }


  TEST(PermeabilityFile, FirstLayerIsOnTop)
  {
    const ScratchFolder folder;
    const std::string   path =
      folder.write("rock", "1 2 3 4 5 6  11 12 13 14 15 16  21 22 23 24 25 26");
    EXPECT_EQ(GridField<3>(path, {{{2, 1, 3}}, 0, 3}, cube)({0.9, 0.5, 0.9}),
              Point<3>(2, 12, 22));
    EXPECT_EQ(GridField<3>(path, {{{2, 1, 3}}, 1, 2}, cube)({0.1, 0.5, 0.1}),
              Point<3>(5, 15, 25));
    // A vertical section takes kx and kz, and a single layer kx and ky.
    EXPECT_EQ(GridField<2>(path, {{{2, 1, 3}}, 0, 3}, square)({0.1, 0.1}),
              Point<2>(5, 25));
    EXPECT_EQ(GridField<2>(path, {{{1, 3, 2}}, 1, 1}, square)({0.5, 0.1}),
              Point<2>(4, 14));
  }


  TEST(RandomFields, LogNormalHasItsMomentsAndCorrelation)
  {
    constexpr double deviation = 3, length = 0.01;
    constexpr int    n     = 20000;
    const auto       field = log_normal_field<3>(deviation, length, 5);
    double           mean = 0, variance = 0, covariance = 0;
    for (int i = 0; i < n; ++i)
      {
        const Point<3> point(i * 0.0731, -i * 0.0317, i * 0.0113);
        const double   g = std::log(field(point, 0)[0]);
        mean += g / n;
        variance += g * g / n;
        covariance +=
          g * std::log(field(point + Point<3>(0.6, 0, 0.8) * length, 0)[0]) / n;
      }
    EXPECT_NEAR(mean, 0, 0.1);
    EXPECT_NEAR(std::sqrt(variance), deviation, 0.1);
    EXPECT_NEAR(covariance / variance, std::exp(-1), 0.03);
  }


  TEST(RandomFields, BinaryHasItsFractionAndSeedsAreIndependent)
  {
    const Lattice<2> boxes = {square, {{200, 200}}};
    const auto       first = binary_field(boxes, 0.3, 1e6, 1),
               second      = binary_field(boxes, 0.3, 1e6, 2);
    double in_first = 0, in_both = 0;
    for (unsigned int box = 0; box < boxes.size(); ++box)
      {
        const Point<2> centre = boxes.point(boxes.index(box), 0.5);
        in_first += first(centre, 0)[0] == 1e6 ? 1 : 0;
        in_both += first(centre, 0)[0] * second(centre, 0)[0] == 1e12 ? 1 : 0;
      }
    EXPECT_NEAR(in_first / boxes.size(), 0.3, 0.01);
    EXPECT_NEAR(in_both / boxes.size(), 0.09, 0.01);
  }


  TEST(RandomFields, AChannelCrossesTheDomain)
  {
    const auto       field = channel_field(square, 1, 0.02, 7, 3);
    const Lattice<2> boxes = {square, {{20, 1000}}};
    for (unsigned int i = 0; i < 20; ++i)
      {
        unsigned int n_inside = 0;
        for (unsigned int j = 0; j < 1000; ++j)
          n_inside += field(boxes.point({{i, j}}, 0.5), 0)[0] == 7 ? 1 : 0;
        EXPECT_THAT(n_inside, testing::AllOf(testing::Ge(19), testing::Le(36)));
      }
  }

  TEST(RandomFields, SphericalCovarianceIsAsStated)
  {
    const internal::Lattice<2> boxes = {
      dealii::BoundingBox<2>({{0, 0}, {2, 1}}), {{400, 400}}};
    const auto field      = internal::spherical_field(boxes, 2, 0.04, 7);
    const auto covariance = [&](const unsigned int dx, const unsigned int dy) {
      double sum = 0;
      for (unsigned int i = 0; i < 380; ++i)
        for (unsigned int j = 0; j < 380; ++j)
          sum += std::log(field(boxes.point({{i, j}}, 0.5), 0)[0]) *
                 std::log(field(boxes.point({{i + dx, j + dy}}, 0.5), 0)[0]);
      return sum / (380 * 380);
    };
    EXPECT_NEAR(covariance(0, 0), 4, 0.2);
    EXPECT_NEAR(covariance(4, 0), 4 * 0.3125, 0.15);
    EXPECT_NEAR(covariance(0, 8), 4 * 0.3125, 0.15);
    EXPECT_NEAR(covariance(8, 0), 0, 0.15);

    const dealii::Point<2> point(0.3, 0.6);
    EXPECT_EQ(internal::spherical_field(boxes, 2, 0.04, 7)(point, 0),
              field(point, 0));
    EXPECT_NE(internal::spherical_field(boxes, 2, 0.04, 8)(point, 0),
              field(point, 0));
  }
} // namespace tessera::tests
