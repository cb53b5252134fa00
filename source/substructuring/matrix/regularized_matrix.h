#pragma once

#include <tessera/substructuring/null_space.h>

#include "algebra/dense/dense_matrix.h"

namespace tessera::internal
{
  /**
   * A SubassembledMatrix in the form that the methods use: checked, with the
   * kernels of its subdomains computed, and nonsingular. If the original has a
   * null space, one diagonal entry of one subdomain is doubled for each null
   * vector. For a compatible load, the solution then also solves the original
   * system. The original must outlive this object.
   */
  class RegularizedMatrix
  {
  public:
    /**
     * Collective. Throws if a subdomain's matrix fails check_local_matrix(), or
     * if a part of the domain is connected neither to the Dirichlet boundary
     * nor to the pins. A factorization would not detect that reliably.
     */
    explicit RegularizedMatrix(const SubassembledMatrix &matrix);

    const std::shared_ptr<const SubdomainLayout> &
    layout() const
    {
      return original.layout();
    }

    const dealii::SparseMatrix<double> &
    local_matrix(const unsigned int s) const
    {
      return s == pinned_subdomain ? *pinned_matrix : original.local_matrix(s);
    }

    /** The same, valid as long as the original, even without this object. */
    std::shared_ptr<const dealii::SparseMatrix<double>>
    shared_local_matrix(const unsigned int s) const
    {
      return {pinned_matrix, &local_matrix(s)};
    }

    const DistributedVector &
    decoupled_diagonal() const
    {
      return original.decoupled_diagonal();
    }

    /** Collective. */
    void
    vmult(DistributedVector &dst, const DistributedVector &src) const;

    const SubassembledMatrix &original;

    /** The kernel of each subdomain, as combinations of its modes. */
    std::vector<DenseMatrix> kernels;

    /**
     * For each subdomain, the unknowns whose values are imposed by a huge
     * diagonal entry.
     */
    std::vector<std::vector<unsigned int>> penalized;

    /**
     * For each subdomain, the sum of the diagonal entries that are not
     * penalized.
     */
    std::vector<double> traces;

    NullSpace null_space;

  private:
    /** Whether the constants of all components are in a subdomain's kernel. */
    bool
    floats_freely(unsigned int subdomain) const;

    /** Throws if a constant on a part of the domain is a null vector. */
    void
    check_floating_parts() const;

    void
    find_null_space();

    void
    pin(unsigned int subdomain, const DenseMatrix &null_vectors);

    unsigned int pinned_subdomain = dealii::numbers::invalid_unsigned_int;
    std::shared_ptr<dealii::SparseMatrix<double>> pinned_matrix;
    std::vector<unsigned int>                     pins;
  };

  /**
   * The locally owned entries of each mode, averaged over the subdomains that
   * share an unknown. Collective.
   */
  std::vector<std::vector<double>>
  global_modes(const SubdomainLayout &layout);
} // namespace tessera::internal
