#include "program/readers/parsed_grid.h"
#include "support/simulate.h"

namespace tessera::tests
{
  using testing::ElementsAre;

  namespace
  {
    /** Numbers in lines of a given length. Every @p period th one is 1e-6. */
    std::string
    walled_table(const unsigned int n,
                 const unsigned int line_length,
                 const unsigned int period)
    {
      std::string text;
      for (unsigned int i = 1; i <= n; ++i)
        text.append(i % period == 0 ? "1e-6" : "1")
          .append(i % line_length == 0 ? "\n" : ",");
      return text;
    }

    nlohmann::json
    flow_through_table(const std::string &text, const Settings &more = {})
    {
      return simulate(
        Settings{"Coefficient/Source=file",
                 "Coefficient/File=" +
                   ScratchFolder::shared().write("table.csv", text),
                 "Problem/Right hand side=0",
                 "Problem/Dirichlet=left: 1; right: 0",
                 "Solver/Method=direct"} +
        more);
    }
  } // namespace


  TEST(TableShapes, RowsAndColumnsAreTheGrid)
  {
    // There are as many values as the default mesh has cells.
    const auto report = flow_through_table(walled_table(4096, 256, 256));
    EXPECT_NEAR(report["effective_coefficient"], 256 / (255 + 1e6), 1e-10);
    EXPECT_EQ(report["unknowns"], 257 * 17);
    EXPECT_THAT(report["warnings"], ElementsAre());

    // The cells are squares, and a finer mesh or a region keeps the grid.
    const std::string table = "2,2,8\n2,2,8\n";
    EXPECT_NEAR(flow_through_table(table)["energy"], 2 / 1.125, 1e-12);
    EXPECT_NEAR(
      flow_through_table(table, {"Mesh/Cells=6, 4"})["effective_coefficient"],
      3 / 1.125,
      1e-12);
    EXPECT_NEAR(flow_through_table(
                  table,
                  {"Coefficient/Region=2-3, 1-2"})["effective_coefficient"],
                3.2,
                1e-12);
  }


  TEST(TableShapes, GivenCountsOutrankTheLines)
  {
    const std::string wrapped = walled_table(120, 6, 20);
    for (const char *counts : {"Coefficient/Grid=20, 6", "Mesh/Cells=20, 6"})
      {
        const auto report = flow_through_table(wrapped, {counts});
        EXPECT_NEAR(report["energy"], 20 / (19 + 1e6), 1e-12) << counts;
        EXPECT_EQ(report["unknowns"], 21 * 7) << counts;
      }
    EXPECT_EQ(flow_through_table(wrapped,
                                 {"Coefficient/Grid=20, 6",
                                  "Mesh/Cells=40, 6"})["unknowns"],
              41 * 7);
    EXPECT_EQ(flow_through_table(walled_table(4096, 8, 64))["unknowns"],
              65 * 65);
    EXPECT_THAT(flow_through_table(walled_table(100, 20, 20),
                                   {"Mesh/Cells=10, 10"})["warnings"][0],
                HasSubstr(
                  "5 rows of 20 values, but Mesh/Cells starts with 10"));
  }


  TEST(TableShapes, DoubtfulRowsAreRefused)
  {
    const FaultTable faults = {
      {"NA,2\n3,4", "line 1: 'NA' is not a finite number"},
      {"#N/A,2\n3,4\n5,6.5", "line 1: '#N/A' is not a finite number"},
      {"title\nO.5,2\n3,4\n5,6.5", "line 2: 'O.5' is not a finite number"},
      {"1,2,3\n4,5\n", "line 2: this row has 2 values, and those above it 3"},
      {"0,1,2\n5,5,5\n", "line 1: the first row or column seems to number"},
      {"id,a,b\n1,5,5\n2,5,5\n3,5,5",
       "line 2: the first row or column seems to number"},
      {"x,y,k\n.5,.5,1\n1.5,.5,2", "line 2: the columns are coordinates"},
      {"1,5\n2,5\n3,5", "the commas may mark decimals"},
      {"1 2\n3 4\n\n5 6\n7 8", "stand in 2 blocks"},
      {walled_table(600, 6, 6), "may be a wrapped list"}};
    program::GridRequest request = {std::nullopt,
                                    program::GridCounts{{64, 64, 1}}};
    request.is_plane             = true;
    for (const auto &fault : faults)
      EXPECT_THAT(error_of([&] {
                    program::parse_grid_data("table", fault.first, request);
                  }),
                  HasSubstr(fault.second));

    // With a given grid, the count of the values tells a title from a row.
    EXPECT_THAT(parsed("Layer 85\n1 2\n3 4", {{{2, 2, 1}}}).values[0],
                ElementsAre(1, 2, 3, 4));
    EXPECT_THAT(error_of([] {
                  parsed("five 2\n3 4", {{{2, 2, 1}}});
                }),
                HasSubstr("line 1: 'five' is not"));
  }
} // namespace tessera::tests
