#pragma once

#include <tessera/base/internal/vector_view.h>

#include "algebra/sparse/condensation.h"
#include "substructuring/interface/interface.h"
#include "substructuring/local/likeness.h"
#include "substructuring/local/penalized_unknowns.h"
#include "substructuring/matrix/matrix_storage.h"
#include "substructuring/matrix/regularized_matrix.h"
#include "substructuring/matrix/subdomain_sum.h"

namespace tessera::internal
{
  /**
   * A subdomain with its interior unknowns eliminated. All members but the
   * first refer to its interface unknowns, in the order of
   * LocalInterface::unknowns.
   */
  struct Substructure
  {
    std::shared_ptr<const Condensation> interior;

    SymmetricOperator schur_complement;

    /** The modes of the layout; if several, an orthonormal basis of them. */
    DenseMatrix modes;

    /**
     * The null vectors of the Schur complement that are combinations of the
     * modes. LocalSolvers finds any others.
     */
    DenseMatrix kernel;

    /** The columns of `kernel`, as coefficients of the layout's modes. */
    DenseMatrix kernel_combinations;

    /** The diagonal of the subdomain's matrix. */
    std::vector<double> diagonal;

    /**
     * The rounding error in the energy z^T S z of a smooth function, relative
     * to z^T diag(diagonal) z. It includes the errors from the interior rows.
     */
    double energy_rounding = 0;

    /**
     * For each unknown, the largest coefficient of the adjacent cells, or zero
     * if none was given.
     */
    std::vector<double> coefficients;

    /**
     * Sets the members from `modes` to `coefficients`. The matrix, the modes
     * and the coefficients refer to all of the subdomain's unknowns, of which
     * those on the interface are @p kept.
     */
    void
    describe(const dealii::SparseMatrix<double> &matrix,
             const std::vector<unsigned int>    &kept,
             const DenseMatrix                  &whole_modes,
             const DenseMatrix                  &combinations,
             const std::vector<double>          &whole_coefficients,
             double                              trace);

    /**
     * The vector e for which z^T diag(e) z estimates the rounding error in the
     * energy of a smooth function z, after S has been inverted with @p pins
     * added to some of its diagonal entries. A pin that exceeds the subdomain's
     * own entry adds only its own rounding error.
     */
    std::vector<double>
    rounding_errors(const std::vector<double> &pins) const;

    /** Whether the subdomain has a known null vector. */
    bool
    is_floating() const
    {
      return kernel.n_columns() > 0;
    }
  };

  /** The substructures of this rank, and the interface that joins them. */
  struct Substructures
  {
    /**
     * Finds the interface, and does the symbolic factorizations. Collective.
     */
    explicit Substructures(std::shared_ptr<const SubdomainLayout> layout);

    /**
     * Does the numerical factorizations, for a matrix of the same layout.
     * Collective.
     */
    void
    factorize(const RegularizedMatrix &matrix);

    /**
     * The products with the Schur complement, in the work space of a @p sum
     * over the interface. Collective.
     */
    void
    multiply(const SubdomainSum    &sum,
             const VectorList      &dst,
             const ConstVectorList &src) const;

    /** The diagonal of the assembled matrix, on the interface. Collective. */
    DistributedVector
    assembled_diagonal() const;

    /**
     * Whether the inverses of all ranks together are too large for a cache, so
     * that a preconditioner gains from single precision. Collective.
     */
    bool
    exceed_cache() const;

    /** In bytes, on this rank. */
    std::size_t
    memory_consumption() const;

    std::shared_ptr<const SubdomainLayout> layout;
    Interface                              interface;
    Arena                                  arena;
    std::vector<Substructure>              subdomains;

    Likenesses likenesses;

    /** The result of find_equal_faces(). */
    std::vector<unsigned int> first_equal_class;

    PenalizedUnknowns penalized;

    /** The state of the matrix that was factorized. */
    std::shared_ptr<const MatrixState> matrix_state;

    /**
     * The parts of A^-1 diag(A) that need no interface solve, for the estimate
     * of rounding errors: the condensed load, and the largest entry of the
     * solution in the interiors while the interface is held at zero.
     */
    DistributedVector condensed_diagonal;
    double            interior_response = 0;

  private:
    /** Sets the factors and the Schur complement of one subdomain. */
    void
    condense(const RegularizedMatrix &matrix, unsigned int s);

    std::vector<std::shared_ptr<const CondensationPlan>> plans;

    /** A subdomain's own storage, which is allocated once it needs any. */
    std::vector<std::shared_ptr<Condensation>> own_condensations;
    std::vector<PackedMatrix>                  dense_multiples;
  };

  /** The diagonal of each of the @p subdomains, ready to be summed. */
  SubdomainVectors
  local_diagonals(const std::vector<Substructure> &subdomains);
} // namespace tessera::internal
