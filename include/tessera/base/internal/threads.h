#pragma once

#include <functional>
#include <optional>
#include <string>

namespace tessera::internal
{
  /**
   * While it lives, OpenBLAS uses the given number of threads and OpenMP
   * (inside CHOLMOD) none. The outermost object decides, and restores the
   * user's settings.
   */
  class KernelThreads
  {
  public:
    explicit KernelThreads(unsigned int n_threads);
    ~KernelThreads();

    KernelThreads(const KernelThreads &) = delete;
    KernelThreads &
    operator=(const KernelThreads &) = delete;
  };

  /** What is wrong with the BLAS in use, if anything, and the mend. */
  std::optional<std::string>
  blas_warning();

  /**
   * Calls @p work for 0, ..., n - 1 on deal.II's threads, with BLAS on one
   * thread inside. Runs serially if the BLAS in use is not thread-safe.
   * Exceptions reach the caller.
   */
  void
  parallel_for(unsigned int n, const std::function<void(unsigned int)> &work);
} // namespace tessera::internal
