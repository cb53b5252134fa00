#pragma once

#include <tessera/base/internal/vector_view.h>

#include "substructuring/matrix/restriction.h"

namespace tessera::internal
{
  /**
   * Applies sum_i R_i^T X_i R_i for local operators X_i, and keeps the work
   * vectors. The restriction must outlive this object.
   */
  class SubdomainSum
  {
  public:
    explicit SubdomainSum(const Restriction &restriction)
      : restriction(restriction)
      , local_src(restriction.create_vectors())
      , local_dst(local_src)
    {}

    /**
     * Collective. apply(local_dst, local_src) must set every local_dst[i] to
     * X_i local_src[i].
     */
    template <typename Apply>
    void
    operator()(DistributedVector       &dst,
               const DistributedVector &src,
               const Apply             &apply) const
    {
      restriction.gather(read_view(src), local_src);
      apply(local_dst, std::as_const(local_src));
      restriction.sum(local_dst, write_view(dst));
    }

    /** The same for several vectors, which `apply` gets as the columns of
     * views. */
    template <typename Apply>
    void
    operator()(const VectorList      &dst,
               const ConstVectorList &src,
               const Apply           &apply) const
    {
      if (n_columns != src.size())
        {
          n_columns   = src.size();
          dst_columns = src_columns = restriction.create_matrices(n_columns);
        }
      for (unsigned int l = 0; l < n_columns; ++l)
        restriction.gather(read_view(*src[l]), src_columns, l);
      apply(views_of(dst_columns), views_of(std::as_const(src_columns)));
      for (unsigned int l = 0; l < n_columns; ++l)
        restriction.sum(dst_columns, l, write_view(*dst[l]));
    }

  private:
    const Restriction               &restriction;
    mutable unsigned int             n_columns = 0;
    mutable std::vector<DenseMatrix> src_columns, dst_columns;
    mutable SubdomainVectors         local_src;
    mutable SubdomainVectors         local_dst;
  };
} // namespace tessera::internal
