#include "discretization/assembly/cell_modes.h"

#include "algebra/dense/blas.h"
#include "base/compatibility.h"
#include "base/errors.h"
#include "discretization/assembly/gauss_rules.h"
#include "discretization/partition/cell_graph.h"

namespace tessera::internal
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    DenseMatrix
    constant_modes(const FiniteElement<dim> &fe)
    {
      if (!fe.is_primitive())
        reject("Decomposition needs elements whose shape functions have one "
               "component each, such as FE_Q, "
               "FE_SimplexP, FE_DGQ and an FESystem of them. ",
               fe.get_name(),
               " is not such an element.");

      DenseMatrix modes(fe.n_dofs_per_cell(), fe.n_components());
      if (modes.n_rows() == 0)
        return modes;
      // Bubble functions have support points too, but do not contribute to the
      // constant. Detect them by summing the shape functions at an interior
      // point.
      Point<dim> inside;
      for (unsigned int d = 0; d < dim; ++d)
        inside[d] = 0.1 + 0.07 * d;
      std::vector<double> sums(fe.n_components());
      for (unsigned int i = 0; i < modes.n_rows(); ++i)
        {
          const unsigned int component = fe.system_to_component_index(i).first;
          modes(i, component)          = 1;
          sums[component] += fe.shape_value(i, inside);
        }

      for (unsigned int c = 0; c < sums.size(); ++c)
        if (sums[c] != 0 && std::abs(sums[c] - 1) > 1e-10)
          {
            const auto [is_one, components] = fe.get_constant_modes();
            const unsigned int k =
              std::find(components.begin(), components.end(), c) -
              components.begin();
            for (unsigned int i = 0; i < modes.n_rows(); ++i)
              modes(i, c) = is_one(k, i) ? 1 : 0;
          }
      return modes;
    }
  } // namespace

  template <int dim>
  CellModes<dim>::CellModes(const DoFHandler<dim> &dof_handler,
                            const Mapping<dim>    *mapping)
    : mapping(mapping)
    , n_constants(dof_handler.get_fe_collection().n_components())
    , has_rotations(n_constants == dim)
  {
    for (const FiniteElement<dim> &fe : dof_handler.get_fe_collection())
      {
        constants.push_back(constant_modes(fe));
        has_rotations = has_rotations &&
                        (fe.has_support_points() || fe.n_dofs_per_cell() == 0);
      }
    if (!has_rotations)
      return;

    domain = global_bounding_box(dof_handler.get_triangulation());
    for (const FiniteElement<dim> &fe : dof_handler.get_fe_collection())
      {
        DenseMatrix &weights =
          vertex_weights.emplace_back(fe.reference_cell().n_vertices(),
                                      fe.n_dofs_per_cell());
        for (unsigned int i = 0; i < weights.n_columns(); ++i)
          for (unsigned int v = 0; v < weights.n_rows(); ++v)
            weights(v, i) = fe.reference_cell().d_linear_shape_function(
              fe.unit_support_point(i), v);
      }
  }

  template <int dim>
  const Mapping<dim> &
  CellModes<dim>::mapping_for(const FiniteElement<dim> &fe) const
  {
    return mapping != nullptr ? *mapping :
                                linear_mapping<dim>(fe.reference_cell());
  }

  template <int dim>
  const DenseMatrix &
  CellModes<dim>::operator()(const Cell &cell, DenseMatrix &storage) const
  {
    if (!has_rotations)
      return constants[cell->active_fe_index()];

    const FiniteElement<dim> &fe      = cell->get_fe();
    const DenseMatrix        &weights = vertex_weights[cell->active_fe_index()];
    if (storage.n_rows() != fe.n_dofs_per_cell() ||
        storage.n_columns() != size())
      storage = DenseMatrix(fe.n_dofs_per_cell(), size());
    copy(constants[cell->active_fe_index()], storage.view().columns(0, dim));

    const Point<dim> center = domain.center();
    const double     scale =
      1 / center.distance(domain.get_boundary_points().first) / 2;
    std::array<Tensor<1, dim>, 1 << dim> corners;
    for (unsigned int v = 0; v < weights.n_rows(); ++v)
      corners[v] = cell->vertex(v) - center;

    Tensor<1, dim> x;
    for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
      {
        // The components of a node usually follow each other.
        if (const auto &points = fe.get_unit_support_points();
            i == 0 || points[i] != points[i - 1])
          {
            x = 0;
            if (mapping != nullptr)
              x =
                mapping->transform_unit_to_real_cell(cell, points[i]) - center;
            else
              for (unsigned int v = 0; v < weights.n_rows(); ++v)
                x += weights(v, i) * corners[v];
            x *= scale;
          }
        for (unsigned int a = 0, k = dim; a < dim; ++a)
          for (unsigned int b = 0; b < a; ++b, ++k)
            storage(i, k) = storage(i, a) * x[b] - storage(i, b) * x[a];
      }
    return storage;
  }

  template <int dim>
  ShapeIntegrals<dim>::Rule::Rule(const Mapping<dim>       &mapping,
                                  const FiniteElement<dim> &fe)
    : weights(mapping, fe, gauss_rule_on_cell(fe), update_JxW_values)
    , shape_values(fe.n_dofs_per_cell(), weights.n_quadrature_points)
  {
    for (unsigned int q = 0; q < shape_values.n_columns(); ++q)
      for (unsigned int i = 0; i < shape_values.n_rows(); ++i)
        shape_values(i, q) =
          fe.shape_value(i, weights.get_quadrature().point(q));
  }

  template <int dim>
  const std::vector<double> &
  ShapeIntegrals<dim>::operator()(const typename CellModes<dim>::Cell &cell,
                                  const CellModes<dim>                &modes)
  {
    const FiniteElement<dim> &fe = cell->get_fe();
    Rule                     &rule =
      by_element.try_emplace(cell->active_fe_index(), modes.mapping_for(fe), fe)
        .first->second;
    rule.weights.reinit(typename Triangulation<dim>::cell_iterator(cell));
    integrals.assign(fe.n_dofs_per_cell(), 0);
    add_product(1,
                rule.shape_values,
                Op::plain,
                as_column(rule.weights.get_JxW_values()),
                Op::plain,
                as_column(integrals));
    return integrals;
  }

  template class CellModes<2>;
  template class CellModes<3>;
  template class ShapeIntegrals<2>;
  template class ShapeIntegrals<3>;
} // namespace tessera::internal
