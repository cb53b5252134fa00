// The fast searches of the readers, against the standard library's.

#include <random>

#include "program/model/ascending_numbers.h"
#include "program/readers/equal_keys.h"
#include "program/readers/meshes/mesh_builder.h"
#include "support/support.h"

namespace tessera::tests
{
  TEST(ReaderLookups, EqualKeysAreGroupedAsByAMap)
  {
    using Key = program::VertexKey<8>;
    std::mt19937 random(1);
    for (unsigned int longest = 1; longest <= 8; ++longest)
      {
        constexpr unsigned int                   n_vertices = 5;
        std::vector<std::pair<Key, std::size_t>> items;
        std::map<Key, std::set<std::size_t>>     expected;
        for (unsigned int i = 0; i < 500; ++i)
          {
            // The items are in no order, and need more than 32 bits.
            const std::size_t item = std::size_t(random()) << 16 | i;
            const Key         key =
              program::vertex_key<8>(1 + random() % longest, [&](unsigned int) {
                return random() % n_vertices;
              });
            items.emplace_back(key, item);
            expected[key].insert(item);
          }

        auto next = expected.begin();
        program::for_each_equal_key<8>(
          n_vertices,
          [&](const auto &add) {
            for (const auto &[key, item] : items)
              add(key, item);
          },
          [&](const std::vector<std::size_t> &same) {
            ASSERT_TRUE(next != expected.end());
            EXPECT_THAT(same, testing::ElementsAreArray((next++)->second));
          });
        EXPECT_TRUE(next == expected.end());
      }
  }


  TEST(ReaderLookups, NumbersAreFoundAsByAMap)
  {
    std::mt19937 random(2);
    for (unsigned int trial = 0; trial < 100; ++trial)
      {
        // Mostly the numbers count up with their indices. Now and then an index
        // is skipped, or a number is out of turn.
        program::NumberIndex                 numbers;
        std::map<std::int64_t, unsigned int> expected;
        std::int64_t                         last = 0;
        for (unsigned int index = 0; index < 60; ++index)
          if (random() % 20 > 0)
            {
              const std::int64_t number =
                random() % 20 > 0 ? ++last : std::int64_t(random() % 70) - 2;
              EXPECT_EQ(numbers.add(number, index),
                        expected.emplace(number, index).second);
            }
        for (std::int64_t number = -3; number < 70; ++number)
          EXPECT_EQ(numbers.find(number),
                    expected.count(number) > 0 ?
                      std::optional(expected[number]) :
                      std::nullopt);
      }
  }


  TEST(ReaderLookups, AscendingNumbersAreFoundAsByALinearSearch)
  {
    // The lists have empty, partly filled and full blocks of numbers.
    std::mt19937 random(4);
    for (const unsigned int percentage : {0, 1, 50, 99, 100})
      {
        std::vector<std::uint64_t> list;
        for (std::uint64_t number = 70; number < 1000; ++number)
          if (random() % 100 < percentage)
            list.push_back(number);

        const program::AscendingNumbers numbers(list);
        for (std::uint64_t number = 0; number < 1200; ++number)
          {
            const auto place = std::find(list.begin(), list.end(), number);
            EXPECT_EQ(numbers.position_of(number),
                      place == list.end() ?
                        dealii::numbers::invalid_unsigned_int :
                        place - list.begin());
          }
      }
  }


  TEST(ReaderLookups, IntegersOfAnyLengthAreReadAsByStrtod)
  {
    std::mt19937 random(3);
    for (unsigned int trial = 0; trial < 100; ++trial)
      for (std::string digits; digits.size() < 25;)
        {
          digits += static_cast<char>('0' + random() % 10);
          EXPECT_EQ(program::parse_number(digits), std::stod(digits));
          EXPECT_EQ(program::parse_number(digits + "e1"),
                    std::stod(digits + "e1"));
          EXPECT_EQ(program::parse_number(digits + ":"), std::nullopt);
        }
    EXPECT_EQ(program::parse_number(""), std::nullopt);
  }
} // namespace tessera::tests
