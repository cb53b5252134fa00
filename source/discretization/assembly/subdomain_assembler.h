#pragma once

#include <tessera/substructuring/subassembled_matrix.h>

#include <deal.II/lac/full_matrix.h>

#include <functional>

#include "discretization/assembly/subdomain_builder.h"

namespace tessera::internal
{
  /**
   * Turns elements into subdomains. An element is anything with a small dense
   * matrix, such as a cell or one side of a face, given by its global unknowns
   * before constraints are resolved. A subdomain gets the unknowns of its
   * elements, with constrained ones replaced by their masters. Local unknowns
   * are numbered in order of first appearance, so congruent subdomains get the
   * same numbering, and share their pattern and index tables. The constraints
   * must outlive the object.
   */
  class SubdomainAssembler
  {
  public:
    using Unknowns = std::vector<dealii::types::global_dof_index>;

    /** Gives a builder all elements of a subdomain. Runs on threads. */
    using ElementSource =
      std::function<void(unsigned int subdomain, SubdomainBuilder &)>;

    /**
     * The bisection_paths() of a subdomain's leading elements, for its
     * dissection_order(). Runs on threads, and may be empty.
     */
    using CellPaths =
      std::function<std::vector<std::uint64_t>(unsigned int subdomain)>;

    /** A subdomain of this rank, and an element's number within it. */
    struct Element
    {
      unsigned int subdomain;
      unsigned int number;
    };

    /** Collective. */
    SubdomainAssembler(MPI_Comm                                 communicator,
                       const dealii::IndexSet                  &locally_owned,
                       const dealii::AffineConstraints<double> &constraints,
                       unsigned int                             dimension,
                       unsigned int                             n_subdomains,
                       const ElementSource                     &elements,
                       const CellPaths                         &cell_paths);

    const std::shared_ptr<const SubdomainLayout> &
    layout() const
    {
      return structure;
    }

    /** Adds C^T A C, where C resolves the constraints, to the subdomain. */
    void
    add(Element                           element,
        const Unknowns                   &unknowns,
        const dealii::FullMatrix<double> &element_matrix,
        SubassembledMatrix               &matrix) const;

    /**
     * Records that a cell has added its share of a face (see FaceForm), so that
     * compress() can detect if the neighbour's is missing. The first unknowns
     * of the two cells identify the face.
     */
    void
    record_face_share(Element                         element,
                      dealii::types::global_dof_index own_unknown,
                      dealii::types::global_dof_index neighbor_unknown,
                      SubassembledMatrix             &matrix) const;

    /** Raises the coefficient at the element's unknowns to at least @p value.
     */
    void
    raise_coefficient(Element             element,
                      double              value,
                      SubassembledMatrix &matrix) const;

  private:
    struct Shape;

    /** The local unknowns of an element, one for each resolved term. */
    dealii::ArrayView<const unsigned int>
    local_unknowns(Element element, const SubassembledMatrix &matrix) const;

    dealii::ArrayView<const SubdomainBuilder::DirichletUse>
    dirichlet_unknowns(Element element) const;

    std::vector<std::vector<SubdomainBuilder::DirichletUse>> dirichlet_uses;

    const dealii::AffineConstraints<double>  &constraints;
    std::vector<std::shared_ptr<const Shape>> shapes;
    std::shared_ptr<const SubdomainLayout>    structure;
  };
} // namespace tessera::internal
