#pragma once

// SIMD vectors by the compiler's extensions, and the choice of an instruction
// set at run time.

#include <algorithm>
#include <cstring>
#include <utility>
#include <vector>

namespace tessera::internal
{
  template <typename Number, int width>
  struct LanesOf
  {
    using type [[gnu::vector_size(width * sizeof(Number))]] = Number;
  };

  /** GCC would keep a vector of one number in memory. */
  template <typename Number>
  struct LanesOf<Number, 1>
  {
    using type = Number;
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
      if constexpr (width == 1)
        return *source;
      else
        {
          // GCC turns this loop into one instruction, and its builtin into
          // four.
          Lanes lanes = {};
#pragma GCC unroll 8
          for (int i = 0; i < width; ++i)
            lanes[i] = source[i];
          return lanes;
        }
    }

    /** Zeros in the lanes before the @p first, and ones in the others. */
    [[gnu::always_inline]] static Lanes
    ones_from(const unsigned int first)
    {
      static_assert(width <= 8);
      static constexpr double step[16] = {
        0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1};
      return load(step + 8 - first);
    }

    [[gnu::always_inline]] static void
    store(double *destination, const Lanes lanes)
    {
      // A copy of bytes might alias anything, so a scalar loop would reload all
      // its operands.
      if constexpr (width == 1)
        *destination = lanes;
      else
        std::memcpy(destination, &lanes, sizeof(lanes));
    }

    /** The sum of the lanes. */
    [[gnu::always_inline]] static double
    total(const Lanes lanes)
    {
      if constexpr (width == 1)
        return lanes;
      else
        {
          typename Simd<width / 2>::Lanes halves[2];
          std::memcpy(halves, &lanes, sizeof(lanes));
          return Simd<width / 2>::total(halves[0] + halves[1]);
        }
    }

    /**
     * Lane i of the result is the total() of vectors[i], at a third of the cost
     * of separate calls. The recursion passes fewer vectors @p n. Lane i then
     * sums vectors[i % n] over the group of n lanes that contains lane i.
     */
    template <int n = width>
    [[gnu::always_inline]] static Lanes
    totals(const Lanes *vectors)
    {
      if constexpr (n == 1)
        return vectors[0];
      else
        return merge<n / 2>(totals<n / 2>(vectors),
                            totals<n / 2>(vectors + n / 2),
                            std::make_integer_sequence<int, width>());
    }

  private:
    /** Adds lanes at the distance @p step, of a and of b in turn. */
    template <int step, int... i>
    [[gnu::always_inline]] static Lanes
    merge(const Lanes a,
          const Lanes b,
          std::integer_sequence<int, i...> /*lanes*/)
    {
      return Lanes{((i & step) == 0 ? a[i] : b[i])...} +
             Lanes{((i & step) == 0 ? a[i ^ step] : b[i ^ step])...};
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
