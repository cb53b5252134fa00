#include "base/threads.h"

#include <deal.II/base/multithread_info.h>
#include <deal.II/base/thread_management.h>

#include <dlfcn.h>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <mutex>
#include <set>

namespace tessera::internal
{
  namespace
  {
    /**
     * The functions that control the threads of BLAS and OpenMP; those that are
     * absent are null. They are looked up at run time, since that is when
     * Debian selects the BLAS.
     */
    struct Runtime
    {
      Runtime()
      {
        Dl_info provider;
        void   *blas = RTLD_DEFAULT;
        if (dladdr(dlsym(RTLD_DEFAULT, "dgemm_"), &provider) != 0)
          blas = dlopen(provider.dli_fname, RTLD_LAZY | RTLD_NOLOAD);

        find(blas, "openblas_get_parallel", openblas_threading);
        find(blas, "openblas_get_num_threads", get_blas_threads);
        find(blas, "openblas_set_num_threads", set_blas_threads);
        find(blas, "bli_thread_get_num_threads", get_blis_threads);
        find(blas, "bli_thread_set_num_threads", set_blis_threads);
        find(blas, "MKL_Set_Num_Threads_Local", exchange_mkl_threads);
        find(RTLD_DEFAULT, "omp_get_max_active_levels", get_openmp_levels);
        find(RTLD_DEFAULT, "omp_set_max_active_levels", set_openmp_levels);
        find(RTLD_DEFAULT, "omp_get_max_threads", get_openmp_threads);
        find(RTLD_DEFAULT, "omp_set_num_threads", set_openmp_threads);
        is_optimized = openblas_threading != nullptr ||
                       exchange_mkl_threads != nullptr ||
                       dlsym(blas, "bli_init") != nullptr;
      }

      template <typename Function>
      static void
      find(void *library, const char *name, Function *&function)
      {
        void *address = dlsym(library, name);
        function      = reinterpret_cast<Function *>(
          address != nullptr ? address : dlsym(RTLD_DEFAULT, name));
      }

      /** OpenBLAS's serial build shares its buffers without a lock. */
      bool
      is_thread_safe() const
      {
        return openblas_threading == nullptr || openblas_threading() != 0;
      }

      /**
       * An OpenBLAS built on OpenMP must run on one thread: it would wait for
       * threads that OpenMP is not allowed to start.
       */
      bool
      blas_uses_openmp() const
      {
        return openblas_threading != nullptr && openblas_threading() == 2;
      }

      bool is_optimized                      = false;
      int (*openblas_threading)()            = nullptr;
      int (*get_blas_threads)()              = nullptr;
      void (*set_blas_threads)(int)          = nullptr;
      std::int64_t (*get_blis_threads)()     = nullptr;
      void (*set_blis_threads)(std::int64_t) = nullptr;
      int (*exchange_mkl_threads)(int)       = nullptr;
      int (*get_openmp_levels)()             = nullptr;
      void (*set_openmp_levels)(int)         = nullptr;
      int (*get_openmp_threads)()            = nullptr;
      void (*set_openmp_threads)(int)        = nullptr;
    };

    const Runtime &
    runtime()
    {
      static const Runtime instance;
      return instance;
    }

    /**
     * The thread counts of OpenBLAS and BLIS, which hold for the whole process.
     * They follow the lowest active limit, and return to the user's values when
     * no limit is left.
     */
    class ProcessSettings
    {
    public:
      void
      add(const unsigned int limit)
      {
        const std::lock_guard lock(mutex);
        if (limits.empty() && runtime().get_blas_threads != nullptr)
          users_blas_threads = runtime().get_blas_threads();
        if (limits.empty() && runtime().get_blis_threads != nullptr)
          users_blis_threads = runtime().get_blis_threads();
        const bool is_lowest = limits.empty() || limit < *limits.begin();
        limits.insert(limit);
        if (is_lowest)
          apply(limit, limit);
      }

      void
      remove(const unsigned int limit)
      {
        const std::lock_guard lock(mutex);
        limits.erase(limits.find(limit));
        if (limits.empty())
          apply(users_blas_threads, users_blis_threads);
        else if (*limits.begin() > limit)
          apply(*limits.begin(), *limits.begin());
      }

    private:
      static void
      apply(const int blas_threads, const std::int64_t blis_threads)
      {
        if (runtime().set_blas_threads != nullptr)
          runtime().set_blas_threads(blas_threads);
        if (runtime().set_blis_threads != nullptr)
          runtime().set_blis_threads(blis_threads);
      }

      std::mutex                  mutex;
      std::multiset<unsigned int> limits;
      int                         users_blas_threads = 1;
      std::int64_t                users_blis_threads = 1;
    };

    ProcessSettings &
    process_settings()
    {
      static ProcessSettings instance;
      return instance;
    }
  } // namespace


  KernelThreads::OnThisThread::OnThisThread(const unsigned int n_threads)
  {
    if (runtime().exchange_mkl_threads != nullptr)
      {
        // An enclosing limit stays in force. 0 means that there is none.
        users_mkl_threads = runtime().exchange_mkl_threads(n_threads);
        if (users_mkl_threads > 0 &&
            users_mkl_threads < static_cast<int>(n_threads))
          runtime().exchange_mkl_threads(users_mkl_threads);
      }
    if (runtime().set_openmp_levels == nullptr)
      return;
    users_openmp_levels  = runtime().get_openmp_levels();
    users_openmp_threads = runtime().get_openmp_threads();
    runtime().set_openmp_levels(0);
    runtime().set_openmp_threads(1);
  }


  KernelThreads::OnThisThread::~OnThisThread()
  {
    if (runtime().exchange_mkl_threads != nullptr)
      runtime().exchange_mkl_threads(users_mkl_threads);
    if (runtime().set_openmp_levels == nullptr)
      return;
    runtime().set_openmp_levels(users_openmp_levels);
    runtime().set_openmp_threads(users_openmp_threads);
  }


  KernelThreads::KernelThreads(const unsigned int n_threads)
    : limit(runtime().blas_uses_openmp() ? 1 : n_threads)
    , on_this_thread(limit)
  {
    process_settings().add(limit);
  }


  KernelThreads::~KernelThreads()
  {
    process_settings().remove(limit);
  }


  std::mutex &
  metis_mutex()
  {
    static std::mutex mutex;
    return mutex;
  }


  std::optional<std::string>
  blas_warning()
  {
    if (!runtime().is_thread_safe())
      return "The serial build of OpenBLAS is in use. It is not thread-safe, "
             "so subdomains are handled on one thread. Install "
             "libopenblas0-pthread.";
    if (!runtime().is_optimized)
      return "The BLAS in use is none of OpenBLAS, MKL and BLIS. If it is the "
             "reference BLAS, the set-up is many times slower than it could "
             "be. Install libopenblas0-pthread.";
    return std::nullopt;
  }


  void
  parallel_for(const unsigned int                       n,
               const std::function<void(unsigned int)> &work)
  {
    const KernelThreads       one_thread(1);
    std::mutex                mutex;
    std::atomic<unsigned int> first_failure = n;
    std::exception_ptr        exception;

    const unsigned int n_threads =
      runtime().is_thread_safe() ?
        std::clamp(n, 1U, dealii::MultithreadInfo::n_threads()) :
        1;
    const unsigned int       chunk = 1 + n / (64 * n_threads);
    std::atomic<std::size_t> next  = 0;

    // Not every threading back end of deal.II passes exceptions on.
    const auto take_chunks = [&] {
      const KernelThreads::OnThisThread on_worker(1);
      std::size_t                       i = 0;
      try
        {
          while ((i = next.fetch_add(chunk)) < first_failure)
            for (const std::size_t end = i + chunk;
                 i < end && i < first_failure;
                 ++i)
              work(i);
        }
      catch (...)
        {
          const std::lock_guard lock(mutex);
          if (i < first_failure)
            {
              first_failure = i;
              exception     = std::current_exception();
            }
        }
    };

    // Tasks are parallel with every back end and with none. deal.II's loops
    // are not.
    dealii::Threads::TaskGroup<void> helpers;
    for (unsigned int t = 1; t < n_threads; ++t)
      helpers += dealii::Threads::Task<void>(take_chunks);
    take_chunks();
    helpers.join_all();
    if (exception)
      std::rethrow_exception(exception);
  }
} // namespace tessera::internal
