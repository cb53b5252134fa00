#include "discretization/composite/face_integrator.h"

#include "algebra/dense/blas.h"
#include "base/sorted_list.h"
#include "discretization/assembly/gauss_rules.h"
#include "discretization/faces/penalty_bound.h"

namespace tessera::internal
{
  using namespace dealii;

  namespace
  {
    /** A FaceElement with only the contributions of the face's own cell. */
    template <int dim>
    FaceElement
    one_sided_element(const ArrayView<const Term> &own,
                      const ArrayView<const Term> &other,
                      const FaceSamples<dim>      &samples,
                      const FaceWeights           &weights,
                      const double                 delta)
    {
      std::vector<unsigned int> functions(own.size());
      for (unsigned int t = 0; t < own.size(); ++t)
        functions[t] = own[t].dof;

      FaceElement element;
      element.terms.assign(own.begin(), own.end());
      element.terms.insert(element.terms.end(), other.begin(), other.end());
      element.form =
        samples.one_sided_form(functions, element.terms.size(), weights, delta);
      element.regularization =
        DenseMatrix(element.terms.size(), element.terms.size());
      return element;
    }

    /** The constants, or the rigid motions, at some @p dofs on a face. */
    template <int dim>
    DenseMatrix
    modes_on_face(const BlockBoundaries<dim>      &boundaries,
                  const unsigned int               face,
                  const std::vector<unsigned int> &dofs)
    {
      const FiniteElement<dim> &fe     = boundaries.element(face);
      const BoundaryFace<dim>  &record = boundaries.faces[face];
      DenseMatrix               modes(dofs.size(), boundaries.modes.size());
      for (unsigned int i = 0; i < dofs.size(); ++i)
        {
          modes(i, component_of(fe, dofs[i])) = 1;
          if (modes.n_columns() == 1)
            continue;
          const Tensor<1, dim> x =
            boundaries.patch(face)
              .at(record.on_face(fe.unit_support_point(dofs[i])))
              .position;
          for (unsigned int a = 0, k = dim; a < dim; ++a)
            for (unsigned int b = 0; b < a; ++b, ++k)
              modes(i, k) = modes(i, a) * x[b] - modes(i, b) * x[a];
        }
      return modes;
    }

    /**
     * Adds the squared distance of the dofs of a face's trace from the
     * constants, or from the rigid motions.
     */
    template <int dim>
    void
    add_variance(const double                 factor,
                 const BlockBoundaries<dim>  &boundaries,
                 const unsigned int           face,
                 const ArrayView<const Term> &terms,
                 const unsigned int           first_row,
                 DenseMatrix                 &matrix)
    {
      std::vector<unsigned int> dofs;
      for (const Term &term : boundaries.trace_terms(face))
        dofs.push_back(term.dof);
      sort_and_make_unique(dofs);
      const DenseMatrix basis =
        basis_of_modes(modes_on_face(boundaries, face, dofs));
      const DenseMatrix projector =
        product(basis, Op::plain, basis, Op::transposed);

      for (unsigned int a = 0; a < terms.size(); ++a)
        if (const unsigned int i = position_in(dofs, terms[a].dof);
            i < dofs.size())
          for (unsigned int b = 0; b < terms.size(); ++b)
            if (const unsigned int j = position_in(dofs, terms[b].dof);
                j < dofs.size())
              matrix(first_row + a, first_row + b) +=
                factor * ((i == j ? 1 : 0) - projector(i, j));
    }

    /**
     * Carries the own displacement across the gap by its local rotation, so
     * that rigid motions have no jump. The points are those of @p shapes, from
     * number
     * @p first on.
     */
    template <int dim>
    void
    bridge_gap(const ArrayView<const Term>       &own,
               const FEValuesBase<dim>           &shapes,
               const unsigned int                 first,
               const std::vector<Tensor<1, dim>> &offsets,
               DenseMatrix                       &jumps)
    {
      for (unsigned int q = 0; q < offsets.size(); ++q)
        for (unsigned int t = 0; t < own.size(); ++t)
          {
            const unsigned int    b = component_of(shapes.get_fe(), own[t].dof);
            const Tensor<1, dim> &gradient =
              shapes.shape_grad(own[t].dof, first + q);
            jumps(t, q * dim + b) -= gradient * offsets[q] / 2;
            for (unsigned int a = 0; a < dim; ++a)
              jumps(t, q * dim + a) += gradient[a] * offsets[q][b] / 2;
          }
    }
  } // namespace


  template <int dim>
  FaceIntegrator<dim>::Evaluators::Evaluators(const Mapping<dim>       &mapping,
                                              const FiniteElement<dim> &fe)
    : on_cell(mapping,
              fe,
              gauss_rule_on_cell(fe),
              update_gradients | update_quadrature_points | update_JxW_values)
    , on_face(mapping,
              fe,
              gauss_rule_on_face(fe),
              update_values | update_gradients | update_normal_vectors |
                update_quadrature_points | update_JxW_values)
  {}


  template <int dim>
  FaceIntegrator<dim>::FaceIntegrator(const BlockBoundaries<dim> &boundaries,
                                      const FaceConditions<dim>  &conditions)
    : boundaries(boundaries)
    , conditions(conditions)
  {}


  template <int dim>
  typename FaceIntegrator<dim>::Evaluators &
  FaceIntegrator<dim>::evaluators_for(const unsigned int face)
  {
    const FiniteElement<dim> &fe = boundaries.element(face);
    return evaluators
      .try_emplace(
        boundaries.faces[face].fe_index, boundaries.modes.mapping_for(fe), fe)
      .first->second;
  }


  template <int dim>
  FaceWeights
  FaceIntegrator<dim>::weights(const unsigned int face,
                               const Piece<dim>  *piece) const
  {
    const BoundaryFace<dim> &own = boundaries.faces[face];
    if (piece == nullptr)
      return FaceWeights::boundary(own.normal_coefficient, own.mesh_size);
    const BoundaryFace<dim> &other = boundaries.faces[piece->other];
    return FaceWeights::interior(own.normal_coefficient,
                                 own.mesh_size,
                                 other.normal_coefficient,
                                 other.mesh_size);
  }


  template <int dim>
  FaceSamples<dim>
  FaceIntegrator<dim>::on_whole_face(const unsigned int face)
  {
    const auto        &own    = boundaries.own_faces[face];
    FEFaceValues<dim> &values = evaluators_for(face).on_face;
    values.reinit(own.cell, own.number);
    return {boundaries.law, own.cell, values};
  }


  template <int dim>
  std::unique_ptr<FEValues<dim>>
  FaceIntegrator<dim>::shapes_at(
    const unsigned int                       face,
    const std::vector<PieceQuadrature<dim>> &rules) const
  {
    const BoundaryFace<dim> &record = boundaries.faces[face];
    std::vector<Point<dim>>  points;
    for (const PieceQuadrature<dim> &rule : rules)
      for (const auto &coordinates : rule.coordinates)
        points.push_back(record.in_unit_cell(coordinates));
    // FEValues takes no empty rule.
    points.push_back(record.unit_corners[0]);

    const FiniteElement<dim> &fe = boundaries.element(face);
    auto                      shapes =
      std::make_unique<FEValues<dim>>(boundaries.modes.mapping_for(fe),
                                      fe,
                                      Quadrature<dim>(points),
                                      update_values | update_gradients);
    shapes->reinit(boundaries.own_faces[face].cell);
    return shapes;
  }


  template <int dim>
  FaceSamples<dim>
  FaceIntegrator<dim>::on_exposed_part(const unsigned int face)
  {
    if (conditions.pieces[face].empty())
      return on_whole_face(face);

    const BoundaryFace<dim> &own     = boundaries.faces[face];
    const auto               flatten = [&](const BoundaryFace<dim> &any) {
      return any.polygon.flattened(own.center, own.normal);
    };
    std::vector<Polygon<dim>> rest       = {flatten(own)};
    const double              negligible = 1e-12 * rest[0].measure();
    for (const Piece<dim> &piece : conditions.pieces[face])
      {
        const Polygon<dim> cover = flatten(boundaries.faces[piece.other]);
        for (const Polygon<dim> &polygon : std::exchange(rest, {}))
          cover.clip(polygon, &rest);
        rest.erase(std::remove_if(rest.begin(),
                                  rest.end(),
                                  [&](const auto &polygon) {
                                    return polygon.measure() < negligible;
                                  }),
                   rest.end());
      }

    PieceQuadrature<dim> rule;
    for (const Polygon<dim> &polygon : rest)
      rule.add(boundaries, face, polygon, face, 0);
    return {boundaries.law,
            boundaries.own_faces[face].cell,
            *shapes_at(face, {rule}),
            0,
            rule.points,
            rule.normals,
            rule.weights};
  }


  template <int dim>
  FaceElement
  FaceIntegrator<dim>::contact_element(const unsigned int          face,
                                       const Piece<dim>           &piece,
                                       const PieceQuadrature<dim> &rule,
                                       const FEValues<dim>        &shapes,
                                       const unsigned int          first_point,
                                       const double                delta) const
  {
    const auto                 &own = boundaries.own_faces[face];
    const ArrayView<const Term> other =
      FaceConditions<dim>::copied_terms(boundaries, &piece);
    const FaceSamples<dim> samples(boundaries.law,
                                   own.cell,
                                   shapes,
                                   first_point,
                                   rule.points,
                                   rule.normals,
                                   rule.weights);
    const FaceWeights      face_weights = weights(face, &piece);
    FaceElement            element =
      one_sided_element(own.cell_terms, other, samples, face_weights, delta);
    const BoundaryFace<dim> &a = boundaries.faces[face],
                            &b = boundaries.faces[piece.other];
    element.form.add_resistance(piece.resistance,
                                face_weights.omega,
                                std::max(a.mesh_size / a.normal_coefficient,
                                         b.mesh_size / b.normal_coefficient));
    if (!piece.is_coupled())
      return element;

    const unsigned int n_own        = own.cell_terms.size(),
                       n_components = samples.n_components;
    const OppositePoints<dim> opposite(boundaries, rule, piece.other);
    const DenseMatrix         values =
      trace_values(boundaries, piece.other, opposite.coordinates);
    for (unsigned int t = 0; t < other.size(); ++t)
      {
        const unsigned int c =
          component_of(boundaries.element(piece.other), other[t].dof);
        for (unsigned int q = 0; q < values.n_columns(); ++q)
          element.form.jumps(n_own + t, q * n_components + c) = values(t, q);
      }
    if (n_components > 1)
      bridge_gap(own.cell_terms,
                 shapes,
                 first_point,
                 opposite.offsets,
                 element.form.jumps);

    // On a sliver, the other side's shape functions are almost linearly
    // dependent, which would make this subdomain's matrix singular. So each
    // side adds a small multiple of the variance of the other's trace, and
    // subtracts that of its own. These terms cancel in the assembled matrix.
    // They do not shrink with the sliver, so no copy is left without energy.
    const double amount =
      1e-6 * std::min(a.polygon.measure(), b.polygon.measure()) /
      (piece.resistance +
       std::max(a.mesh_size, b.mesh_size) /
         std::min(a.smallest_coefficient, b.smallest_coefficient));
    add_variance(
      amount, boundaries, piece.other, other, n_own, element.regularization);
    add_variance(
      -amount, boundaries, face, own.cell_terms, 0, element.regularization);
    return element;
  }


  template <int dim>
  FaceElement
  FaceIntegrator<dim>::dirichlet_element(const unsigned int face,
                                         const double       delta)
  {
    const FaceSamples<dim> samples = on_exposed_part(face);
    const Term             data    = {0, Term::constant, 1};
    FaceElement            element =
      one_sided_element(boundaries.own_faces[face].cell_terms,
                        {&data, 1},
                        samples,
                        weights(face, nullptr),
                        delta);
    for (unsigned int q = 0; q < samples.weights.size(); ++q)
      element.form.jumps(element.terms.size() - 1, q) =
        samples.value_of(*conditions.dirichlet[face], q);
    return element;
  }


  template <int dim>
  void
  FaceIntegrator<dim>::for_each_element(const unsigned int face,
                                        const double       delta,
                                        const Visitor     &visit)
  {
    const std::vector<Piece<dim>>    &pieces = conditions.pieces[face];
    std::vector<PieceQuadrature<dim>> rules(pieces.size());
    for (unsigned int p = 0; p < pieces.size(); ++p)
      rules[p].add(boundaries,
                   face,
                   pieces[p].shadows[0],
                   pieces[p].other,
                   pieces[p].distance);
    const auto shapes = pieces.empty() ? nullptr : shapes_at(face, rules);

    unsigned int first_point = 0;
    for (const Piece<dim> *piece : conditions.elements_of(face))
      if (piece == nullptr)
        visit(dirichlet_element(face, delta), nullptr, nullptr);
      else
        {
          const PieceQuadrature<dim> &rule = rules[piece - pieces.data()];
          visit(
            contact_element(face, *piece, rule, *shapes, first_point, delta),
            piece,
            &rule);
          first_point += rule.points.size();
        }
  }


  template <int dim>
  std::vector<double>
  FaceIntegrator<dim>::inflow(const unsigned int face)
  {
    return on_exposed_part(face).load(*conditions.neumann[face]);
  }


  template <int dim>
  double
  FaceIntegrator<dim>::safe_penalty(const unsigned int first,
                                    const unsigned int end,
                                    const bool         is_automatic)
  {
    PenaltyBound bound(boundaries.element(first).n_dofs_per_cell(),
                       is_automatic);
    bool         has_terms = false;
    for (unsigned int face = first; face < end; ++face)
      {
        double factor = 0;
        for (const Piece<dim> *piece : conditions.elements_of(face))
          factor = std::max(factor, bound.factor(weights(face, piece)));
        if (factor == 0)
          continue;

        const FaceSamples<dim> samples = on_whole_face(face);
        bound.add_face(samples.fluxes, samples.weights, factor);
        has_terms = true;
      }
    if (!has_terms)
      return 0;

    const auto    &cell   = boundaries.own_faces[first].cell;
    FEValues<dim> &values = evaluators_for(first).on_cell;
    values.reinit(cell);
    return bound.against_stiffness(values, boundaries.law, cell);
  }

  template class FaceIntegrator<2>;
  template class FaceIntegrator<3>;
} // namespace tessera::internal
