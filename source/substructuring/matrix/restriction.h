#pragma once

#include <tessera/base/internal/vector_view.h>

#include <deal.II/base/partitioner.h>
#include <deal.II/lac/vector.h>

#include <functional>
#include <memory>
#include <vector>

#include "algebra/dense/dense_matrix.h"

namespace tessera::internal
{
  /** One vector for each subdomain of this rank. */
  using SubdomainVectors = std::vector<dealii::Vector<double>>;

  /** For each subdomain of this rank, a matrix with a column for each load. */
  using SubdomainViews = std::vector<MatrixView>;

  /** Views each vector as a single column. */
  SubdomainViews
  views_of(SubdomainVectors &vectors);

  /** One list of global indices for each subdomain of this rank. */
  using IndexLists = std::vector<std::vector<dealii::types::global_dof_index>>;

  /**
   * The restrictions R_i from a distributed vector to the subdomains, and their
   * transposes. It serves the whole system, the interface and the coarse space.
   * Messages go to neighbours only, and sums are taken in a fixed order, so
   * results do not depend on threads.
   */
  class Restriction
  {
  public:
    /**
     * Collective. @p ghosts are further ghost indices for partitioner(),
     * besides those in the lists.
     */
    Restriction(MPI_Comm                                     communicator,
                const dealii::IndexSet                      &locally_owned,
                const IndexLists                            &lists,
                std::vector<dealii::types::global_dof_index> ghosts = {});

    const std::shared_ptr<const dealii::Utilities::MPI::Partitioner> &
    partitioner() const
    {
      return distribution;
    }

    unsigned int
    n_subdomains() const
    {
      return subdomain_positions.size();
    }

    /** Where a subdomain's entries lie in a vector of partitioner(). */
    const std::vector<unsigned int> &
    positions(const unsigned int subdomain) const
    {
      return subdomain_positions[subdomain];
    }

    /** The index lists that were given to the constructor. */
    IndexLists
    lists() const;

    /** The ranks with which this rank exchanges entries, in ascending order. */
    std::vector<unsigned int>
    neighbor_ranks() const;

    SubdomainVectors
    create_vectors() const;

    /**
     * Sets local[i] = R_i global and calls @p then for each subdomain, on
     * threads. Subdomains without ghost entries go first, to overlap
     * communication with computation.
     */
    void
    gather(const dealii::ArrayView<const double>   &global,
           SubdomainVectors                        &local,
           const std::function<void(unsigned int)> &then = nullptr) const;

    /**
     * global = sum_i R_i^T local[i]. Entries of local[i] beyond the length of
     * its index list are ignored.
     */
    void
    sum(const SubdomainVectors          &local,
        const dealii::ArrayView<double> &global) const;

    /** gather() and sum() for one @p column of matrices. */
    void
    gather(const dealii::ArrayView<const double>   &global,
           const SubdomainViews                    &local,
           unsigned int                             column,
           const std::function<void(unsigned int)> &then = nullptr) const;

    void
    sum(const SubdomainViews            &local,
        unsigned int                     column,
        const dealii::ArrayView<double> &global) const;

    /** gather() and sum() for a column of each of the @p global vectors. */
    void
    gather(const ConstVectorList                   &global,
           const SubdomainViews                    &local,
           const std::function<void(unsigned int)> &then) const;

    void
    sum(const SubdomainViews &local, const VectorList &global) const;

    /** local[i] = R_i sum_j R_j^T local[j]. */
    void
    sum_and_share(SubdomainVectors &local) const;

    /** Throws unless a vector has as many entries as this rank owns. */
    void
    check_size(std::size_t n_entries) const;

    /**
     * check_size() for several vectors. Collective, and throws on all ranks.
     */
    void
    check_sizes(std::initializer_list<std::size_t> sizes) const;

    /** In bytes, on this rank. */
    std::size_t
    memory_consumption() const;

  private:
    /** Fills `ghosts_buffer` with the ghost entries of a vector. */
    void
    start_import(const dealii::ArrayView<const double> &global) const;

    void
    finish_import() const;

    /** entries_of(s) points to the local entries of subdomain s. */
    template <typename Entries>
    void
    gather_to(const dealii::ArrayView<const double>   &global,
              const Entries                           &entries_of,
              const std::function<void(unsigned int)> &then) const;

    template <typename Entries>
    void
    sum_from(const Entries                   &entries_of,
             const dealii::ArrayView<double> &global) const;

    std::shared_ptr<const dealii::Utilities::MPI::Partitioner> distribution;
    std::vector<std::vector<unsigned int>> subdomain_positions;

    /** The subdomains without ghost entries, and those with ghost entries. */
    std::vector<unsigned int> inner, outer;

    /** The half-open range of each subdomain's positions. */
    std::vector<std::pair<unsigned int, unsigned int>> spans;

    mutable std::vector<double>      ghosts_buffer;
    mutable std::vector<double>      import_buffer;
    mutable std::vector<MPI_Request> requests;
  };

  /** Consecutive indices, of which this rank gets @p n_owned. Collective. */
  dealii::IndexSet
  consecutive_indices(std::size_t n_owned, MPI_Comm communicator);

  /** Sets all entries, without deal.II's threads. */
  void
  fill(SubdomainVectors &vectors, double value);

  /**
   * Numbers consecutively the global entries that any subdomain has marked with
   * a positive value. Each local copy of such an entry becomes its number plus
   * 1, and the others become 0. Returns the locally owned numbers. Collective.
   */
  dealii::IndexSet
  number_marks(const Restriction &restriction, SubdomainVectors &marks);
} // namespace tessera::internal
