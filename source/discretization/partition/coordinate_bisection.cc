#include "discretization/partition/coordinate_bisection.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/threads.h"

namespace tessera::internal
{
  namespace
  {
    /** The interval of centres in the direction in which a part is longest. */
    struct LongestSide
    {
      template <int dim>
      LongestSide(const BisectionCell<dim> *begin,
                  const BisectionCell<dim> *end)
      {
        std::array<float, dim>  lows = begin->center, highs = lows;
        std::array<double, dim> extents = {};
        for (const BisectionCell<dim> *cell = begin; cell != end; ++cell)
          {
            weight += cell->weight;
            for (unsigned int d = 0; d < dim; ++d)
              {
                lows[d]  = std::min(lows[d], cell->center[d]);
                highs[d] = std::max(highs[d], cell->center[d]);
                extents[d] += cell->extent[d];
              }
          }
        for (unsigned int d = 1; d < dim; ++d)
          if ((highs[d] - lows[d]) * extents[direction] >
              1.001 * (highs[direction] - lows[direction]) * extents[d])
            direction = d;
        low    = lows[direction];
        length = 1. * highs[direction] - low;
      }

      unsigned int direction = 0;
      double       low = 0, length = 0;

      /** The weight of the whole part. */
      double weight = 0;
    };

    /**
     * Reorders the cells of a part, and returns where its second half begins,
     * or @p end if the part is small enough.
     */
    template <int dim>
    BisectionCell<dim> *
    cut_in_two(BisectionCell<dim> *const begin,
               BisectionCell<dim> *const end,
               const double              target)
    {
      const LongestSide side(begin, end);
      const double      n_parts = std::round(side.weight / target);
      if (n_parts < 2 || end - begin == 1)
        return end;
      if (!(side.length > 0 && std::isfinite(side.length)))
        return begin + (end - begin) / 2;

      // The odd offset keeps the bins' edges away from the cells of a lattice.
      constexpr unsigned int n_bins = 256;
      const double           scale  = (n_bins - 1) / side.length;
      const auto             bin_of = [&](const BisectionCell<dim> &cell) {
        return static_cast<unsigned int>(
          (cell.center[side.direction] - side.low) * scale + 0.382);
      };
      std::array<std::uint64_t, n_bins> histogram = {};
      for (const BisectionCell<dim> *cell = begin; cell != end; ++cell)
        histogram[bin_of(*cell)] += cell->weight;

      const double wanted = side.weight * std::floor(n_parts / 2) / n_parts;
      double       below  = histogram[0];
      unsigned int cut    = 1;
      while (cut + 1 < n_bins && below + histogram[cut] / 2. < wanted)
        below += histogram[cut++];
      return std::partition(begin, end, [&](const auto &cell) {
        return bin_of(cell) < cut;
      });
    }
  } // namespace


  template <int dim>
  std::vector<unsigned int>
  bisect_coordinates(std::vector<BisectionCell<dim>> cells, const double target)
  {
    std::vector<unsigned int> part_of(cells.size());
    for (unsigned int c = 0; c < cells.size(); ++c)
      cells[c].index = c;
    cells.erase(
      std::remove_if(cells.begin(),
                     cells.end(),
                     [](const auto &cell) { return cell.weight == 0; }),
      cells.end());

    using Range = std::pair<BisectionCell<dim> *, BisectionCell<dim> *>;
    std::vector<Range> open, parts;
    if (!cells.empty())
      open.emplace_back(cells.data(), cells.data() + cells.size());
    while (!open.empty())
      {
        const std::vector<Range>          ranges = std::exchange(open, {});
        std::vector<BisectionCell<dim> *> middles(ranges.size());
        parallel_for(ranges.size(), [&](const unsigned int r) {
          middles[r] = cut_in_two(ranges[r].first, ranges[r].second, target);
        });
        for (unsigned int r = 0; r < ranges.size(); ++r)
          if (middles[r] == ranges[r].second)
            parts.push_back(ranges[r]);
          else
            {
              open.emplace_back(ranges[r].first, middles[r]);
              open.emplace_back(middles[r], ranges[r].second);
            }
      }

    std::sort(parts.begin(), parts.end());
    for (unsigned int p = 0; p < parts.size(); ++p)
      for (const auto *cell = parts[p].first; cell != parts[p].second; ++cell)
        part_of[cell->index] = p;
    return part_of;
  }

  template std::vector<unsigned int>
  bisect_coordinates(std::vector<BisectionCell<2>>, double);
  template std::vector<unsigned int>
  bisect_coordinates(std::vector<BisectionCell<3>>, double);
} // namespace tessera::internal
