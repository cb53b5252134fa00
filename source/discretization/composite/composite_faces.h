#pragma once

#include "discretization/assembly/decomposition_data.h"
#include "discretization/composite/face_integrator.h"

namespace tessera::internal
{
  /**
   * The faces of a CompositeDecomposition, with their contacts, boundary data
   * and penalties, sorted by subdomain.
   */
  template <int dim>
  class CompositeFaces
  {
  public:
    using Options  = typename BlockBoundaries<dim>::Options;
    using Solution = std::function<double(dealii::types::global_dof_index)>;

    /** Collective. The @p parts must outlive the object. */
    CompositeFaces(const DecompositionData<dim, dim> &parts,
                   const FluxLaw<dim>                &law,
                   const Options                     &options);

    /**
     * Gives a builder the face elements and the ContactData of a subdomain, and
     * raises the ratios of @p local_condition to those of its contacts.
     */
    void
    add_elements(unsigned int        subdomain,
                 SubdomainBuilder   &builder,
                 InterfaceCondition &local_condition) const;

    /** Calls work(subdomain, integrator) on threads. Collective. */
    void
    for_each_subdomain(
      const std::function<void(unsigned int, FaceIntegrator<dim> &)> &work)
      const;

    const Options options;

    /** The wall time on the slowest rank. */
    double search_seconds = 0;


    std::unique_ptr<BlockBoundaries<dim>> boundaries;
    FaceConditions<dim>                   conditions;

    /** The boundary faces of each subdomain of this rank. */
    std::vector<std::vector<unsigned int>> of_subdomain;

    std::vector<double> penalties;
    double              safe_penalty = 0;
    InterfaceCondition  condition;

  private:
    /**
     * The boundary data of a face, or null if it has none or if other blocks
     * cover all of it.
     */
    const dealii::Function<dim> *
    exposed_data(unsigned int                                     face,
                 const typename Decomposition<dim>::BoundaryData &given) const;

    void
    choose_penalties();
  };
} // namespace tessera::internal
