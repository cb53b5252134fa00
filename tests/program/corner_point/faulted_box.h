#pragma once

#include <cmath>
#include <iomanip>
#include <random>
#include <sstream>

#include "program/readers/grids/grid_data.h"

namespace tessera::tests
{
  /** The x and y of pillar (i, j) at a depth. */
  using PillarFormula = std::function<
    std::array<double, 2>(unsigned int i, unsigned int j, double depth)>;

  /**
   * The depth of a corner, from its indices in ZCORN: those of the cell times
   * 2, plus 1 on the side of the higher index.
   */
  using DepthFormula =
    std::function<double(unsigned int i2, unsigned int j2, unsigned int k2)>;

  /** The keywords SPECGRID, COORD and ZCORN. */
  inline std::string
  corner_point_deck(const program::GridCounts &counts,
                    const PillarFormula       &pillar,
                    const DepthFormula        &depth)
  {
    std::ostringstream text;
    text << std::setprecision(15) << "SPECGRID\n"
         << counts[0] << ' ' << counts[1] << ' ' << counts[2]
         << " 1 F /\nCOORD\n";
    for (unsigned int j = 0; j <= counts[1]; ++j)
      for (unsigned int i = 0; i <= counts[0]; ++i)
        for (const double z : {0., 100.})
          text << pillar(i, j, z)[0] << ' ' << pillar(i, j, z)[1] << ' ' << z
               << '\n';
    text << "/\nZCORN\n";
    for (unsigned int k = 0; k < 2 * counts[2]; ++k)
      for (unsigned int j = 0; j < 2 * counts[1]; ++j)
        for (unsigned int i = 0; i < 2 * counts[0]; ++i)
          text << depth(i, j, k)
               << (i % 4 == 3 || i + 1 == 2 * counts[0] ? '\n' : ' ');
    text << "/\n";
    return text.str();
  }

  /**
   * A box of 10 nx by 10 ny by nz with a flat top and bottom. The faults
   * 'ACROSS_X' and 'ACROSS_Y' cut it in the middle, and lean. Their throw is up
   * to a quarter of the height or 4 layers, and that of the first changes its
   * sign along the fault. Each layer has a random PERMX from 10 to 1000, which
   * varies by a factor of 2 between cells. PERMZ is a tenth of it. The counts
   * must be at least 2, and more keywords may be appended.
   */
  inline std::string
  faulted_box(const program::GridCounts &counts, const unsigned int seed = 1)
  {
    const unsigned int nx = counts[0], ny = counts[1], nz = counts[2];
    const auto         arch = [](const unsigned int n, const unsigned int of) {
      return 4. * n * (of - n) / of / of;
    };
    const auto pillar =
      [&](const unsigned int i, const unsigned int j, const double z) {
        const double lean = 4 * (z / nz - 0.5);
        return std::array{10. * i + lean * arch(i, nx),
                          10. * j - lean * arch(j, ny)};
      };
    const auto depth =
      [&](const unsigned int i2, const unsigned int j2, const unsigned int k2) {
        const unsigned int j = (j2 + 1) / 2, k = (k2 + 1) / 2;
        const double shift = (i2 / 2 < nx / 2 ? 1 : -1) * (0.37 - 1. * j / ny) +
                             (j2 / 2 < ny / 2 ? 0.3 : -0.3);
        return k + std::min(0.13 * nz, 2.1) * shift * arch(k, nz);
      };

    std::ostringstream text;
    text << "GRID\n" << corner_point_deck(counts, pillar, depth) << "PERMX\n";
    std::mt19937 random(seed);
    const auto   uniform = [&] { return random() / 4294967296.; };
    for (unsigned int k = 0; k < nz; ++k)
      {
        const double of_layer = 10 * std::pow(100, uniform());
        for (unsigned int n = 0; n < nx * ny; ++n)
          text << of_layer * std::pow(2, uniform() - 0.5) << '\n';
      }
    text << "/\nPORO\n"
         << nx * ny * nz << "*0.2 /\n"
         << "COPY\nPERMX PERMY /\nPERMX PERMZ /\n/\nMULTIPLY\nPERMZ 0.1 /\n/\n"
         << "FAULTS\n'ACROSS_X' " << nx / 2 << ' ' << nx / 2 << " 1 " << ny
         << " 1 " << nz << " X /\n"
         << "'ACROSS_Y' 1 " << nx << ' ' << ny / 2 << ' ' << ny / 2 << " 1 "
         << nz << " Y /\n/\n";
    return text.str();
  }
} // namespace tessera::tests
