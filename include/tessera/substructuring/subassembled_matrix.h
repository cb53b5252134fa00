#pragma once

#include <tessera/base/internal/vector_view.h>
#include <tessera/substructuring/internal/fixed_boundary.h>
#include <tessera/substructuring/subdomain_layout.h>

#include <deal.II/lac/sparse_matrix.h>

#include <mutex>
#include <optional>

namespace tessera
{
  /**
   * A matrix that is kept as a sum over subdomains,
   * @f[ A = \sum_i R_i^T A_i R_i + \operatorname{diag}(d), @f]
   * where R_i picks the unknowns of subdomain i, A_i is symmetric and positive
   * semidefinite, and d is nonzero on the decoupled unknowns only. Every method
   * of Tessera starts from this form.
   *
   * Fill it through Decomposition::distribute_local_to_global(), or through
   * local_matrix(), then call compress(). It is an operator for deal.II's
   * solvers, on Vector<double>, LinearAlgebra::distributed::Vector<double>, and
   * the Trilinos and PETSc vectors without ghosts. Storage and a product cost
   * what the assembled matrix does, plus the repeated interface rows. Products
   * use work vectors of the object, so two must not run at once.
   */
  class SubassembledMatrix
  {
  public:
    using size_type  = dealii::types::global_dof_index;
    using value_type = double;

    /** A zero matrix. */
    explicit SubassembledMatrix(std::shared_ptr<const SubdomainLayout> layout);

    /** Explains why an assembled matrix cannot be passed in place of this one.
     */
    template <typename MatrixType,
              typename = decltype(std::declval<const MatrixType &>()
                                    .n_nonzero_elements())>
    SubassembledMatrix(const MatrixType & /*assembled*/)
    {
      static_assert(
        sizeof(MatrixType) == 0,
        "This method needs the subdomains' own matrices, which an assembled "
        "matrix has lost. Assemble through a tessera::Decomposition, or use "
        "tessera::PreconditionSchwarz.");
    }

    SubassembledMatrix(const SubassembledMatrix &) = delete;

    ~SubassembledMatrix();

    /** Resets all values and coefficients. Only 0 may be assigned. */
    SubassembledMatrix &
    operator=(double zero);

    const std::shared_ptr<const SubdomainLayout> &
    layout() const;

    size_type
    m() const;

    size_type
    n() const;

    /** A_i, for a subdomain of this rank. Call compress() after changes. */
    dealii::SparseMatrix<double> &
    local_matrix(unsigned int subdomain);

    const dealii::SparseMatrix<double> &
    local_matrix(unsigned int subdomain) const;

    /**
     * The largest coefficient next to each unknown of a subdomain; zero until
     * set. Only Weights::coefficient reads it.
     */
    std::vector<double> &
    local_coefficients(unsigned int subdomain);

    const std::vector<double> &
    local_coefficients(unsigned int subdomain) const;

    /** For Tessera's own use: the rows that Dirichlet constraints have removed.
     */
    internal::FixedRows &
    fixed_rows(unsigned int subdomain);

    const internal::FixedRows &
    fixed_rows(unsigned int subdomain) const;

    /** Adds to the diagonal entry of a decoupled unknown. */
    void
    add_to_decoupled_diagonal(size_type unknown, double value);

    /** d, which is complete after compress(). */
    const dealii::LinearAlgebra::distributed::Vector<double> &
    decoupled_diagonal() const;

    /** Ends the assembly. Collective; the operation must be `add`. */
    void
    compress(dealii::VectorOperation::values operation);

    /** A number that changes with each compress(), and is 0 before the first.
     */
    std::uint64_t
    revision() const;

    /** For Tessera's own use: it can be watched beyond the matrix's life. */
    struct State
    {
      std::uint64_t revision = 0;
      bool          exists   = true;
    };

    std::shared_ptr<const State>
    watch() const;

    /** For Tessera's own use: guards a subdomain, or else the decoupled
     * diagonal. */
    std::mutex &
    assembly_mutex(std::optional<unsigned int> subdomain);

    MPI_Comm
    get_mpi_communicator() const;

    /** Gives a vector the layout of the system, with ghosts for assembly.
     * Throws if ranks own scattered unknowns, which this type cannot hold. */
    void
    initialize_dof_vector(
      dealii::LinearAlgebra::distributed::Vector<double> &vector) const;

    /** dst = A src. Collective. */
    template <typename VectorType>
    void
    vmult(VectorType &dst, const VectorType &src) const
    {
      multiply(internal::write_view(dst), internal::read_view(src));
    }

    template <typename VectorType>
    void
    Tvmult(VectorType &dst, const VectorType &src) const
    {
      vmult(dst, src);
    }

  private:
    void
    multiply(const dealii::ArrayView<double>       &dst,
             const dealii::ArrayView<const double> &src) const;

    std::shared_ptr<const SubdomainLayout>             structure;
    std::vector<dealii::SparseMatrix<double>>          matrices;
    std::vector<std::vector<double>>                   coefficients;
    std::vector<internal::FixedRows>                   removed_rows;
    dealii::LinearAlgebra::distributed::Vector<double> diagonal;
    std::shared_ptr<State>                             state;
    std::vector<std::mutex>                            mutexes;

    mutable std::vector<dealii::Vector<double>> local_src;
    mutable std::vector<dealii::Vector<double>> local_dst;
  };

  namespace internal
  {
    /** Throws on all ranks unless the matrix has been compressed. */
    void
    check_finished(const SubassembledMatrix &matrix);
  } // namespace internal
} // namespace tessera
