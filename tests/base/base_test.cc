#include <tessera/base/internal/share_among_equals.h>

#include <dlfcn.h>

#include <atomic>

#include "support/support.h"

namespace tessera::tests
{
  using namespace internal;

  TEST(Threads, ExceptionsReachTheCaller)
  {
    const auto work = [](const unsigned int i) {
      if (i == 77)
        reject("number ", i);
    };
    EXPECT_EQ(error_of([&] { parallel_for(100, work); }), "number 77");
  }


  TEST(Threads, BlasIsSerialInsideAndRestoredAfterwards)
  {
    const auto get = reinterpret_cast<int (*)()>(
      dlsym(RTLD_DEFAULT, "openblas_get_num_threads"));
    const auto set = reinterpret_cast<void (*)(int)>(
      dlsym(RTLD_DEFAULT, "openblas_set_num_threads"));
    if (get == nullptr)
      GTEST_SKIP() << "The BLAS is not OpenBLAS.";

    set(3);
    parallel_for(10, [&](unsigned int) { EXPECT_EQ(get(), 1); });
    EXPECT_EQ(get(), 3);
    EXPECT_EQ(blas_warning(), std::nullopt);
  }


  TEST(Threads, EqualKeysShareOneResult)
  {
    std::atomic<int> n_calls = 0;
    const auto       squares =
      share_among_equals<int>(std::vector{3, 4, 3, 3}, [&](const int key) {
        ++n_calls;
        return std::make_shared<int>(key * key);
      });
    EXPECT_EQ(n_calls, 2);
    EXPECT_EQ(squares[0], squares[3]);
    EXPECT_EQ(*squares[1], 16);
    EXPECT_EQ(*squares[2], 9);
  }


  TEST(FailTogether, AllRanksGetTheErrorOfTheLowest)
  {
    const auto work = [] {
      if (this_rank() > 0)
        reject("on rank ", this_rank());
    };
    EXPECT_EQ(error_of([&] { fail_together(MPI_COMM_WORLD, work); }),
              "on rank 1");
  }


  TEST(FailTogether, LackOfMemoryIsABreakdown)
  {
    const auto work = [] {
      if (this_rank() == 2)
        throw std::bad_alloc();
    };
    EXPECT_THAT(error_of<ExcBreakdown>(
                  [&] { fail_together(MPI_COMM_WORLD, work); }),
                HasSubstr("Out of memory"));
  }
} // namespace tessera::tests
