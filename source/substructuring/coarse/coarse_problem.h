#pragma once

#include <tessera/substructuring/subassembled_matrix.h>

#include "substructuring/matrix/subdomain_matrices.h"

namespace tessera::internal
{
  struct CoarseInverse
  {
    /**
     * Overwrites the locally owned entries of right-hand sides, the columns,
     * with those of the solutions. Collective.
     */
    std::function<void(MatrixView)> apply;

    /** The memory that this rank holds for it. */
    std::size_t n_bytes = 0;
  };

  /**
   * The number of ranks that MUMPS can use efficiently for a coarse matrix. It
   * is at least 1.
   */
  unsigned int
  useful_ranks(const SubassembledMatrix &matrix);

  /** Inverts the matrix by a DirectSolver. Collective. */
  CoarseInverse
  direct_inverse(const SubassembledMatrix &matrix, unsigned int n_mumps_ranks);

  /**
   * Inverts the matrix by CHOLMOD if useful_ranks() is 1, and by MUMPS
   * otherwise. Collective.
   */
  CoarseInverse
  exact_inverse(const SubassembledMatrix &matrix);

  /**
   * A system K = sum_i R_i^T K_i R_i with a small dense K_i from each
   * subdomain. K is itself a SubassembledMatrix, so any solver may invert it.
   * All functions are collective.
   */
  class CoarseProblem
  {
  public:
    /** Builds the inverse of K. The matrix exists only during the call. */
    using Inversion = std::function<CoarseInverse(const SubassembledMatrix &)>;

    /** A subdomain's K_i, of which only the lower triangle is read. */
    struct Element
    {
      std::vector<dealii::types::global_dof_index> unknowns;
      DenseMatrix                                  matrix;

      /**
       * For further levels: the values of the layout's modes at the coarse
       * unknowns, and the combinations of the modes that span the kernel of
       * K_i.
       */
      DenseMatrix modes  = {};
      DenseMatrix kernel = {};
    };

    CoarseProblem(const SubdomainLayout  &fine_layout,
                  const dealii::IndexSet &locally_owned,
                  std::vector<Element>    elements,
                  const Inversion        &invert = exact_inverse);

    dealii::types::global_dof_index
    size() const;

    /**
     * dst[i] += B_i R_i K^-1 sum_j R_j^T C_j^T src[j], with the bases B of
     * @p dst and C of @p src. A basis may have fewer columns than its subdomain
     * has coarse unknowns; the missing last columns count as zero.
     */
    void
    add_correction(const std::vector<ConstMatrixView> &dst_bases,
                   SubdomainVectors                   &dst,
                   const std::vector<ConstMatrixView> &src_bases,
                   const SubdomainVectors             &src) const;

    /**
     * Overwrites each subdomain's coarse loads F_i, with a column for each of
     * @p n_loads, by R_i K^-1 sum_j R_j^T F_j. set_loads(i, F_i) gets a matrix
     * of zeros before, and use_solution(i, F_i) the result after. Both run on
     * threads.
     */
    using LocalStep = std::function<void(unsigned int subdomain, MatrixView)>;
    void
    solve(unsigned int     n_loads,
          const LocalStep &set_loads,
          const LocalStep &use_solution) const;

    /** In bytes, on this rank. */
    std::size_t
    memory_consumption() const;

  private:
    std::shared_ptr<const SubdomainLayout> layout;
    CoarseInverse                          inverse;
    mutable DenseMatrix                    owned_entries;
    mutable SubdomainMatrices              local_values;
  };
} // namespace tessera::internal
