#pragma once

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_values.h>

#include "algebra/dense/dense_matrix.h"

namespace tessera::internal
{
  /**
   * The coefficients of the modes in each cell's shape functions: the constant
   * of each component and, if there are dim components, the rotations.
   */
  template <int dim>
  class CellModes
  {
  public:
    using Cell = typename dealii::DoFHandler<dim>::active_cell_iterator;

    /** Collective. Without a @p mapping, the default linear one is used. */
    CellModes(const dealii::DoFHandler<dim> &dof_handler,
              const dealii::Mapping<dim>    *mapping);

    unsigned int
    size() const
    {
      return n_constants + (has_rotations ? dim * (dim - 1) / 2 : 0);
    }

    /**
     * A column for each mode. @p storage holds the result if that depends on
     * the cell's position.
     */
    const DenseMatrix &
    operator()(const Cell &cell, DenseMatrix &storage) const;

    const dealii::Mapping<dim> &
    mapping_for(const dealii::FiniteElement<dim> &fe) const;

  private:
    const dealii::Mapping<dim> *mapping;
    unsigned int                n_constants;
    bool                        has_rotations;

    /** Rotations are about its centre, and scaled by its size. */
    dealii::BoundingBox<dim> domain;

    /** The constant modes of each element of the FECollection. */
    std::vector<DenseMatrix> constants;

    /**
     * For each element, the weight of each vertex (a row) in each support point
     * (a column). It replaces the default mapping, which is slow for one point.
     */
    std::vector<DenseMatrix> vertex_weights;
  };

  /**
   * The integral of each shape function of a cell. Each thread needs its own
   * object.
   */
  template <int dim>
  class ShapeIntegrals
  {
  public:
    const std::vector<double> &
    operator()(const typename CellModes<dim>::Cell &cell,
               const CellModes<dim>                &modes);

  private:
    struct Rule
    {
      Rule(const dealii::Mapping<dim>       &mapping,
           const dealii::FiniteElement<dim> &fe);

      dealii::FEValues<dim> weights;

      /** A row for each shape function, and a column for each point. */
      DenseMatrix shape_values;
    };

    std::map<unsigned int, Rule> by_element;
    std::vector<double>          integrals;
  };
} // namespace tessera::internal
