#include "base/memory.h"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <memory>

namespace tessera::internal
{
  namespace
  {
    constexpr std::size_t huge_page = 2 << 20;

    /**
     * The number of doubles in a cache line. Every allocation is aligned to a
     * cache line, since the rounding of some BLAS libraries depends on the
     * alignment.
     */
    constexpr std::size_t cache_line = 8;

    /** The buffers of this thread that no Scratch holds, as a stack. */
    thread_local std::vector<std::vector<double>> spare_buffers;
  } // namespace


  double
  machine_memory()
  {
    static const double bytes = [] {
      double least =
        static_cast<double>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
      for (const char *file : {"/sys/fs/cgroup/memory.max",
                               "/sys/fs/cgroup/memory/memory.limit_in_bytes"})
        if (double limit = 0; std::ifstream(file) >> limit)
          least = std::min(least, limit);
      return least;
    }();
    return bytes;
  }


  double
  usable_memory()
  {
    double least = machine_memory();
    for (const auto resource : {RLIMIT_AS, RLIMIT_DATA})
      if (rlimit limit = {}; getrlimit(resource, &limit) == 0)
        least = std::min<double>(least, limit.rlim_cur);
    return least;
  }


  double
  peak_memory()
  {
    rusage usage = {};
    getrusage(RUSAGE_SELF, &usage);

#ifdef __APPLE__
    constexpr double bytes_per_unit = 1;
#else
    constexpr double bytes_per_unit = 1024;
#endif
    return bytes_per_unit * usage.ru_maxrss;
  }


  void
  prefer_huge_pages([[maybe_unused]] void       *start,
                    [[maybe_unused]] std::size_t n_bytes)
  {
#ifdef MADV_HUGEPAGE
    if (std::align(huge_page, huge_page, start, n_bytes) != nullptr)
      madvise(start, n_bytes - n_bytes % huge_page, MADV_HUGEPAGE);
#endif
  }


  Arena::~Arena()
  {
    for (const auto &[thread, chunks] : chunks_by_thread)
      for (const Chunk &chunk : chunks)
        std::free(chunk.start);
  }


  double *
  Arena::allocate(std::size_t n)
  {
    if (n == 0)
      return nullptr;
    n = (n + cache_line - 1) / cache_line * cache_line;

    const std::lock_guard lock(mutex);
    if (const auto piece = free_blocks.lower_bound(n);
        piece != free_blocks.end())
      {
        const auto [size, start] = *piece;
        free_blocks.erase(piece);
        if (size > n)
          free_blocks.emplace(size - n, start + n);
        return start;
      }

    std::vector<Chunk> &chunks = chunks_by_thread[std::this_thread::get_id()];
    if (chunks.empty() || chunks.back().n_used + n > chunks.back().size)
      {
        // Chunks double up to 256 MB, so that a small problem stays small.
        const std::size_t n_pages =
          std::max(std::size_t(1) << std::min<std::size_t>(chunks.size(), 7),
                   n * sizeof(double) / huge_page + 1);
        chunks.reserve(chunks.size() + 1);
        void *start = std::aligned_alloc(huge_page, n_pages * huge_page);
        if (start == nullptr)
          throw std::bad_alloc();
        // On many threads, a huge page for each would waste much.
        if (!chunks.empty() || n_pages > 1 || chunks_by_thread.size() == 1)
          prefer_huge_pages(start, n_pages * huge_page);
        chunks.push_back({static_cast<double *>(start),
                          n_pages * huge_page / sizeof(double),
                          0});
      }
    Chunk &chunk = chunks.back();
    chunk.n_used += n;
    return chunk.start + chunk.n_used - n;
  }

  void
  Arena::deallocate(double *start, const std::size_t n)
  {
    const std::lock_guard lock(mutex);
    void                 *first   = start;
    std::size_t           n_bytes = n * sizeof(double);
    if (std::align(cache_line * sizeof(double), 1, first, n_bytes) != nullptr)
      free_blocks.emplace(n_bytes / sizeof(double),
                          static_cast<double *>(first));
  }


  Scratch::Scratch(const std::size_t n)
  {
    if (std::vector<std::vector<double>> &spare = spare_buffers; !spare.empty())
      {
        buffer = std::move(spare.back());
        spare.pop_back();
      }
    if (buffer.size() < n + cache_line)
      buffer.assign(n + n / 8 + cache_line, 0.);

    void       *first   = buffer.data();
    std::size_t n_bytes = buffer.size() * sizeof(double);
    start               = static_cast<double *>(
      std::align(cache_line * sizeof(double), 1, first, n_bytes));
  }


  Scratch::~Scratch()
  {
    // A large buffer gains nothing from the cache, and would never be freed.
    constexpr std::size_t largest_kept = 4 << 20;
    if (buffer.size() <= largest_kept)
      spare_buffers.push_back(std::move(buffer));
  }


  std::size_t
  Arena::memory_consumption() const
  {
    std::size_t n_bytes = 0;
    for (const auto &[thread, chunks] : chunks_by_thread)
      for (const Chunk &chunk : chunks)
        n_bytes += chunk.n_used * sizeof(double);
    return n_bytes;
  }
} // namespace tessera::internal
