#pragma once

#include <deal.II/base/point.h>
#include <deal.II/base/types.h>

#include <functional>

namespace tessera
{
  /** One side of the contact of two subdomains, averaged over the contact. */
  template <int dim>
  struct ContactSide
  {
    /** That of the first cell on this side. */
    dealii::types::material_id material = 0;

    /** The coefficient in the normal direction. */
    double coefficient = 0;

    /** The size of the mesh along the contact. */
    double mesh_size = 0;

    dealii::Point<dim> center;

    /** It points out of this side. */
    dealii::Tensor<1, dim> normal;
  };

  /**
   * Whether the first side is the master. It is asked about a contact in one
   * order only, on threads and on the ranks of both sides.
   */
  template <int dim>
  using MasterRule =
    std::function<bool(const ContactSide<dim> &, const ContactSide<dim> &)>;

  /** The coarser side; of equal ones, the one to the east, north or top. */
  template <int dim>
  bool
  coarser_side_is_master(const ContactSide<dim> &first,
                         const ContactSide<dim> &second);

  /** The side of larger coefficient; of equal ones, the coarser. */
  template <int dim>
  bool
  stiffer_side_is_master(const ContactSide<dim> &first,
                         const ContactSide<dim> &second);

  /**
   * The largest ratios, slave over master, on any contact. The bounds for
   * Weights::master_slave need both to be of order 1. With the coefficients
   * alone, the weak condition, they grow with the mesh ratio but not with
   * jumps.
   */
  struct InterfaceCondition
  {
    double mesh_ratio        = 0;
    double coefficient_ratio = 0;

    /** What counts as of order 1. */
    static constexpr double limit = 4;

    bool
    holds_weakly() const
    {
      return coefficient_ratio <= limit;
    }

    bool
    holds() const
    {
      return holds_weakly() && mesh_ratio <= limit;
    }
  };
} // namespace tessera
