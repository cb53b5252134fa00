#include <random>

#include "support/support.h"
#include "targets.h"

namespace tessera::tests
{
  TEST(Mutations, EveryParserAcceptsOrRefuses)
  {
    const std::vector<std::string> pieces = {"0",
                                             "-1",
                                             "1e9",
                                             "99999999999",
                                             "*",
                                             "/",
                                             "'",
                                             "\n",
                                             " ",
                                             "nan",
                                             "self",
                                             ",",
                                             "\\"};
    std::mt19937                   random(1);
    for (const auto &[name, target] : fuzz_targets())
      for (const std::string &seed : target.seeds)
        {
          ASSERT_NO_THROW(target.parse(seed)) << seed;
          unsigned int n_refused = 0;
          for (unsigned int trial = 0; trial < 1000; ++trial)
            {
              std::string bytes = seed;
              for (unsigned int n = 1 + random() % 3; n > 0; --n)
                {
                  const std::size_t at     = random() % (bytes.size() + 1),
                                    length = random() % 4;
                  bytes.replace(at,
                                length,
                                n == 2 ? std::string(1, char(random())) :
                                         pieces[random() % pieces.size()]);
                }
              ASSERT_NO_THROW(n_refused += error_of([&, &parse = target.parse] {
                                             parse(bytes);
                                           })[0] != '(' ?
                                             1 :
                                             0)
                << name << ": " << bytes;
            }
          EXPECT_GT(n_refused, 100) << name;
        }
  }
} // namespace tessera::tests
