#include "program/input/domain.h"

#include "program/input/corner_point_input.h"
#include "program/input/mesh_input.h"
#include "program/input/problem_input.h"
#include "program/problems/conforming_problem.h"
#include "program/problems/interior_penalty_problem.h"
#include "program/problems/lagrange_model.h"
#include "program/problems/mixed/mixed_model.h"
#include "program/problems/periodic_constraints.h"

namespace tessera::program
{
  using namespace internal;

  namespace
  {
    template <int dim>
    std::size_t
    count_blocks(const MeshSource<dim> &mesh)
    {
      const auto *composite = dynamic_cast<const BlockMesh<dim> *>(&mesh);
      if (composite == nullptr)
        return 1;
      // One file can hold several blocks.
      return composite->blocks().size() > 1 ?
               composite->blocks().size() :
               MeshPartition<dim>::blocks(mesh).in_pieces(mesh).n_parts;
    }

    /** Runs @p work, and adds its time to @p seconds. */
    void
    add_time(double &seconds, const std::function<void()> &work)
    {
      const double start = MPI_Wtime();
      work();
      seconds += MPI_Wtime() - start;
    }
  } // namespace


  template <int dim>
  Domain<dim>::Domain(Parameters &parameters, const bool is_periodic)
    : parameters(parameters)
    , is_periodic(is_periodic)
  {
    const SizeLimit limit(parameters);
    fail_together(MPI_COMM_WORLD, [&] {
      const GridInput<dim> grids(parameters, limit, warnings);
      features.has_deck_geometry = grids.deck_with_geometry != nullptr;
      if (!features.has_deck_geometry)
        {
          mesh = read_mesh(parameters, grids, limit, warnings);
          box  = SampleBox<dim>(mesh->bounding_box());
        }
      else if constexpr (dim == 3)
        {
          corner_points = read_corner_point_grid(
            parameters, *grids.deck_with_geometry, is_periodic);
          mesh = index_box_of(*corner_points);
          box  = sample_box_of(*corner_points, mesh->bounding_box());
        }
      bounding_box = mesh->bounding_box();
      patches.emplace(parameters, *mesh);
      medium = read_medium(parameters, *mesh, grids, warnings);

      features.n_blocks = count_blocks(*mesh);
      if (medium.may_vanish && !corner_points)
        {
          features.has_inactive_cells = zeros().n_active < mesh->n_cells();
          features.cell_with_zeros    = zeros().first_with_zero;
        }
      discretization = read_discretization(parameters, features, is_periodic);
      if (discretization == Discretization::composite_dg)
        composite =
          read_composite_options(parameters, *mesh, patches->boundary_names);
      if (discretization == Discretization::interior_penalty)
        penalty = parameters.positive_or_automatic("Discretization/Penalty");
      if (discretization == Discretization::mixed &&
          parameters.number("Discretization/Degree") > 1)
        warnings.emplace_back(
          "The mixed method is of lowest order. Discretization/Degree applies "
          "only to the upper bound of upscaling.");
      has_raised_zeros =
        features.cell_with_zeros && polyhedra().n_cells_with_raised_zeros > 0;
      if (has_raised_zeros)
        warnings.push_back(concatenate(
          polyhedra().n_cells_with_raised_zeros,
          " cells have a coefficient of 0 along an axis to which "
          "their faces are oblique. It was raised to ",
          negligible_fraction,
          " of the other entries, so there is no lower bound, and a result of "
          "that order stands for 0. Use cells that follow that axis."));

      add_time(partition_seconds, [&] {
        whole_partition =
          read_partition(parameters, *mesh, medium.may_vanish || corner_points);
      });
    });
  }


  template <int dim>
  const CoefficientZeros &
  Domain<dim>::zeros()
  {
    if (!found_zeros)
      found_zeros.emplace(*mesh, medium.coefficient);
    return *found_zeros;
  }


  template <int dim>
  const PolyhedralMesh<dim> &
  Domain<dim>::polyhedra()
  {
    if (face_graph)
      return *face_graph;

    const auto relabel = [&](const dealii::types::boundary_id id,
                             const dealii::Point<dim>        &center) {
      return patches->new_id(id, center);
    };
    if (!corner_points)
      face_graph = polyhedra_of<dim>(
        *mesh, medium.coefficient, zeros(), relabel, is_periodic);
    else if constexpr (dim == 3)
      face_graph = polyhedra_of(*corner_points, medium.coefficient, relabel);

    std::set<dealii::types::boundary_id> ids;
    for (const auto &face : face_graph->faces)
      if (face.is_on_boundary())
        ids.insert(face.boundary);
    if (!is_periodic)
      patches->require_faces(ids);
    return *face_graph;
  }


  template <int dim>
  PosedProblem<dim>
  Domain<dim>::pose(const Discretization               type,
                    const std::optional<PressureDrop> &drop)
  {
    using Coupling      = typename FlowRegions<dim>::Coupling;
    const bool is_mixed = type == Discretization::mixed;

    PosedProblem<dim>               posed;
    DiffusionProblem<dim>          &problem = posed.problem;
    std::optional<FlowRegions<dim>> regions;
    posed.counts.n_kept = mesh->n_cells();
    fail_together(MPI_COMM_WORLD, [&] {
      problem = read_problem(parameters, box, patches->boundary_names, drop);
      problem.coefficient = medium.coefficient;
      for (const auto &[name, id] : mesh->material_names())
        problem.material_names.try_emplace(id, name);
      if (!is_mixed && !is_periodic && !features.has_inactive_cells)
        return;

      regions.emplace(polyhedra(),
                      problem,
                      is_mixed            ? Coupling::open_faces :
                      may_have_contacts() ? Coupling::faces_and_contacts :
                                            Coupling::all_faces);
      posed.counts = regions->counts;
      posed.has_path =
        !regions->cells.empty() &&
        (!problem.drop || problem.drop->conditions == SideConditions::linear ||
         regions->is_crossed[problem.drop->direction]);
    });
    if (posed.counts.n_kept == 0)
      return posed;

    if (is_mixed)
      {
        triangulation.reset();
        add_time(partition_seconds, [&] {
          posed.model =
            make_mixed_model(polyhedra(), problem, *regions, whole_partition);
        });
      }
    else
      posed.model = lagrange_model(type, problem, regions);
    return posed;
  }


  template <int dim>
  void
  Domain<dim>::triangulate(const std::optional<FlowRegions<dim>> &regions)
  {
    std::vector<unsigned int> cells;
    if (regions && regions->cells.size() < mesh->n_cells())
      cells = regions->cells;
    if (triangulation && cells == triangulated_cells)
      return;

    triangulation.reset();
    triangulated_cells = std::move(cells);
    partition          = whole_partition;
    std::unique_ptr<const ActiveMesh<dim>> active_mesh;
    if (!triangulated_cells.empty())
      {
        std::vector<std::uint64_t> originals;
        originals.reserve(triangulated_cells.size());
        for (const unsigned int cell : triangulated_cells)
          originals.push_back(polyhedra().originals[cell]);
        active_mesh =
          std::make_unique<ActiveMesh<dim>>(*mesh, std::move(originals));
        add_time(partition_seconds, [&] {
          partition = whole_partition.restricted_to(active_mesh->originals);
          const auto is_inner = [&](const unsigned int face) {
            return !face_graph->faces[face].is_periodic();
          };
          if (partition.target_size)
            partition = partition.in_pieces(
              triangulated_cells.size(),
              polyhedra().neighbors_among(triangulated_cells, is_inner));
        });
      }
    auto own_cells =
      partition.distribute(active_mesh ? *active_mesh : *mesh, MPI_COMM_WORLD);
    patches->mark(*own_cells, MPI_COMM_WORLD);
    triangulation = std::move(own_cells);
  }


  template <int dim>
  std::unique_ptr<Model<dim>>
  Domain<dim>::lagrange_model(const Discretization                   type,
                              const DiffusionProblem<dim>           &problem,
                              const std::optional<FlowRegions<dim>> &regions)
  {
    triangulate(regions);
    auto space = std::make_unique<const DiffusionSpace<dim>>(
      *triangulation,
      problem,
      parameters.number("Discretization/Degree"),
      type == Discretization::interior_penalty);

    std::unique_ptr<DiscreteProblem<dim>> discrete;
    if (type == Discretization::composite_dg)
      discrete = make_composite_problem(*space, *composite);
    else if (type == Discretization::interior_penalty)
      discrete = make_interior_penalty_problem(*space, penalty);
    else if (is_periodic)
      discrete = make_conforming_problem(*space, [&](auto &constraints) {
        make_periodic_constraints(*space, polyhedra(), *regions, constraints);
      });
    else
      discrete = make_conforming_problem(*space);
    return std::make_unique<LagrangeModel<dim>>(
      std::move(space), std::move(discrete), partition.partitioner());
  }


  template <int dim>
  Bound
  Domain<dim>::bound_of(const Discretization type) const
  {
    if (may_have_contacts())
      return Bound::none;
    if (type == Discretization::conforming && !corner_points)
      return Bound::upper;
    if (type == Discretization::mixed &&
        (corner_points ? is_raviart_thomas(*corner_points) : !has_raised_zeros))
      return Bound::lower;
    return Bound::none;
  }


  template <int dim>
  bool
  Domain<dim>::has_sides(const unsigned int direction) const
  {
    std::set<unsigned int> sides;
    for (const auto &[name, id] : mesh->boundary_names())
      sides.insert(side_of<dim>(id));
    return sides.count(2 * direction) + sides.count(2 * direction + 1) == 2;
  }


  template <int dim>
  bool
  Domain<dim>::may_have_contacts() const
  {
    return composite &&
           dynamic_cast<const BlockMesh<dim> *>(mesh.get()) != nullptr;
  }


  template <int dim>
  bool
  Domain<dim>::has_warped_layers() const
  {
    return corner_points && !corner_points->is_tensor;
  }


  template <int dim>
  typename Domain<dim>::Means
  Domain<dim>::means()
  {
    Means result;
    fail_together(MPI_COMM_WORLD, [&] {
      Polyhedron<dim> cell;
      for (unsigned int c = 0; c < polyhedra().n_cells(); ++c)
        {
          polyhedra().get_cell(c, cell);
          result.porosity += cell.volume / box.volume;
          result.coefficient += cell.volume / box.volume * cell.coefficient;
        }
    });
    return result;
  }

  template class Domain<2>;
  template class Domain<3>;
} // namespace tessera::program
