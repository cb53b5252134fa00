#pragma once

// SIMD vectors by the compiler's extensions, and the choice of an instruction
// set at run time.

#include <algorithm>
#include <cstring>
#include <vector>

namespace tessera::internal
{
  template <typename Number, int width>
  struct LanesOf
  {
    using type [[gnu::vector_size(width * sizeof(Number))]] = Number;
  };

  /**
   * Operations on vectors of @p width doubles. They must be inlined even
   * without optimization, since the instruction sets pass vectors in different
   * ways.
   */
  template <int width>
  struct Simd
  {
    using Lanes = typename LanesOf<double, width>::type;

    [[gnu::always_inline]] static Lanes
    load(const double *source)
    {
      Lanes lanes;
      std::memcpy(&lanes, source, sizeof(lanes));
      return lanes;
    }

    [[gnu::always_inline]] static Lanes
    load(const float *source)
    {
      // GCC turns this loop into one instruction, and its builtin into four.
      Lanes lanes = {};
#pragma GCC unroll 8
      for (int i = 0; i < width; ++i)
        lanes[i] = source[i];
      return lanes;
    }

    [[gnu::always_inline]] static void
    store(double *destination, const Lanes lanes)
    {
      std::memcpy(destination, &lanes, sizeof(lanes));
    }

    /** The sum of the lanes. */
    [[gnu::always_inline]] static double
    total(const Lanes lanes)
    {
      if constexpr (width == 1)
        return lanes[0];
      else
        {
          typename Simd<width / 2>::Lanes halves[2];
          std::memcpy(halves, &lanes, sizeof(lanes));
          return Simd<width / 2>::total(halves[0] + halves[1]);
        }
    }
  };


  // Each `call` compiles a kernel, fully inlined, for one instruction set.

  struct Baseline
  {
    static constexpr int width = 2, n_registers = 16;

    template <auto kernel, typename... Arguments>
    [[gnu::flatten]] static void
    call(Arguments... arguments)
    {
      kernel(arguments...);
    }
  };

#ifdef __x86_64__
  struct AVX2
  {
    static constexpr int width = 4, n_registers = 16;

    template <auto kernel, typename... Arguments>
    [[gnu::flatten, gnu::target("avx2,fma")]] static void
    call(Arguments... arguments)
    {
      kernel(arguments...);
    }
  };

  struct AVX512
  {
    static constexpr int width = 8, n_registers = 32;

    template <auto kernel, typename... Arguments>
    [[gnu::flatten, gnu::target("avx512f,avx2,fma")]] static void
    call(Arguments... arguments)
    {
      kernel(arguments...);
    }
  };
#endif

  /**
   * The results of create(set) for the instruction sets that this processor
   * supports, the fastest first.
   */
  template <typename Create>
  auto
  for_each_instruction_set(const Create &create)
  {
    std::vector<decltype(create(Baseline()))> results;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f"))
      results.push_back(create(AVX512()));
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
      results.push_back(create(AVX2()));
#endif
    results.push_back(create(Baseline()));
    return results;
  }
} // namespace tessera::internal
