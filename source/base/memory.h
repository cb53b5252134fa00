#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

namespace tessera::internal
{
  /**
   * The physical memory in bytes, or the container's limit if that is lower.
   */
  double
  machine_memory();

  /** machine_memory(), or this process's resource limit if that is lower. */
  double
  usable_memory();

  /** The peak resident memory of this process, in bytes. */
  double
  peak_memory();

  /** Asks the system to back untouched memory with huge pages. */
  void
  prefer_huge_pages(void *start, std::size_t n_bytes);

  /**
   * Raises the capacity of a vector that may be large, on huge pages. Those
   * take fewer faults, and fewer misses of the TLB in a random access.
   */
  template <typename T>
  void
  reserve_on_huge_pages(std::vector<T> &vector, const std::size_t capacity)
  {
    if (capacity <= vector.capacity())
      return;
    std::vector<T> larger;
    larger.reserve(capacity);
    prefer_huge_pages(larger.data(), capacity * sizeof(T));
    larger.insert(larger.end(),
                  std::make_move_iterator(vector.begin()),
                  std::make_move_iterator(vector.end()));
    vector.swap(larger);
  }

  /** Appends to a vector, which grows on huge pages. */
  template <typename T>
  void
  append_on_huge_pages(std::vector<T> &vector, T entry)
  {
    if (vector.size() == vector.capacity())
      reserve_on_huge_pages(vector, 2 * vector.size() + 1);
    vector.push_back(std::move(entry));
  }

  /**
   * Starts to load an array into the cache. The hardware does that too late for
   * the short arrays of a subdomain.
   */
  template <typename T>
  void
  prefetch(const T *start, const std::size_t n)
  {
    constexpr std::size_t cache_line = 64, most_bytes = 1 << 17;
    const std::size_t     n_bytes = n * sizeof(T);
    for (std::size_t byte = 0; byte < n_bytes && byte < most_bytes;
         byte += cache_line)
      __builtin_prefetch(reinterpret_cast<const char *>(start) + byte);
  }

  template <typename T>
  void
  prefetch(const std::vector<T> &entries)
  {
    prefetch(entries.data(), entries.size());
  }

  /** The same for one small object, which may straddle two cache lines. */
  template <typename T>
  void
  prefetch_object(const T &object)
  {
    __builtin_prefetch(&object);
    __builtin_prefetch(reinterpret_cast<const char *>(&object + 1) - 1);
  }

  /**
   * Storage for the large arrays of all subdomains, freed with the object. It
   * uses huge pages, because with small ones the page faults on gigabytes of
   * new memory take as long as the arithmetic of the whole set-up.
   */
  class Arena
  {
  public:
    Arena() = default;
    ~Arena();

    /** Allocates @p n uninitialized numbers. Thread-safe. */
    double *
    allocate(std::size_t n);

    /** Allocates a copy of @p n objects. Thread-safe. */
    template <typename T>
    const T *
    copy(const T *objects, const std::size_t n)
    {
      static_assert(std::is_trivially_destructible_v<T>);
      void *const place =
        allocate((n * sizeof(T) + sizeof(double) - 1) / sizeof(double));
      return std::uninitialized_copy_n(objects, n, static_cast<T *>(place)) - n;
    }

    /** Returns an allocation, or a part of one, to the arena for reuse. */
    void
    deallocate(double *start, std::size_t n);

    /** In bytes, on this rank. */
    std::size_t
    memory_consumption() const;

  private:
    struct Chunk
    {
      double     *start;
      std::size_t size;
      std::size_t n_used;
    };

    std::mutex mutex;

    /**
     * Each thread fills chunks of its own. Threads that touch one new page at
     * the same time would each clear a page, and wait for each other.
     */
    std::map<std::thread::id, std::vector<Chunk>> chunks_by_thread;

    /** The deallocated ranges, keyed by their size. */
    std::multimap<std::size_t, double *> free_blocks;
  };

  /**
   * Uninitialized numbers for temporary use, aligned to a cache line. Each
   * thread reuses its buffers, so they stay in the cache from one subdomain to
   * the next. The object must be destroyed by the thread that made it.
   */
  class Scratch
  {
  public:
    explicit Scratch(std::size_t n);
    ~Scratch();

    Scratch(const Scratch &) = delete;

    Scratch &
    operator=(const Scratch &) = delete;

    double *
    data() const
    {
      return start;
    }

  private:
    std::vector<double> buffer;
    double             *start;
  };
} // namespace tessera::internal
