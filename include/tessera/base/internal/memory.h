#pragma once

#include <sys/resource.h>
#include <unistd.h>

namespace tessera::internal
{
  /** The physical memory of this machine, in bytes. */
  inline double
  installed_memory()
  {
    return static_cast<double>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  }

  /** The most that this process has had resident, in bytes. */
  inline double
  peak_memory()
  {
    rusage usage = {};
    getrusage(RUSAGE_SELF, &usage);
    return 1024. * usage.ru_maxrss;
  }
} // namespace tessera::internal
