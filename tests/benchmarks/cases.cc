#include "cases.h"

namespace tessera::benchmark
{
  const std::vector<Case> &
  cases()
  {
    using Settings    = std::vector<std::string>;
    const auto joined = [](Settings first, const Settings &second) {
      first.insert(first.end(), second.begin(), second.end());
      return first;
    };
    const std::string model_2    = "spe10/SPE10MODEL2_PERM.INC.gz";
    const Settings    spe10      = {"Dimension=3",
                                    "Mesh/Size=1200, 2200, 170",
                                    "Mesh/Cells=60, 220, 85",
                                    "Coefficient/Source=file"};
    const Settings    binary     = {"Coefficient/Source=random field",
                                    "Coefficient/Random field/Type=binary"};
    const Settings    log_normal = {
         "Mesh/Cells=250, 250",
         "Coefficient/Source=random field",
         "Coefficient/Random field/Correlation length=0.016"};

    static const std::vector<Case> table = {
      {"spe10-layer",
       model_2,
       {"Mesh/Size=1200, 2200",
        "Mesh/Cells=60, 220",
        "Mesh/Refinements=3",
        "Coefficient/Source=file",
        "Coefficient/Grid=60, 220, 85",
        "Coefficient/Layers=85"}},
      {"binary-2d", "", joined(binary, {"Mesh/Cells=1000, 1000"})},
      {"lognormal-q4", "", joined(log_normal, {"Discretization/Degree=4"})},
      {"lognormal-dg2",
       "",
       joined(log_normal,
              {"Discretization/Degree=2",
               "Discretization/Type=interior penalty"})},
      {"spe10", model_2, spe10},
      // The other peers take several times as long for each load of spe10.
      {"spe10-many-loads", model_2, spe10, 20, {"ML"}},
      {"constant-2d", "", {"Mesh/Cells=1000, 1000"}},
      {"constant-3d", "", {"Dimension=3", "Mesh/Cells=80, 80, 80"}},
      // At a contrast of 1e6, rounding stalls PCBDDC above the tolerance.
      {"binary-16-ranks",
       "",
       joined(binary,
              {"Mesh/Cells=512, 512",
               "Subdomains/Count=4, 4",
               "Coefficient/Random field/Contrast=1e4"}),
       1,
       {"PCBDDC"},
       16},
      // This one checks the benchmark itself.
      {"channels-small",
       "",
       {"Mesh/Cells=128, 128",
        "Coefficient/Source=random field",
        "Coefficient/Random field/Type=channels",
        "Coefficient/Random field/Contrast=1e3"},
       2,
       {},
       0,
       false}};
    return table;
  }
} // namespace tessera::benchmark
