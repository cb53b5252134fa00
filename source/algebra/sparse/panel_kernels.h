#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace tessera::internal
{
  /**
   * Forward and backward substitution with one supernode of a unit lower
   * triangular matrix, for one SIMD instruction set.
   *
   * The columns of a supernode are cut into panels of panel_width(). A panel
   * stands for the matrix E that differs from the identity in these columns,
   * and stores those of M = E^-1 - I, from its first pivot down and column by
   * column. Forward substitution is then x += M x for each panel in turn, and
   * backward substitution x += M^T x in reverse order. Neither has the chain of
   * dependent operations that makes a triangular solve slow.
   */
  struct PanelKernels
  {
    /** The kernel sets that this processor supports, the fastest first. */
    static const std::vector<PanelKernels> &
    available();

    /**
     * The kernels read this many numbers beyond the last panel, which must be
     * finite. Several loads must come in multiples of it.
     */
    static constexpr unsigned int padding = 8;

    /** The width of the next panel, if @p n_left columns are left. */
    static constexpr unsigned int
    panel_width(const unsigned int n_left)
    {
      return n_left >= 8 ? 8 : n_left >= 4 ? 4 : std::min(n_left, 2U);
    }

    /** The number of entries in all panels of a supernode. */
    static constexpr std::size_t
    n_entries(const unsigned int n_rows, const unsigned int n_pivots)
    {
      std::size_t sum = 0;
      for (unsigned int j = 0; j < n_pivots; j += panel_width(n_pivots - j))
        sum += std::size_t(n_rows - j) * panel_width(n_pivots - j);
      return sum;
    }

    template <typename Number>
    struct Supernode
    {
      const Number *begin, *end;

      /** The unknown of each row. The pivots come first, and are consecutive.
       */
      const unsigned int *rows;
      unsigned int        n_rows, n_pivots;
    };

    /** Entry i of load l is data[l + i * stride]. One load has the stride 1. */
    struct Loads
    {
      double      *data;
      unsigned int count;
      std::size_t  stride;
    };

    /** The workspace must hold `padding * (n_rows + 1)` numbers. */
    template <typename Number>
    struct Sweeps
    {
      void (*forward)(const Supernode<Number> &,
                      const Loads &,
                      double *workspace);
      void (*backward)(const Supernode<Number> &,
                       const Loads &,
                       double *workspace);
    };

    Sweeps<double> in_double;
    Sweeps<float>  in_single;
  };

  inline const PanelKernels &
  panel_kernels()
  {
    return PanelKernels::available()[0];
  }
} // namespace tessera::internal
