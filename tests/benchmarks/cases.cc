#include "cases.h"

namespace tessera::benchmark
{
  const std::vector<Case> &
  cases()
  {
    static const std::vector<Case> table = {
      {"spe10-layer",
       "spe10/SPE10MODEL2_PERM.INC.gz",
       {"Mesh/Size=1200, 2200",
        "Mesh/Cells=60, 220",
        "Mesh/Refinements=3",
        "Coefficient/Source=file",
        "Coefficient/Grid=60, 220, 85",
        "Coefficient/Layers=85"}},
      {"spe10",
       "spe10/SPE10MODEL2_PERM.INC.gz",
       {"Dimension=3",
        "Mesh/Size=1200, 2200, 170",
        "Mesh/Cells=60, 220, 85",
        "Coefficient/Source=file"}},
      // This one checks the benchmark itself.
      {"channels-small",
       "",
       {"Mesh/Cells=128, 128",
        "Coefficient/Source=random field",
        "Coefficient/Random field/Type=channels",
        "Coefficient/Random field/Contrast=1e3"},
       false}};
    return table;
  }
} // namespace tessera::benchmark
