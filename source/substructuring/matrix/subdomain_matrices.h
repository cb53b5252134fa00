#pragma once

#include "substructuring/matrix/restriction.h"

namespace tessera::internal
{
  /**
   * Work space: for each subdomain of a Restriction, a matrix with a column for
   * each load. All lie in one array on huge pages, since for many loads they
   * take hundreds of megabytes.
   */
  class SubdomainMatrices
  {
  public:
    SubdomainMatrices()                     = default;
    SubdomainMatrices(SubdomainMatrices &&) = default;
    SubdomainMatrices &
    operator=(SubdomainMatrices &&) = default;

    /**
     * Leaves the entries undefined. The storage is kept unless it is too small,
     * or is for many loads where one is wanted.
     */
    void
    resize(const Restriction &restriction, unsigned int n_columns);

    const SubdomainViews &
    views() const
    {
      return matrices;
    }

    MatrixView
    operator[](const unsigned int subdomain) const
    {
      return matrices[subdomain];
    }

  private:
    Buffer         storage;
    SubdomainViews matrices;
  };
} // namespace tessera::internal
