#include "problem.h"

#include <tessera/discretization/composite_decomposition.h>
#include <tessera/discretization/interior_penalty.h>
#include <tessera/substructuring/null_space.h>

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_q_bubbles.h>
#include <deal.II/fe/fe_q_hierarchical.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q1.h>
#include <deal.II/fe/mapping_q_cache.h>
#include <deal.II/hp/fe_values.h>

#include "base/compatibility.h"
#include "base/errors.h"
#include "mesh.h"
#include "substructuring/matrix/residual.h"

namespace tessera::tests
{
  using namespace dealii;
  using Boundary = Case::Boundary;

  namespace
  {
    template <int dim>
    hp::FECollection<dim>
    create_elements(const Case &choices)
    {
      hp::FECollection<dim> elements;
      const unsigned int    p   = choices.degree;
      const auto            add = [&](const FiniteElement<dim> &base) {
        if (choices.n_components() == 1)
          elements.push_back(base);
        else
          elements.push_back(FESystem<dim>(base, choices.n_components()));
      };

      if (choices.element == Case::Element::discontinuous)
        choices.has_simplices ? add(FE_SimplexDGP<dim>(p)) :
                                add(FE_DGQ<dim>(p));
      else if (choices.element == Case::Element::bubbles)
        add(FE_Q_Bubbles<dim>(p));
      else if (choices.element == Case::Element::hierarchical)
        add(FE_Q_Hierarchical<dim>(p));
      else
        choices.has_simplices ? add(FE_SimplexP<dim>(p)) : add(FE_Q<dim>(p));
      if (choices.element == Case::Element::hp)
        add(FE_Q<dim>(p + 1));
      return elements;
    }

    template <int dim>
    class Problem
    {
    public:
      using Cell = typename Decomposition<dim>::Cell;

      explicit Problem(const Case &choices)
        : choices(choices)
        , mesh(create_mesh<dim>(choices))
        , dof_handler(*mesh)
      {
        if (choices.element == Case::Element::hp)
          for (const auto &cell : dof_handler.active_cell_iterators())
            if (cell->is_locally_owned())
              cell->set_active_fe_index(random_at(place_of(cell), 5, 3) < 0.4);
        dof_handler.distribute_dofs(create_elements<dim>(choices));
        constrain();
      }

      System
      assemble(const bool wants_solution)
      {
        const std::unique_ptr<const Decomposition<dim>> parts = decompose();
        const Decomposition<dim>                       &decomposition = *parts;
        if (choices.is_moved)
          bend();

        System system;
        system.matrix =
          std::make_unique<SubassembledMatrix>(decomposition.layout());
        system.matrix->initialize_dof_vector(system.rhs);
        const std::vector<CellTerms> cells = add_cells(decomposition, system);
        if (is_discontinuous() && choices.has_face_terms)
          add_faces(decomposition, system);
        if (const auto *blocks =
              dynamic_cast<const CompositeDecomposition<dim> *>(&decomposition))
          blocks->add_face_terms(*system.matrix, system.rhs);
        system.matrix->compress(VectorOperation::add);
        system.rhs.compress(VectorOperation::add);

        if (!wants_solution)
          system.solution.reinit(system.rhs.size());
        else if (choices.boundary == Boundary::singular)
          solve_singular(system);
        else
          {
            const bool has_faces = is_discontinuous() || choices.mesh_ratio > 0;
            const Reference reference =
              has_faces ?
                Reference(internal::RegularizedMatrix(*system.matrix),
                          system.rhs) :
                Reference(
                  dof_handler.n_dofs(), cells, constraints, MPI_COMM_WORLD);
            system.solution    = reference.solution();
            system.sensitivity = reference.rounding_sensitivity();
            if (has_faces)
              system.sensitivity =
                std::max(system.sensitivity,
                         sensitivity_of_constant(*system.matrix));
          }
        return system;
      }

    private:
      bool
      is_discontinuous() const
      {
        return choices.element == Case::Element::discontinuous;
      }

      typename Decomposition<dim>::Coefficient
      conductivity() const
      {
        return [this, tensor = root_of_tensor() * root_of_tensor()](
                 const Cell &cell, const Point<dim> &) {
          return choices.unit * coefficient(cell) * tensor;
        };
      }

      std::unique_ptr<const Decomposition<dim>>
      decompose() const
      {
        using Blocks = CompositeDecomposition<dim>;
        typename Blocks::AdditionalData data;
        data.partitioner        = create_partitioner<dim>(choices);
        data.contact_resistance = choices.contact_resistance / choices.unit;
        if (choices.mesh_ratio == 0)
          return std::make_unique<Decomposition<dim>>(
            dof_handler, constraints, data.partitioner);
        if (choices.n_components() == 1)
          return std::make_unique<Blocks>(
            dof_handler, constraints, conductivity(), data);

        const auto                    identity = unit_symmetric_tensor<dim>();
        const SymmetricTensor<4, dim> stiffness =
          4. * identity_tensor<dim>() +
          choices.anisotropy * outer_product(identity, identity);
        return std::make_unique<Blocks>(
          dof_handler,
          constraints,
          [this, stiffness](const Cell &cell, const Point<dim> &) {
            return choices.unit * coefficient(cell) * stiffness;
          },
          data);
      }

      Point<dim>
      place_of(const Cell &cell) const
      {
        return to_unit_box(choices, cell->center());
      }

      std::vector<types::boundary_id>
      dirichlet_sides() const
      {
        switch (choices.boundary)
          {
            case Boundary::one_side:

              return {0};
            case Boundary::two_sides:
              return {0, 1};
            case Boundary::periodic:
              return {2};
            default:
              return {};
          }
      }

      void
      constrain()
      {
        const IndexSet relevant =
          DoFTools::extract_locally_relevant_dofs(dof_handler);
        internal::reinit_constraints(
          constraints, dof_handler.locally_owned_dofs(), relevant);
        if (choices.n_refinements > 0 || choices.element == Case::Element::hp)
          DoFTools::make_hanging_node_constraints(dof_handler, constraints);
        if (choices.boundary == Boundary::periodic ||
            choices.boundary == Boundary::antiperiodic)
          DoFTools::make_periodicity_constraints(
            dof_handler,
            types::boundary_id(0),
            types::boundary_id(1),
            0,
            constraints,
            ComponentMask(),
            choices.boundary == Boundary::periodic ? 1. : -1.);

        // The coefficients on side 0 are 1, whatever function that makes.
        for (const types::boundary_id side : dirichlet_sides())
          for (const auto i : DoFTools::extract_boundary_dofs(
                 dof_handler, ComponentMask(), {side}))
            if (relevant.is_element(i) && !constraints.is_constrained(i))
              {
                constraints.add_line(i);
                constraints.set_inhomogeneity(i, side == 0 ? 1 : 0);
              }
        constraints.make_consistent_in_parallel(
          dof_handler.locally_owned_dofs(), relevant, MPI_COMM_WORLD);
        constraints.close();
      }

      /** A bilinear map. */
      void
      bend()
      {
        std::vector<bool> is_done(mesh->n_vertices());
        for (const auto &cell : mesh->active_cell_iterators())
          for (const unsigned int v : cell->vertex_indices())
            if (!is_done[cell->vertex_index(v)])
              {
                is_done[cell->vertex_index(v)] = true;
                const Point<dim> x = to_unit_box(choices, cell->vertex(v));
                cell->vertex(v)[0] += 0.1 * x[0] * x[1];
              }
      }

      /** At least 1, before the unit is applied. */
      double
      coefficient(const Cell &cell) const
      {
        Point<dim> x = place_of(cell);
        if (choices.medium == Case::Medium::channels)
          x[0] *= 0.15;
        const double random =
          random_at(x, choices.cells_per_side, choices.seed + 11);
        return std::pow(choices.contrast,
                        choices.medium == Case::Medium::log_uniform ? random :
                        random < 0.3                                ? 1 :
                                                                      0);
      }

      /** The square root of the tensor of a diffusion, for k = 1. */
      Tensor<2, dim>
      root_of_tensor() const
      {
        Tensor<1, dim> axis;
        axis[0] = std::cos(choices.seed % 4 * 0.4);
        axis[1] = std::sin(choices.seed % 4 * 0.4);
        Tensor<2, dim> root =
          (std::sqrt(choices.anisotropy) - 1) * outer_product(axis, axis);
        for (unsigned int d = 0; d < dim; ++d)
          root[d][d] += 1;
        return root;
      }

      /** The factor on u v in a cell, before the unit is applied. */
      double
      reaction(const Cell &cell) const
      {

        if (choices.boundary == Boundary::robin)
          for (const auto &face : cell->face_iterators())
            if (face->boundary_id() == 0)
              return choices.cells_per_side;
        return choices.reaction;
      }

      CellTerms
      integrate(const Cell &cell, const FEValues<dim> &values) const
      {
        const unsigned int n            = values.dofs_per_cell,
                           n_points     = values.n_quadrature_points;
        const unsigned int n_components = choices.n_components();
        CellTerms          terms        = {
                          std::vector<types::global_dof_index>(n), Dense(n), Vector<double>(n)};
        cell->get_dof_indices(terms.unknowns);

        // Both matrices are products of these with their transposes.
        constexpr unsigned int width = dim * dim + dim + 1;
        Dense strains(n, n_points * width), samples(n, n_points * n_components);
        const Tensor<2, dim> root = root_of_tensor();
        for (const unsigned int q : values.quadrature_point_indices())
          for (unsigned int i = 0; i < n; ++i)
            {
              const unsigned int c =
                values.get_fe().system_to_component_index(i).first;
              const double         weight   = std::sqrt(values.JxW(q));
              const Tensor<1, dim> gradient = values.shape_grad(i, q) * weight;
              double *const        row      = &strains(i, q * width);
              if (n_components == 1 || c == dim)
                for (unsigned int d = 0; d < dim; ++d)
                  row[dim * dim + d] = root[d] * gradient;
              else
                {
                  for (unsigned int d = 0; d < dim; ++d)
                    {
                      row[c * dim + d] += gradient[d];
                      row[d * dim + c] += gradient[d];
                    }
                  row[width - 1] = std::sqrt(choices.anisotropy) * gradient[c];
                }
              samples(i, q * n_components + c) =
                values.shape_value(i, q) * weight;
              terms.rhs(i) += choices.unit * (1 + c + place_of(cell)[0]) *
                              values.shape_value(i, q) * values.JxW(q);
            }

        Dense mass(n);
        strains.mTmult(terms.matrix, strains);
        samples.mTmult(mass, samples);
        terms.matrix *= choices.unit * coefficient(cell);
        terms.matrix.add(choices.unit * reaction(cell), mass);
        return terms;
      }

      std::vector<CellTerms>
      add_cells(const Decomposition<dim> &decomposition, System &system) const
      {
        const auto        &elements = dof_handler.get_fe_collection();
        const auto         shape    = elements[0].reference_cell();
        MappingQCache<dim> curved(2);
        if (choices.has_curved_cells)
          curved.initialize(
            MappingQ1<dim>(),
            *mesh,
            [&](const auto &, Point<dim> x) {
              x[0] += 0.1 * std::sin(3 * to_unit_box(choices, x)[1]);
              return x;
            },
            false);
        const hp::MappingCollection<dim> mapping(
          choices.has_curved_cells ? curved :
                                     internal::linear_mapping<dim>(shape));
        hp::FEValues<dim> values(
          mapping,
          elements,
          hp::QCollection<dim>(
            internal::gauss_rule<dim>(shape, elements.max_degree() + 1)),
          update_values | update_gradients | update_JxW_values);

        std::vector<CellTerms> cells;
        for (const auto &cell : dof_handler.active_cell_iterators())
          if (cell->is_locally_owned())
            {
              values.reinit(cell);
              const CellTerms &terms = cells.emplace_back(
                integrate(cell, values.get_present_fe_values()));
              decomposition.distribute_local_to_global(
                cell, terms.matrix, terms.rhs, *system.matrix, system.rhs);
            }
        return cells;
      }

      void
      add_faces(const Decomposition<dim> &decomposition, System &system) const
      {
        const Functions::ConstantFunction<dim>        one(1);
        typename InteriorPenalty<dim>::AdditionalData data;
        for (const types::boundary_id side : dirichlet_sides())
          data.dirichlet[side] = &one;
        InteriorPenalty<dim>(decomposition, conductivity(), data)
          .add_face_terms(*system.matrix, system.rhs);
      }

      /** The effect of rounding the diagonal on the energy of the constant. The
       * reference cannot show it if its matrix was pinned as singular. */
      static double
      sensitivity_of_constant(const SubassembledMatrix &matrix)
      {
        const DistributedVector diagonal = internal::assembled_diagonal(matrix);
        DistributedVector       ones = diagonal, image = diagonal;
        ones = 1.;
        // The diagonal entry of a hanging node is no part of the energy.
        for (const unsigned int i : matrix.layout()->decoupled_unknowns())
          ones.local_element(i) = 0;
        matrix.vmult(image, ones);
        return std::numeric_limits<double>::epsilon() * (ones * diagonal) /
               std::abs(ones * image);
      }

      /** The load is made compatible, and the direct solve gets pins. */
      void
      solve_singular(System &system) const
      {
        const NullSpace null_space(*system.matrix);
        if (null_space.dimension() !=
            (choices.n_components() == 1 ? 1 : dim * (dim + 1) / 2))
          internal::break_down("The null space has the dimension ",
                               null_space.dimension());
        for (const auto i : dof_handler.locally_owned_dofs())
          if (!constraints.is_constrained(i))
            system.rhs(i) *= 1 + i % 3;
        null_space.project_load(internal::write_view(system.rhs));

        const internal::RegularizedMatrix pinned(*system.matrix);
        const Reference                   reference(pinned, system.rhs);
        const Vector<double>              whole = reference.solution();
        DistributedVector                 owned = system.rhs;
        for (const auto i : dof_handler.locally_owned_dofs())
          owned(i) = whole[i];
        null_space.subtract_mean(owned);
        system.solution    = gathered(owned);
        system.sensitivity = reference.rounding_sensitivity() *
                             whole.linfty_norm() / owned.linfty_norm();
      }

      const Case                         &choices;
      std::unique_ptr<Triangulation<dim>> mesh;
      DoFHandler<dim>                     dof_handler;
      AffineConstraints<double>           constraints;
    };
  } // namespace


  System
  create_matrix_and_load(const Case &choices)
  {
    return choices.dimension == 2 ? Problem<2>(choices).assemble(false) :
                                    Problem<3>(choices).assemble(false);
  }


  System
  create_system(const Case &choices)
  {
    return choices.dimension == 2 ? Problem<2>(choices).assemble(true) :
                                    Problem<3>(choices).assemble(true);
  }
} // namespace tessera::tests
