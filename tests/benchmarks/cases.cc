#include "cases.h"

namespace tessera::benchmark
{
  namespace
  {
    using Settings = std::vector<std::string>;

    Settings
    joined(Settings first, const Settings &second)
    {
      first.insert(first.end(), second.begin(), second.end());
      return first;
    }

    Settings
    log_normal(const std::string &correlation_length, const Settings &others)
    {
      return joined({"Coefficient/Source=random field",
                     "Coefficient/Random field/Correlation length=" +
                       correlation_length},
                    others);
    }

    Settings
    binary(const Settings &others)
    {
      return joined({"Coefficient/Source=random field",
                     "Coefficient/Random field/Type=binary"},
                    others);
    }

    Case
    adapted(const std::string &name,
            const std::string &peer,
            const AdaptedCube &cube)
    {
      return {name, peer, {}, Input::none, cube};
    }

    Case
    for_tests(Case problem)
    {
      problem.is_default = false;
      return problem;
    }
  } // namespace


  const std::vector<Case> &
  cases()
  {
    const Settings spe10 = {
      "Dimension=3", "Mesh/Size=1200, 2200, 170", "Mesh/Cells=60, 220, 85"};
    const std::string interior_penalty = "Discretization/Type=interior penalty";

    static const std::vector<Case> table = {
      adapted("adapted-laplace-3d", "ML", {1, 5, 0.3}),
      adapted("adapted-elasticity-3d", "ML-default", {3, 4, 0.34}),
      adapted("elastic-inclusions-3d", "ML-default", {3, 4, 0}),
      {"tetrahedra-grains",
       "BoomerAMG-aggressive",
       binary({"Dimension=3", "Coefficient/Grid=16, 16, 16"}),
       Input::tetrahedra},
      {"triangles-lognormal",
       "BoomerAMG-HMIS",
       log_normal("0.016", {}),
       Input::triangles},
      {"berea",
       "ML",
       {"Dimension=3", "Mesh/Cells=128, 128, 128"},
       Input::berea},
      {"lognormal-q2-3d",
       "ML",
       log_normal(
         "0.111",
         {"Dimension=3", "Mesh/Cells=36, 36, 36", "Discretization/Degree=2"})},
      {"lognormal-dg-3d",
       "ML",
       log_normal("0.125",
                  {"Dimension=3", "Mesh/Cells=32, 32, 32", interior_penalty})},
      {"spe10", "ML", spe10, Input::spe10},
      {"spe10-many-loads", "CHOLMOD", spe10, Input::spe10, std::nullopt, 20},
      {"constant-3d", "ML", {"Dimension=3", "Mesh/Cells=80, 80, 80"}},
      {"constant-2d", "BoomerAMG-classical", {"Mesh/Cells=1000, 1000"}},
      {"spe10-layer",
       "BoomerAMG-aggressive",
       {"Mesh/Size=1200, 2200",
        "Mesh/Cells=60, 220",
        "Mesh/Refinements=3",
        "Coefficient/Grid=60, 220, 85",
        "Coefficient/Layers=85"},
       Input::spe10},
      {"binary-2d", "BoomerAMG-HMIS", binary({"Mesh/Cells=1000, 1000"})},
      {"lognormal-q4",
       "MUMPS",
       log_normal("0.016", {"Mesh/Cells=250, 250", "Discretization/Degree=4"})},
      {"lognormal-dg2",
       "BoomerAMG-aggressive",
       log_normal(
         "0.016",
         {"Mesh/Cells=250, 250", "Discretization/Degree=2", interior_penalty})},
      // At a contrast of 1e6, rounding stalls PCBDDC above the tolerance.
      {"binary-16-ranks",
       "PCBDDC",
       binary({"Mesh/Cells=512, 512",
               "Subdomains/Count=4, 4",
               "Coefficient/Random field/Contrast=1e4"}),
       Input::none,
       std::nullopt,
       1,
       16},
      for_tests({"channels-small",
                 "ML",
                 {"Mesh/Cells=128, 128",
                  "Coefficient/Source=random field",
                  "Coefficient/Random field/Type=channels",
                  "Coefficient/Random field/Contrast=1e3"},
                 Input::none,
                 std::nullopt,
                 2}),
      for_tests(adapted("elasticity-small", "ML", {3, 2, 0.15}))};
    return table;
  }
} // namespace tessera::benchmark
