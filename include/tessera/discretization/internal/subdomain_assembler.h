#pragma once

#include <tessera/substructuring/subassembled_matrix.h>

#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/full_matrix.h>

#include <functional>
#include <memory_resource>
#include <unordered_map>

namespace tessera::internal
{
  /** Constraints know nothing of unknowns far away, which are never passed
   * constrained. */
  inline bool
  is_constrained(const dealii::AffineConstraints<double> &constraints,
                 const dealii::types::global_dof_index    unknown)
  {
    return constraints.n_constraints() > 0 &&
           constraints.can_store_line(unknown) &&
           constraints.is_constrained(unknown);
  }

  /** Calls visit(i, master, weight) for each summand of each unknown i. */
  template <typename Visitor>
  void
  for_each_master(const dealii::AffineConstraints<double> &constraints,
                  const std::vector<dealii::types::global_dof_index> &unknowns,
                  const Visitor                                      &visit)
  {
    for (unsigned int i = 0; i < unknowns.size(); ++i)
      if (!is_constrained(constraints, unknowns[i]))
        visit(i, unknowns[i], 1.);
      else
        for (const auto &[master, weight] :
             *constraints.get_constraint_entries(unknowns[i]))
          visit(i, master, weight);
  }

  /** Takes the elements of one subdomain for a SubdomainAssembler. */
  class SubdomainBuilder
  {
  public:
    SubdomainBuilder(const dealii::AffineConstraints<double> &constraints,
                     const dealii::IndexSet                  &locally_owned);

    /** Takes an element's unknowns, and the function 1 in its basis. */
    void
    add_element(const std::vector<dealii::types::global_dof_index> &unknowns,
                const std::vector<double> &constant_mode);

    unsigned int
    n_elements() const
    {
      return connectivity.second.size() - 1;
    }

    unsigned int
    local_index(const dealii::types::global_dof_index unknown) const
    {
      return local_indices.at(unknown);
    }

    /** Still without its pattern. */
    SubdomainLayout::Subdomain subdomain;

    /** The local unknowns of all elements, and where each element starts. */
    using Connectivity =
      std::pair<std::vector<unsigned int>, std::vector<unsigned int>>;
    Connectivity connectivity = {{}, {0}};

    std::vector<dealii::types::global_dof_index> constrained_ghosts;

    /** An element's unknown that is constrained to a value. */
    struct FixedUse
    {
      unsigned int element;
      unsigned int position;
      unsigned int number;
    };

    /** By element. */
    std::vector<FixedUse> fixed_uses;

    std::unordered_map<dealii::types::global_dof_index, unsigned int>
                        fixed_numbers;
    std::vector<double> fixed_constant_mode;

    bool
    last_element_has_fixed_unknowns() const
    {
      return !fixed_uses.empty() &&
             fixed_uses.back().element + 1 == n_elements();
    }

  private:
    const dealii::AffineConstraints<double> &constraints;
    const dealii::IndexSet                  &locally_owned;
    std::pmr::monotonic_buffer_resource      pool;
    std::pmr::unordered_map<dealii::types::global_dof_index, unsigned int>
      local_indices;
  };

  /**
   * Turns elements into subdomains. An element is anything with a small dense
   * matrix, such as a cell or one side of a face, given by its global unknowns
   * before constraints are resolved. A subdomain gets the unknowns of its
   * elements, with constrained ones replaced by their masters.
   *
   * Local unknowns are numbered as the elements meet them, so congruent
   * subdomains come out equal, and share their pattern and index tables. The
   * constraints must outlive the object.
   */
  class SubdomainAssembler
  {
  public:
    using Unknowns = std::vector<dealii::types::global_dof_index>;

    /** Gives a builder all elements of a subdomain. Runs on threads. */
    using ElementSource =
      std::function<void(unsigned int subdomain, SubdomainBuilder &)>;

    /** A subdomain of this rank, and a count among its elements. */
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
                       const ElementSource                     &elements);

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

    dealii::ArrayView<const SubdomainBuilder::FixedUse>
    fixed_unknowns(Element element) const;

    std::vector<std::vector<SubdomainBuilder::FixedUse>> fixed_uses;

    const dealii::AffineConstraints<double>  &constraints;
    std::vector<std::shared_ptr<const Shape>> shapes;
    std::shared_ptr<const SubdomainLayout>    structure;
  };
} // namespace tessera::internal
