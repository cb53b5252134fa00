#pragma once

#include <deal.II/base/types.h>

#include <algorithm>
#include <cstdint>
#include <vector>

namespace tessera::program
{
  /**
   * An ascending list of cells or vertices. It finds the position of a number
   * in constant time, from that of the first in each block of numbers.
   */
  class AscendingNumbers
  {
  public:
    explicit AscendingNumbers(std::vector<std::uint64_t> ascending)
      : list(std::move(ascending))
    {
      for (unsigned int i = 0; i < list.size(); ++i)
        first_in_block.resize(list[i] / block + 1, i);
      first_in_block.push_back(list.size());
    }

    /** Invalid if the number is absent. */
    unsigned int
    position_of(const std::uint64_t number) const
    {
      if (number / block + 1 >= first_in_block.size())
        return dealii::numbers::invalid_unsigned_int;
      const unsigned int first = first_in_block[number / block],
                         last  = first_in_block[number / block + 1];
      if (last - first == block)
        return first + number % block;
      const auto end   = list.begin() + last,
                 place = std::lower_bound(list.begin() + first, end, number);
      return place != end && *place == number ?
               place - list.begin() :
               dealii::numbers::invalid_unsigned_int;
    }

    std::vector<std::uint64_t> list;

  private:
    static constexpr std::uint64_t block = 64;
    std::vector<unsigned int>      first_in_block;
  };
} // namespace tessera::program
