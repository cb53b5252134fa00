#pragma once

#include <tessera/base/internal/vector_view.h>

#include "substructuring/matrix/subdomain_matrices.h"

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
      if (local_src.empty())
        local_dst = local_src = restriction.create_vectors();
      restriction.gather(read_view(src), local_src);
      apply(local_dst, std::as_const(local_src));
      restriction.sum(local_dst, write_view(dst));
    }

    /**
     * The same for several vectors. apply(local) gets them as the columns of
     * views, which it must overwrite.
     */
    template <typename Apply>
    void
    in_place(const VectorList      &dst,
             const ConstVectorList &src,
             const Apply           &apply) const
    {
      columns.resize(restriction, src.size());
      restriction.gather(src, columns.views(), nullptr);
      apply(columns.views());
      restriction.sum(columns.views(), dst);
    }

    /** The same with apply(i, local[i]) for each subdomain, on threads. */
    template <typename Apply>
    void
    each_in_place(const VectorList      &dst,
                  const ConstVectorList &src,
                  const Apply           &apply) const
    {
      columns.resize(restriction, src.size());
      restriction.gather(src, columns.views(), [&](const unsigned int s) {
        apply(s, columns[s]);
      });
      restriction.sum(columns.views(), dst);
    }

  private:
    const Restriction        &restriction;
    mutable SubdomainMatrices columns;
    mutable SubdomainVectors  local_src;
    mutable SubdomainVectors  local_dst;
  };
} // namespace tessera::internal
