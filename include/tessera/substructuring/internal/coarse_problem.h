#pragma once

#include <tessera/algebra/internal/dense_matrix.h>
#include <tessera/substructuring/internal/direct_solver.h>
#include <tessera/substructuring/internal/restriction.h>

namespace tessera::internal
{
  /**
   * A system K = sum_i R_i^T K_i R_i with a small dense K_i from each
   * subdomain. It is a SubassembledMatrix in its turn, and a DirectSolver
   * inverts it. All functions are collective.
   */
  class CoarseProblem
  {
  public:
    /** Of the @p matrices, the lower triangles count. */
    CoarseProblem(const SubdomainLayout          &fine_layout,
                  const dealii::IndexSet         &locally_owned,
                  const IndexLists               &unknowns,
                  const std::vector<DenseMatrix> &matrices);

    dealii::types::global_dof_index
    size() const;

    /**
     * dst[i] += B_i R_i K^-1 sum_j R_j^T C_j^T src[j], with the bases B of @p
     * dst and C of @p src. They may leave out the last of a subdomain's coarse
     * unknowns.
     */
    void
    add_correction(const std::vector<ConstMatrixView> &dst_bases,
                   SubdomainVectors                   &dst,
                   const std::vector<ConstMatrixView> &src_bases,
                   const SubdomainVectors             &src) const;

  private:
    std::shared_ptr<const SubdomainLayout> layout;
    std::unique_ptr<DirectSolver>          solver;
    mutable std::vector<double>            owned_entries;
    mutable SubdomainVectors               local_values;
  };
} // namespace tessera::internal
