#pragma once

namespace tessera
{
  /** What solves the coarsest problem of BDDC. */
  enum class LastLevel
  {
    /** `cholesky` while one rank is enough, and `mumps` beyond. */
    automatic,

    /** CHOLMOD, on rank 0. */
    cholesky,

    /** MUMPS, on as many ranks as the size can use. */
    mumps,

    /**
     * One cycle of Trilinos ML, on all ranks. It needs the least memory, but
     * the iterations then grow with the contrast.
     */
    amg
  };
} // namespace tessera
