#include "program/readers/parsed_grid.h"
#include "support/binary_samples.h"
#include "support/samples.h"
#include "support/simulate.h"

namespace tessera::tests
{
  using namespace program;
  using namespace std::string_literals;
  using internal::concatenate;
  using testing::ElementsAre;
  using testing::ElementsAreArray;

  namespace
  {
    enum TiffTag : unsigned int
    {
      subfile_tag       = 254,
      bits_tag          = 258,
      compression_tag   = 259,
      photometric_tag   = 262,
      channels_tag      = 277,
      strip_rows_tag    = 278,
      planar_tag        = 284,
      palette_tag       = 320,
      tile_width_tag    = 322,
      tile_height_tag   = 323,
      extra_samples_tag = 338,
      sample_format_tag = 339
    };

    GridRequest
    request_for_region(const GridCounts &first, const GridCounts &counts)
    {
      GridRequest request;
      request.region = [=](const GridCounts &) {
        return GridRegion{first, counts};
      };
      return request;
    }
  } // namespace


  TEST(ImageFiles, EveryStackHasItsPagesAsLayers)
  {
    const std::string top = "\1\2\3\4\5\6", bottom = "\7\10\11\12\13\14";
    const std::string array     = numpy_file("|u1", "2, 2, 3", top + bottom);
    const TiffPage    thumbnail = {1, 1, {"a"}, {{subfile_tag, {1}}}};
    const TiffPage    strips    = {3,
                                   2,
                                   {deflated("\7\10\11"), deflated("\12\13\14")},
                                   {{strip_rows_tag, {1}}, {compression_tag, {8}}}};
    for (const std::string &bytes :
         {tiff_file({{3, 2, {top}}, thumbnail, strips}),
          tiff_file({{3, 2, {top}}, strips}, true, true),
          tiff_file(
            {{3, 2, {top + bottom}, {}, "ImageJ=1.54\nimages=2\nslices=2\n"}}),
          tiff_file({{3,
                      2,
                      {top + bottom},
                      {},
                      R"({"truncated": true, "shape": [2, 2, 3]})"}}),
          zip_file({{"im.npy", array}}),
          zip_file({{"size.npy", numpy_file("|u1", "3,", "abc")},
                    {"im.npy", array}},
                   false,
                   true)})
      {
        const GridData data = parsed(bytes);
        EXPECT_THAT(data.counts, ElementsAre(3, 2, 2));
        EXPECT_THAT(data.values[0], ElementsAreArray(top + bottom));
        EXPECT_EQ(data.is_image, bytes[0] != 'P');

        const GridData corner = parse_grid_data(
          "rock", bytes, request_for_region({{1, 1, 0}}, {{2, 1, 2}}));
        EXPECT_THAT(corner.values[0], ElementsAre(5, 6, 11, 12));
        EXPECT_EQ(corner.name_of(3), "cell (3, 2, 2)");
      }
  }


  TEST(ImageFiles, TiffSamplesAreKept)
  {
    const auto page = [](const TiffPage &only,
                         const bool      is_big_endian = false) {
      return parsed(tiff_file({only}, is_big_endian));
    };
    const GridData mask =
      page({3, 2, {"\xa0\x40"}, {{bits_tag, {1}}, {photometric_tag, {0}}}});
    EXPECT_THAT(mask.counts, ElementsAre(3, 1, 2));
    EXPECT_THAT(mask.values[0], ElementsAre(1, 0, 1, 0, 1, 0));
    EXPECT_EQ(mask.black, 1);
    EXPECT_EQ(mask.white, 0);
    EXPECT_THAT(page({2, 1, {"\x12\x34\x56"}, {{bits_tag, {12}}}}).values[0],
                ElementsAre(0x123, 0x456));
    EXPECT_THAT(page({1, 1, {"\1\2"}, {{bits_tag, {16}}}}).values[0],
                ElementsAre(0x201));
    EXPECT_THAT(page({1, 1, {"\1\2\3\4"}, {{bits_tag, {32}}}}, true).values[0],
                ElementsAre(0x1020304));

    const GridData field = page(
      {1, 1, {"\x3e\x80\0\0"s}, {{bits_tag, {32}}, {sample_format_tag, {3}}}},
      true);
    EXPECT_THAT(field.values[0], ElementsAre(0.25));
    EXPECT_FALSE(field.is_image);

    EXPECT_THAT(page({2,
                      1,
                      {"\x80"},
                      {{bits_tag, {1}},
                       {photometric_tag, {3}},
                       {palette_tag, {0, 65535, 0, 0, 0, 0}}}})
                  .values[0],
                ElementsAre(1, 0));
    EXPECT_THAT(
      page({2,
            1,
            {"\1\4", "\2\5", "\3\6"},
            {{photometric_tag, {2}}, {channels_tag, {3}}, {planar_tag, {2}}}})
        .values[0],
      ElementsAre(0x010203, 0x040506));
    const GridData grey = page({2,
                                1,
                                {"\7\7\7\xff\1\2\3\0"s},
                                {{photometric_tag, {2}},
                                 {channels_tag, {4}},
                                 {extra_samples_tag, {2}}}});
    EXPECT_EQ(grey.values[0][0], 7);
    EXPECT_THAT(grey.is_inactive, ElementsAre(false, true));

    const std::string tiles =
      tiff_file({{17,
                  17,
                  {std::string(256, 1),
                   std::string(256, 2),
                   std::string(256, 3),
                   std::string(256, 4)},
                  {{tile_width_tag, {16}}, {tile_height_tag, {16}}}}});
    EXPECT_THAT(parse_grid_data(
                  "rock", tiles, request_for_region({{15, 0, 15}}, {{2, 1, 2}}))
                  .values[0],
                ElementsAre(1, 2, 3, 4));
  }


  TEST(ImageFiles, FaultsOfStacksAndArchives)
  {
    const TiffPage    page      = {2, 1, {"ab"}};
    const std::string stack     = tiff_file({page, page}),
                      array     = numpy_file("|u1", "1, 2", "ab");
    std::string damaged         = zip_file({{"k.npy", array}}, false);
    damaged[damaged.find("ab")] = 'c';
    expect_faults(
      {{stack.substr(0, stack.size() - 30), "damaged or cut short at page 2"},
       {tiff_file({page, {2, 1, {"junk"}, {{compression_tag, {8}}}}}),
        "at page 2"},
       {tiff_file({page, {1, 1, {"a"}}}),
        "has 1 x 1 pixels on page 2, but 2 x 1"},
       {tiff_file({page, {2, 1, {"abcd"}, {{bits_tag, {16}}}}}),
        "another type of pixels"},
       {tiff_file({{2, 1, {"ab"}, {}, "ImageJ=1\nimages=900\n"}}),
        "should have 900 pages"},
       {tiff_file({{2, 1, {"ab"}, {}, "ImageJ=1\nslices=2\nframes=2\n"},
                   page,
                   page,
                   page}),
        "2 x 2 channels, slices or times"},
       {tiff_file(
          {{2, 1, {"ab"}, {}, "{\"shape\": [2, 2, 1, 2]}"}, page, page, page}),
        "2 x 2 channels, slices or times"},
       {tiff_file({{1000000, 1000000, {"a"}, {{compression_tag, {8}}}}}),
        "GB to read"},
       {damaged, "damaged or cut short"},
       {zip_file({{"a.npy", array}, {"b.npy", array}}),
        "has the arrays 'a', 'b'. Choose one"},
       {zip_file(
          {{"kx.npy", array}, {"ky.npy", numpy_file("|u1", "2, 1", "ab")}}),
        "has another shape"}});
  }


  TEST(ImageFiles, ArraysOfAnArchiveAreChosenByName)
  {
    const ScratchFolder folder;
    const std::string   path = folder.write(
      "rock.npz",
      zip_file({{"kz.npy", numpy_file("|u1", "1, 1", "\3")},
                  {"kx.npy", numpy_file("|u1", "1, 1", "\2")},
                  {"pores.npy", numpy_file("|b1", "1, 2", "\1\0"s)}}));
    EXPECT_THAT(read_grid_data(path, {}).values,
                ElementsAre(ElementsAre(2), ElementsAre(), ElementsAre(3)));
    EXPECT_THAT(read_grid_data(path + ":pores", {}).values[0],
                ElementsAre(1, 0));
  }


  TEST(ImageFiles, SlicesAreOrderedByNumber)
  {
    const ScratchFolder folder;
    const auto          fault = [&](const std::string &pattern) {
      return error_of([&] { read_grid_data(folder.path / pattern, {}); });
    };
    folder.write("notes.txt", "1");
    folder.write("scan2_9.png", png_file(2, 8, 0, {"\1\2"}));
    folder.write("scan2_10.png", png_file(2, 1, 0, {"\x80"}));
    folder.write("scan2_11.png",
                 png_file(2, 8, 3, {"\1\0"s}, {{"PLTE", "\5\5\5\6\6\6"}}));
    for (const char *pattern : {"", "scan2_*.png"})
      {
        const GridData data = read_grid_data(folder.path / pattern, {});
        EXPECT_THAT(data.counts, ElementsAre(2, 1, 3));
        EXPECT_THAT(data.values[0], ElementsAre(1, 2, 255, 0, 6, 5));
        EXPECT_TRUE(data.is_image);
      }

    folder.write("scan2_13.png", png_file(1, 8, 0, {"a"}));
    EXPECT_THAT(fault(""),
                testing::ContainsRegex(
                  "missing between .*_11.png' and .*_13.png"));
    folder.write("scan2_12.png", png_file(2, 16, 0, {"abcd"}));
    EXPECT_THAT(fault(""), HasSubstr("_13.png' has 1 x 1 pixels, but"));
    EXPECT_THAT(fault("scan2_1[0-2]*"), HasSubstr("different types of pixels"));
    EXPECT_THAT(fault("*"), HasSubstr("not slices of one numbered series"));
    EXPECT_THAT(fault("*.tif"), HasSubstr("No file fits"));

    folder.write("00.tif", tiff_file({{1, 1, {"\4"}}}));
    folder.write("01.tif", tiff_file({{1, 1, {"\5"}}}));
    EXPECT_THAT(read_grid_data(folder.path / "*.tif", {}).values[0],
                ElementsAre(4, 5));
  }


  TEST(ImageFiles, RawVoxelsAreInferredOrRefused)
  {
    const GridCounts grid = {{2, 2, 1}};
    for (const std::string &bytes : {"\1\2\3\1"s,
                                     "\0\1\0\2\0\3\0\1"s,
                                     raw_bytes<std::uint16_t>({1, 2, 3, 1}),
                                     raw_bytes<int>({1, 2, 3, 1}),
                                     raw_bytes<float>({1, 2, 3, 1}),
                                     raw_bytes<double>({1, 2, 3, 1}),
                                     "1 2 3 1\n"s})
      EXPECT_THAT(parsed(bytes, grid).values[0], ElementsAre(1, 2, 3, 1));
    EXPECT_THAT(parsed("UU\xaa\xaa", grid).values[0],
                ElementsAre(85, 85, 170, 170));

    // These are bytes or floats for a grid that is two or eight times as large.
    for (const std::string &bytes : {"\1\1\2\2\0\0\1\1"s,
                                     std::string(32, '\1'),
                                     raw_bytes(std::vector<float>(8, 1))})
      EXPECT_THAT(error_of([&] { parsed(bytes, grid); }),
                  HasSubstr("do not show their type"));
    EXPECT_THAT(error_of([&] { parsed(std::string(27, '\0'), grid); }),
                HasSubstr("A cube of 3, 3, 3 with 8 bits would"));

    const ScratchFolder folder;
    const std::string   path = folder.write("scan.raw", "\1\1\2\2\0\0\1\0"s);
    EXPECT_THAT(read_grid_data(path + ":uint16be", {grid}).values[0],
                ElementsAre(257, 514, 0, 256));
    EXPECT_THAT(error_of([&] { read_grid_data(path + ":float32", {grid}); }),
                HasSubstr("does not hold float32"));
  }


  TEST(ImageFiles, ACornerOfAHugeScanIsSolved)
  {
    // A sparse file of 8 GB, which could be neither held nor meshed.
    const ScratchFolder folder;
    const std::string   path = folder.write("scan.raw", "\0\1\1\2"s);
    std::filesystem::resize_file(path, 2000ULL * 2000 * 2000);
    const Settings scan = {"Dimension=3",
                           "Coefficient/Source=file",
                           "Coefficient/File=" + path,
                           "Coefficient/Grid=2000, 2000, 2000",
                           "Coefficient/Materials=0: 0; 1: 1; 2: 4",
                           "Problem/Right hand side=0",
                           "Problem/Dirichlet=left: 1; right: 0"};
    EXPECT_NEAR(simulate(
                  scan +
                  Settings{"Coefficient/Region=3-4, 1, 1-2",
                           "Coefficient/Layers=1"})["effective_coefficient"],
                1.6,
                1e-9);
    EXPECT_THAT(error_of([&] { simulate(scan); }),
                HasSubstr("Coefficient/Region crops"));
    EXPECT_THAT(
      error_of([&] {
        simulate(scan + Settings{"Coefficient/Region=1-2, 1-2001, 1"});
      }),
      HasSubstr(
        "Along y, give a range first-last from 1 up to the file's 2000"));
  }


  TEST(ImageFiles, PublicScansAreReadAsTheyAre)
  {
    const std::string berea     = data_file("images/berea_100_to_300.npz"),
                      electrode = data_file("images/electrode.tiff");
    if (berea.empty() || electrode.empty())
      GTEST_SKIP() << "Set TESSERA_DATA to a folder with images/";
    const GridData rock = read_grid_data(berea, {});
    EXPECT_THAT(rock.counts, ElementsAre(200, 200, 200));
    EXPECT_NEAR(
      std::accumulate(rock.values[0].begin(), rock.values[0].end(), 0.) /
        rock.size(),
      0.199,
      5e-4);

    const GridData corner =
      read_grid_data(electrode,
                     request_for_region({{200, 200, 200}}, {{56, 56, 56}}));
    EXPECT_THAT(corner.file_counts, ElementsAre(256, 256, 256));
    EXPECT_THAT(std::set<double>(corner.values[0].begin(),
                                 corner.values[0].end()),
                ElementsAre(0, 85, 170));
  }


  TEST(ImageFiles, UnreadableFilesAreNamed)
  {
    expect_faults(
      {{"\xff\xd8\xff\xe0", "a JPEG image"},
       {"BM1234\0\0\0\0"s,
        "a BMP image. Convert it with ImageMagick: convert rock.inc"},
       {"\x89HDF\r\n\x1a\n", "an HDF5 file"},
       {"CDF\1\0\0\0\0"s, "a netCDF file"},
       {std::string(128, '\0') + "DICM", "a DICOM image"},
       {zip_file({{"xl/workbook.xml", ""}}), "a spreadsheet"},
       {zip_file({{"1.png", ""}}), "Unpack it"},
       {"MATLAB 5.0 MAT-file", "scipy.io.loadmat"},
       {"solid a\n facet normal 0 0 1", "an STL surface"},
       {"ISO-10303-21;", "a STEP geometry"},
       {"h = 1;\nPoint(1) = {0, 0, 0, h};", "a Gmsh geometry"},
       {"\0\0\0\20FILEHEAD\0\0\0dINTE\0\0\0\20"s, "EGRID"},
       {"BZh91AY&SY", "bzip2"},
       {"\xfd\x37zXZ", "xz -dk"},
       {"\x28\xb5\x2f\xfd", "zstd"},
       {gmsh_41_square(), "a Gmsh mesh, and not values on a grid"}});
  }
} // namespace tessera::tests
