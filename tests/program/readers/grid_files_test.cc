#include <zlib.h>

#include "program/model/grid_field.h"
#include "program/readers/parsed_grid.h"
#include "support/binary_samples.h"
#include "support/samples.h"
#include "support/support.h"

namespace tessera::tests
{
  using namespace internal;
  using namespace program;
  using namespace std::string_literals;
  using testing::AllOf;
  using testing::ElementsAre;

  TEST(GridFiles, EverySpellingGivesTheSameValues)
  {
    for (
      const std::string &bytes :
      {"0.5 0.5 0 1000"s,
       ".5\r5e-1\r\r0.\r1.0D+03\r\x1a"s,
       "\xef\xbb\xbf# title\r\n2*0.5\t0\t+1e3\r\n"s,
       "Field data of r\xe9servoir 7, in mD\n\n0.5, 0.5\n,\n\"0\",1000,\n"s,
       "2D permeability field\n.5 .5 0 1e3"s,
       "PERMX [mD]\n.5\n.5\n0\n1e3"s,
       "Copy of 3D case\nTITLE\n\nPERMX\n.25 .25 0 500 /\nRPTISOL\nMULTIPLY\nPERMX 2 /\n/"s,
       "sep=;\n0.5;0.5;0;1000"s,
       "-- r\xe9servoir\nNOECHO\npermx -- mD\n2*.5 0 1000/ the end\nECHO"s,
       "Our rock\nPERMX\n2*.5 0 1000 /"s,
       "\xff\xfe"
       "2\0*\0.\0"
       "5\0 \0"
       "0\0 \0"
       "1\0e\0"
       "3\0"s,
       numpy_file("<f8", "4,", raw_bytes<double>({0.5, 0.5, 0, 1000})),
       numpy_file("<f4", "2, 2", raw_bytes<float>({0.5, 0, 0.5, 1000}), true)})
      {
        const GridData data = parsed(bytes);
        EXPECT_THAT(data.values[0], ElementsAre(0.5, 0.5, 0, 1000)) << bytes;
        EXPECT_TRUE(data.is_isotropic());
        EXPECT_THAT(data.warnings, ElementsAre());
      }
  }


  TEST(GridFiles, ThreeArraysAreADiagonalTensor)
  {
    const std::string numbers = "\1\1\1\1\2\2\2\2\6\7\10\11";
    for (const std::string &bytes :
         {"4*1 4*2 6 7 8 9"s,
          "PERMZ 6 7 8 9 /\nPERMX 4*1 /\nPERMY 4*2 /"s,
          "# K_z (mD),kx,PERMY\nmD,mD,mD\n6,1,2\n7,1,2\n8,1,2\n9,1,2"s,
          numpy_file("|u1", "3, 4", numbers),
          numpy_file("|i1", "3, 1, 1, 4", numbers)})
      EXPECT_THAT(parsed(bytes, {{{4, 1, 1}}}).values,
                  ElementsAre(ElementsAre(1, 1, 1, 1),
                              ElementsAre(2, 2, 2, 2),
                              ElementsAre(6, 7, 8, 9)));
  }


  TEST(GridFiles, GzipIsReadAndItsDamageNoticed)
  {
    const ScratchFolder folder;
    const std::string   path = folder.path / "rock.gz";
    gzFile              file = gzopen(path.c_str(), "wb");
    gzputs(file, "1 2 3\n");
    gzclose(file);
    EXPECT_EQ(read_bytes(path), "1 2 3\n");
    std::filesystem::resize_file(path, std::filesystem::file_size(path) - 6);
    EXPECT_THAT(error_of([&] { read_bytes(path); }), HasSubstr("cut short"));
  }


  TEST(GridFiles, FaultsOfTablesNameTheLineAndTheCause)
  {
    expect_faults({{"", "ends after 0 values"},
                   {"1 2 3\n4 5 6",
                    "line 2: the file ends after 6 values in 2 rows of 3, but "
                    "the grid needs 4"},
                   {"1\r2\r-3", "line 3: value number 3 is -3"},
                   {"nan 2 3 4", "'nan' is not a finite number"},
                   {"1 1e999 3", "'1e999' is not a finite number"},
                   {"1,5 2,5 3,5 4,5", "write decimals with a point"},
                   {"1,5\n2,5\n3,5\n4,5", "write decimals with a point"},
                   {"1,5;2,5;3,5;4,5", "Write decimals with a point"},
                   {"1,,3,4,5", "a value is missing"},
                   {"x,y,k\n0,0,1\n1,0,1\n2,0,1\n3,0,1", "may be columns"},
                   {"4*", "'4*' is not"},
                   {"1e18*1", "more than the 12 values"},
                   {"1\0 2\0"s, "not a text file"},
                   {"PK\3\4", "zip archive"}});
    EXPECT_THAT(parsed("1 2 3\n4 5 6", {{{2, 3, 1}}}).warnings,
                ElementsAre(HasSubstr("transposed")));
  }


  TEST(GridFiles, NumPyShapesAndFaults)
  {
    const GridData picture = parsed(numpy_file(">u2", "2, 1", "\1\0\0\2"s));
    EXPECT_THAT(picture.counts, ElementsAre(1, 1, 2));
    EXPECT_THAT(picture.values[0], ElementsAre(256, 2));
    const GridData cube =
      parsed(numpy_file("|u1", "2, 1, 3", "\1\4\2\5\3\6", true));
    EXPECT_THAT(cube.counts, ElementsAre(3, 1, 2));
    EXPECT_THAT(cube.values[0], ElementsAre(1, 2, 3, 4, 5, 6));

    expect_faults(
      {{numpy_file("<i4", "1, 2", raw_bytes<int>({1, -7})),
        "cell (2, 1, 1) has the value -7"},
       {numpy_file("<f8", "1, 1", raw_bytes<double>({std::nan("")})),
        "cell (1, 1, 1) has the value nan"},
       {numpy_file("|O", "1,", ""), "holds the type '|O'"},
       {numpy_file("<f8", "1000000, 1000000", "abc"), "has 3 bytes of data"},
       {numpy_file("|u1", "3,", "abc"), "has 3 values, but the grid needs 4"}});
    EXPECT_THAT(error_of([] {
                  parsed(numpy_file("|u1", "2, 3", "abcdef"), {{{2, 3, 1}}});
                }),
                HasSubstr("has 3, 1, 2 cells along x, y and z, but "
                          "Coefficient/Grid says 2, 3, 1"));
  }


  TEST(GridFiles, ImagesKeepTheirSamples)
  {
    const GridData grey = parsed(
      png_file(2, 8, 0, {"\1\2", "\3\xff"}, {{"gAMA", "\0\1\x86\xa0"s}}));
    EXPECT_THAT(grey.counts, ElementsAre(2, 1, 2));
    EXPECT_THAT(grey.values[0], ElementsAre(1, 2, 3, 255));
    EXPECT_EQ(grey.white, 255);
    EXPECT_THAT(parsed(png_file(3, 1, 0, {"\xa0"})).values[0],
                ElementsAre(1, 0, 1));
    EXPECT_THAT(parsed(png_file(1, 16, 0, {"\1\2"})).values[0],
                ElementsAre(258));
    EXPECT_THAT(parsed(png_file(2, 8, 2, {"\xff\0\0\0\1\2"s})).values[0],
                ElementsAre(0xff0000, 0x102));

    const GridData indexed = parsed(
      png_file(2, 4, 3, {"\x10"}, {{"PLTE", "abcdef"}, {"tRNS", "\0"s}}));
    EXPECT_THAT(indexed.values[0], ElementsAre(1, 0));
    EXPECT_THAT(indexed.is_inactive, ElementsAre(false, true));
    expect_faults({{png_file(2, 8, 0, {"ab"}).substr(0, 45),
                    "damaged PNG image: it is cut short"},
                   {png_file(1000000, 1, 0, std::vector<std::string>(1000000)),
                    "GB to read"}});
  }


  TEST(GridFiles, FirstLayerIsOnTop)
  {
    using dealii::Point;
    const dealii::BoundingBox<2> square({Point<2>(0, 0), Point<2>(1, 1)});
    const dealii::BoundingBox<3> cube({Point<3>(0, 0, 0), Point<3>(1, 1, 1)});
    const std::string            text =
      "1 2 3 4 5 6  11 12 13 14 15 16  21 22 23 24 25 26";
    const GridData rock = parsed(text, {{{2, 1, 3}}});
    EXPECT_EQ(GridField<3>(rock, {0, 3}).value(cube, {0.9, 0.5, 0.9}),
              Point<3>(2, 12, 22));
    EXPECT_EQ(GridField<3>(rock, {1, 2}).value(cube, {0.1, 0.5, 0.1}),
              Point<3>(5, 15, 25));
    // A vertical section takes kx and kz, and a single layer kx and ky.
    EXPECT_EQ(GridField<2>(rock, {0, 3}).value(square, {0.1, 0.1}),
              Point<2>(5, 25));
    EXPECT_EQ(GridField<2>(parsed(text, {{{1, 3, 2}}}), {1, 1})
                .value(square, {0.5, 0.1}),
              Point<2>(4, 14));
    // The bottom layer of the deck takes five eighths.
    EXPECT_EQ(GridField<3>(parsed(layered_deck()), {0, 3})
                .value(cube, {0.5, 0.5, 0.6})[0],
              1000);
    EXPECT_EQ(GridField<3>(parsed("4*1 4*1 1 0 1 1"), {0, 1})
                .value(cube, {0.3, 0.5, 0.5}),
              Point<3>(1, 1, 0));
  }


  TEST(GridFiles, AFieldMayTurnAnisotropicInAnyCell)
  {
    using dealii::Point;
    const dealii::BoundingBox<3> box({Point<3>(0, 0, 0), Point<3>(4, 1, 1)});
    const GridField<3> field(parsed("1 2 3 4  1 2 3 4  1 2 7 4", {{{4, 1, 1}}}),
                             {0, 1});
    for (const double x : {1, 2, 3, 4})
      EXPECT_EQ(field.value(box, {x - 0.5, 0.5, 0.5}),
                Point<3>(x, x, x == 3 ? 7 : x));
  }
} // namespace tessera::tests
