#include "support/simulate.h"

namespace tessera::tests
{
  namespace
  {
    /** Runs a small case, checks that all solvers agree, and returns their
     * names. */
    std::vector<std::string>
    agreeing_solvers(const std::string &name, const std::string &options)
    {
      const ScratchFolder folder;
      const Process       process(folder,
                            "--case " + name +
                              " --quick --patience 1e6 --json result.json" +
                              options,
                            1,
                            "tessera-benchmark");
      EXPECT_EQ(process.status, 0) << process.output << process.errors;

      const auto result =
        nlohmann::json::parse(folder.read("result.json")).at(0);
      EXPECT_EQ(result["case"], name);
      EXPECT_GT(result["ratio"], 0);
      EXPECT_GT(result["first_run_ratio"], 0);
      EXPECT_NE(result["best_peer"], "multigrid");
      std::vector<std::string> names;
      for (const auto &solver : result["solvers"])
        {
          names.push_back(solver["name"]);
          EXPECT_LT(solver.at("true_residual"), 1e-6) << names.back();
          EXPECT_LT(solver.at("difference"), 1e-6) << names.back();
          EXPECT_LT(solver.at("own_memory_mb"), solver.at("peak_memory_mb"));
        }
      return names;
    }
  } // namespace


  TEST(Benchmark, AllSolversAgreeOnSmallCases)
  {
    std::string peers;
    for (const char *name : {"ML",
                             "BoomerAMG-aggressive",
                             "BoomerAMG-HMIS",
                             "BoomerAMG-classical",
                             "MUMPS",
                             "CHOLMOD"})
      peers += std::string(" --solver ") + name;
    EXPECT_EQ(agreeing_solvers("channels-small", peers).size(), 7);
    EXPECT_THAT(
      agreeing_solvers(
        "elasticity-small",
        " --solver ML-default --solver BoomerAMG-nodal --solver multigrid"),
      testing::ElementsAre(
        "Tessera", "ML-default", "BoomerAMG-nodal", "multigrid"));
  }


  TEST(Benchmark, MissingDataIsNamed)
  {
    const Process process(
      ScratchFolder(), "--case spe10 --data nowhere", 1, "tessera-benchmark");
    EXPECT_EQ(process.status, 2);
    EXPECT_THAT(process.errors,
                HasSubstr("nowhere/spe10/SPE10MODEL2_PERM.INC.gz"));
  }
} // namespace tessera::tests
