#pragma once

#include <tessera/substructuring/subassembled_matrix.h>

namespace tessera
{
  namespace internal
  {
    struct Substructures;
  }

  /**
   * A SubassembledMatrix with the interiors I of its subdomains eliminated, as
   * an operator on the unknowns B that subdomains share:
   * @f[ S = \sum_i R_i^T (A_{i,BB} - A_{i,BI} A_{i,II}^{-1} A_{i,IB}) R_i. @f]
   * To solve A u = f, condense() f, solve with S, and recover() u.
   *
   * The local complements are explicit: a subdomain with n interface unknowns
   * stores n^2 / 2 numbers, which a product reads once. The object keeps no
   * reference to the matrix. All functions that take vectors are collective,
   * and two must not run at once.
   */
  class SchurComplement
  {
  public:
    using size_type       = dealii::types::global_dof_index;
    using value_type      = double;
    using InterfaceVector = dealii::LinearAlgebra::distributed::Vector<double>;

    SchurComplement();
    ~SchurComplement();

    /** Collective. A matrix of the same layout reuses the symbolic work. */
    void
    initialize(const SubassembledMatrix &matrix);

    /** Whether initialize() has seen this matrix since its last compress(). */
    bool
    is_current_for(const SubassembledMatrix &matrix) const;

    /** The number of interface unknowns. */
    size_type
    m() const;

    size_type
    n() const;

    void
    initialize_dof_vector(InterfaceVector &vector) const;

    /** dst = S src. */
    void
    vmult(InterfaceVector &dst, const InterfaceVector &src) const;

    void
    Tvmult(InterfaceVector &dst, const InterfaceVector &src) const;

    /** The entries of a vector of the whole system that are on the interface.
     */
    template <typename VectorType>
    void
    restrict_to_interface(InterfaceVector &dst, const VectorType &src) const
    {
      to_interface(dst, internal::read_view(src), Interiors::ignore);
    }

    /** The load of the interface problem, f_B - A_BI A_II^-1 f_I. */
    template <typename VectorType>
    void
    condense(InterfaceVector &interface_rhs, const VectorType &rhs) const
    {
      to_interface(
        interface_rhs, internal::read_view(rhs), Interiors::eliminate);
    }

    /** The whole solution from its interface values and the load. */
    template <typename VectorType>
    void
    recover(VectorType            &solution,
            const InterfaceVector &interface_solution,
            const VectorType      &rhs) const
    {
      from_interface(internal::write_view(solution),
                     interface_solution,
                     internal::read_view(rhs));
    }

    /** For Tessera's own methods. Throws before initialize(). */
    const internal::Substructures &
    substructures() const;

  private:
    enum class Interiors
    {
      ignore,
      eliminate
    };

    void
    to_interface(InterfaceVector                       &dst,
                 const dealii::ArrayView<const double> &src,
                 Interiors                              interiors) const;

    void
    from_interface(const dealii::ArrayView<double>       &solution,
                   const InterfaceVector                 &interface_solution,
                   const dealii::ArrayView<const double> &rhs) const;

    std::unique_ptr<internal::Substructures> locals;
    std::vector<double>                      decoupled_diagonal;
    std::uint64_t                            matrix_revision = 0;

    mutable std::vector<dealii::Vector<double>> whole_work;
    mutable std::vector<dealii::Vector<double>> interface_src;
    mutable std::vector<dealii::Vector<double>> interface_dst;
  };
} // namespace tessera
