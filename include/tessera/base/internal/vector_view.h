#pragma once

// Adapters from the user's vector types to views of the locally owned entries,
// which are all that the library uses. A view is valid until the end of the
// expression that created it.

#include <deal.II/base/array_view.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/vector.h>

#include <exception>
#include <functional>

#ifdef DEAL_II_WITH_PETSC
#include <deal.II/lac/petsc_vector_base.h>
#endif

namespace tessera::internal
{
  using DistributedVector = dealii::LinearAlgebra::distributed::Vector<double>;

  /** Vectors that an operator treats together. */
  using VectorList      = std::vector<DistributedVector *>;
  using ConstVectorList = std::vector<const DistributedVector *>;

  /** The locally owned entries of several vectors. */
  using ViewList      = std::vector<dealii::ArrayView<double>>;
  using ConstViewList = std::vector<dealii::ArrayView<const double>>;

  /** Applies an operator to each vector of the second list. */
  using BlockOperator =
    std::function<void(const VectorList &, const ConstVectorList &)>;

  /**
   * The number of stored entries. A Trilinos vector counts its ghost entries,
   * so a size check detects a ghosted one.
   */
  template <typename VectorType>
  auto
  stored_size(const VectorType &vector, int /*preferred*/)
    -> decltype(std::size_t(vector.trilinos_vector().MyLength()))
  {
    return vector.trilinos_vector().MyLength();
  }

  template <typename VectorType>
  std::size_t
  stored_size(const VectorType &vector, long /*otherwise*/)
  {
    return vector.locally_owned_size();
  }

  template <typename VectorType>
  auto
  read_view(const VectorType &vector)
    -> decltype(dealii::ArrayView<const double>(vector.begin(), 0))
  {

    return {vector.begin(), stored_size(vector, 0)};
  }

  template <typename VectorType>
  auto
  write_view(VectorType &vector)
    -> decltype(dealii::ArrayView<double>(vector.begin(), 0))
  {
    return {vector.begin(), stored_size(vector, 0)};
  }

  /** Overloads for arguments that are already views. */
  template <typename Number>
  dealii::ArrayView<const double>
  read_view(const dealii::ArrayView<Number> &entries)
  {
    return {entries.data(), entries.size()};
  }

  inline dealii::ArrayView<double>
  write_view(dealii::ArrayView<double> &entries)
  {
    return entries;
  }

  /** Also zeroes the ghost values, which writing would invalidate. */
  inline dealii::ArrayView<double>
  write_view(DistributedVector &vector)
  {
    vector.zero_out_ghost_values();
    return {vector.begin(), vector.locally_owned_size()};
  }

  /** Whether entries were added for other ranks and not yet sent to them. */
  template <typename VectorType>
  bool
  needs_compress(const VectorType & /*vector*/)
  {
    return false;
  }

  inline bool
  needs_compress(const DistributedVector &vector)
  {
    const double *ghosts = vector.end();
    return !vector.has_ghost_elements() &&
           std::any_of(ghosts,
                       ghosts + vector.get_partitioner()->n_ghost_indices(),
                       [](const double entry) { return entry != 0; });
  }

#ifdef DEAL_II_WITH_PETSC
  /**
   * Borrows PETSc's array. A view for writing updates the ghost entries on
   * destruction, since deal.II expects those of a PETSc vector to be current.
   */
  template <typename Number,
            PetscErrorCode (*get)(Vec, Number **),
            PetscErrorCode (*restore)(Vec, Number **)>
  class PETScView : public dealii::ArrayView<Number>
  {
  public:
    explicit PETScView(const dealii::PETScWrappers::VectorBase &wrapper)
      : vector(wrapper)
      , updates_ghosts(!std::is_const_v<Number> && wrapper.has_ghost_elements())
    {
      get(vector, &entries);
      this->reinit(entries, wrapper.locally_owned_size());
    }

    PETScView(const PETScView &) = delete;

    ~PETScView()
    {
      restore(vector, &entries);

      // Do not communicate during unwinding: other ranks may not have thrown.
      if (updates_ghosts && std::uncaught_exceptions() == n_exceptions_at_start)
        {
          VecGhostUpdateBegin(vector, INSERT_VALUES, SCATTER_FORWARD);
          VecGhostUpdateEnd(vector, INSERT_VALUES, SCATTER_FORWARD);
        }
    }

  private:
    Vec     vector;
    Number *entries = nullptr;
    bool    updates_ghosts;
    int     n_exceptions_at_start = std::uncaught_exceptions();
  };

  inline auto
  read_view(const dealii::PETScWrappers::VectorBase &vector)
  {
    return PETScView<const PetscScalar, VecGetArrayRead, VecRestoreArrayRead>(
      vector);
  }

  inline auto
  write_view(dealii::PETScWrappers::VectorBase &vector)
  {
    return PETScView<PetscScalar, VecGetArray, VecRestoreArray>(vector);
  }
#endif
} // namespace tessera::internal
