#pragma once

#include "substructuring/local/substructures.h"

namespace tessera::internal
{
  /**
   * Reduces loads to the interface, and extends solutions into the interiors:
   * g = f_B - A_BI A_II^-1 f_I and u_I = A_II^-1 (f_I - A_IB u_B). Each step
   * reads the interior factors once, for any number of loads. Whole vectors are
   * given by their locally owned entries. All functions are
   * collective. The substructures must outlive this object.
   */
  class InteriorSolver
  {
  public:
    explicit InteriorSolver(const Substructures &substructures);

    /** Takes the loads for the following steps. */
    void
    set_loads(const ConstViewList &loads);

    /** Takes one load of zero. */
    void
    set_zero_load();

    /** Eliminates the interiors from the loads. */
    void
    condense();

    /** The entries of the loads on the interface, condensed or not. */
    void
    get_interface_loads(const VectorList &dst);

    /**
     * The solutions with the given interface values, after condense(). This
     * uses up the loads. Decoupled unknowns become zero.
     */
    void
    recover(const ViewList &solutions, const ConstVectorList &interface_values);

    /** Frees the work space. The next step must take new loads. */
    void
    free_work_space();

  private:
    void
    resize(unsigned int n_loads);

    const Substructures &substructures;

    /**
     * For each subdomain, the vectors on all its unknowns and on its interface.
     * A shared entry of a load counts for its leader only.
     */
    SubdomainMatrices whole, on_interface;
  };
} // namespace tessera::internal
