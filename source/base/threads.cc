#include <tessera/base/internal/threads.h>

#include <deal.II/base/multithread_info.h>
#include <deal.II/base/parallel.h>

#include <dlfcn.h>

#include <mutex>

namespace tessera::internal
{
  namespace
  {
    /** Debian selects the BLAS at run time, so it is asked at run time. */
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
        find(RTLD_DEFAULT, "omp_get_max_active_levels", get_openmp_levels);
        find(RTLD_DEFAULT, "omp_set_max_active_levels", set_openmp_levels);
        is_optimized = openblas_threading != nullptr ||
                       dlsym(blas, "MKL_Get_Version") != nullptr ||
                       dlsym(blas, "bli_init") != nullptr;
      }

      template <typename Function>
      static void
      find(void *library, const char *name, Function *&function)
      {
        function = reinterpret_cast<Function *>(dlsym(library, name));
      }

      /** OpenBLAS's serial build shares its buffers without a lock. */
      bool
      is_thread_safe() const
      {
        return openblas_threading == nullptr || openblas_threading() != 0;
      }

      bool is_optimized              = false;
      int (*openblas_threading)()    = nullptr;
      int (*get_blas_threads)()      = nullptr;
      void (*set_blas_threads)(int)  = nullptr;
      int (*get_openmp_levels)()     = nullptr;
      void (*set_openmp_levels)(int) = nullptr;
    };

    const Runtime &
    runtime()
    {
      static const Runtime instance;
      return instance;
    }

    std::mutex   settings_mutex;
    unsigned int n_guards            = 0;
    int          users_blas_threads  = 1;
    int          users_openmp_levels = 1;
  } // namespace


  KernelThreads::KernelThreads(const unsigned int n_threads)
  {
    const std::lock_guard lock(settings_mutex);
    if (n_guards++ > 0)
      return;
    if (runtime().set_blas_threads != nullptr)
      {
        users_blas_threads = runtime().get_blas_threads();
        runtime().set_blas_threads(n_threads);
      }
    if (runtime().set_openmp_levels != nullptr)
      {
        users_openmp_levels = runtime().get_openmp_levels();
        runtime().set_openmp_levels(0);
      }
  }


  KernelThreads::~KernelThreads()
  {
    const std::lock_guard lock(settings_mutex);
    if (--n_guards > 0)
      return;
    if (runtime().set_blas_threads != nullptr)
      runtime().set_blas_threads(users_blas_threads);
    if (runtime().set_openmp_levels != nullptr)
      runtime().set_openmp_levels(users_openmp_levels);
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
    const KernelThreads one_thread(1);
    const auto          work_on_range = [&](const unsigned int begin,
                                   const unsigned int end) {
      for (unsigned int i = begin; i < end; ++i)
        work(i);
    };
    if (dealii::MultithreadInfo::n_threads() > 1 && runtime().is_thread_safe())
      dealii::parallel::apply_to_subranges(0U, n, work_on_range, 1);
    else
      work_on_range(0, n);
  }
} // namespace tessera::internal
