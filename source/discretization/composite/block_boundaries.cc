#include "discretization/composite/block_boundaries.h"

#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>

#include "base/communicator.h"
#include "base/compatibility.h"
#include "base/errors.h"
#include "base/neighbor_exchange.h"
#include "base/threads.h"

namespace tessera::internal
{
  using namespace dealii;

  namespace
  {
    /**
     * A box around a face that is large enough to find any contact, gap or
     * overlap.
     */
    template <int dim>
    BoundingBox<dim>
    surroundings(const BoundaryFace<dim> &face)
    {
      return face.polygon.bounding_box(face.depth + face.reach);
    }

    template <int dim>
    void
    extend(std::vector<BoundingBox<dim>> &none_or_one,
           const BoundingBox<dim>        &box)
    {
      if (none_or_one.empty())
        none_or_one.push_back(box);
      none_or_one[0].merge_with(box);
    }

    /** A mapping that tells no degree is interpolated beyond the element's. */
    template <int dim>
    unsigned int
    degree_of(const Mapping<dim> &mapping, const FiniteElement<dim> &fe)
    {
      if (const auto *on_cubes = dynamic_cast<const MappingQ<dim> *>(&mapping))
        return on_cubes->get_degree();
      if (const auto *general = dynamic_cast<const MappingFE<dim> *>(&mapping))
        return general->get_degree();
      return fe.degree + 1;
    }

    decltype(Term::modes)
    modes_in_row(const DenseMatrix &modes, const unsigned int i)
    {
      decltype(Term::modes) row = {};
      for (unsigned int k = 0; k < modes.n_columns(); ++k)
        row[k] = modes(i, k);
      return row;
    }

    /** Those of the @p cell_terms that do not vanish on a face. */
    template <typename OwnFace>
    std::vector<Term>
    terms_on_face(const OwnFace &face, const std::vector<Term> &cell_terms)
    {
      const auto                          &fe = face.cell->get_fe();
      std::vector<types::global_dof_index> in_cell(fe.n_dofs_per_cell()),
        on_face(fe.n_dofs_per_face(face.number));
      face.cell->get_dof_indices(in_cell);
      face.cell->face(face.number)
        ->get_dof_indices(on_face, face.cell->active_fe_index());
      std::vector<Term> trace;
      trace.reserve(on_face.size());
      for (const Term &term : cell_terms)
        if (std::count(on_face.begin(), on_face.end(), in_cell[term.dof]) > 0)
          trace.push_back(term);
      return trace;
    }

    /** The generous margin covers the slack and the tilt of a FacePair. */
    template <int dim, typename Pairs>
    double
    reach_of(const BoundaryFace<dim> &face, const Pairs &touching_boundaries)
    {
      const bool is_named = std::any_of(touching_boundaries.begin(),
                                        touching_boundaries.end(),
                                        [&](const auto &pair) {
                                          return pair.first == face.boundary ||
                                                 pair.second == face.boundary;
                                        });
      return 2.5 * face.bulge.width() + (is_named ? face.mesh_size : 0);
    }
  } // namespace


  template <int dim>
  BlockBoundaries<dim>::BlockBoundaries(
    const Field<dim, dim>                           &field,
    const AffineConstraints<double>                 &constraints,
    const FluxLaw<dim>                              &law,
    const Options                                   &options,
    const std::function<unsigned int(const Cell &)> &subdomain_of)
    : dof_handler(field.dof_handler)
    , law(law)
    , options(options)
    , communicator(communicator_of(dof_handler))
    , modes(field, options.mapping)
    , constraints(constraints)
  {
    fail_together(communicator, [&] {
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
          for (const unsigned int f : cell->face_indices())
            if (bounds_block<dim>(*cell, f))
              own_faces.push_back({cell, f, {}});

      const SurfaceBulges<dim> bulge_of(dof_handler.get_triangulation());
      at_masters = modes_at_masters();
      reserve_on_huge_pages(faces, own_faces.size());
      faces.resize(own_faces.size());
      traces.resize(faces.size());
      curved_nodes.resize(faces.size());
      parallel_for(faces.size(), [&](const unsigned int f) {
        OwnFace           &face   = own_faces[f];
        BoundaryFace<dim> &record = faces[f];
        record                    = describe(face.cell, face.number);
        record.number_on_rank     = f;
        record.subdomain          = subdomain_of(face.cell);
        record.bulge              = bulge_of(*face.cell, face.number, record);
        if (const auto nodes = fit_patch(face.cell, record); !nodes.empty())
          curved_nodes[f] = arena.copy(nodes.data(), nodes.size());
        record.reach = reach_of(record, options.touching_boundaries);

        const std::vector<Term> trace =
          terms_on_face(face, cell_terms(face.cell));
        traces[f]      = arena.copy(trace.data(), trace.size());
        record.n_terms = trace.size();
      });
    });

    const bool are_affine =
      std::all_of(faces.begin(), faces.end(), [](const auto &face) {
        return face.patch_degree > 1 || face.is_affine();
      });
    straight_faces_are_affine =
      Utilities::MPI::min(are_affine ? 1 : 0, communicator) == 1;
    if (n_ranks_in(communicator) > 1)
      import_nearby_faces();
  }


  template <int dim>
  void
  BlockBoundaries<dim>::store_cell_terms(
    const std::function<bool(unsigned int)> &needs_them)
  {
    fail_together(communicator, [&] {
      parallel_for(own_faces.size(), [&](const unsigned int f) {
        if (!needs_them(f))
          return;
        const std::vector<Term> terms = cell_terms(own_faces[f].cell);
        own_faces[f].cell_terms       = {arena.copy(terms.data(), terms.size()),
                                         terms.size()};
      });
    });
  }


  template <int dim>
  BoundaryFace<dim>
  BlockBoundaries<dim>::describe(const Cell &cell, const unsigned int f) const
  {
    BoundaryFace<dim> record(*cell, f);
    record.cell_center = cell->center();
    // A triangle counts as half a square.
    record.mesh_size = dim == 2 ? record.polygon.measure() :
                                  std::sqrt(record.polygon.measure() *
                                            (record.polygon.size == 3 ? 2 : 1));

    const auto face = cell->face(f);
    for (const unsigned int v : face->vertex_indices())
      record.straight_nodes[v] = face->vertex(v);
    if constexpr (dim == 3)
      if (face->n_vertices() == 3)
        record.straight_nodes[3] =
          face->vertex(1) + (face->vertex(2) - face->vertex(0));
    std::array<unsigned int, dim> corners;
    for (unsigned int corner = 0; corner < dim; ++corner)
      corners[corner] = face->vertex_index(corner);
    for (const unsigned int v : cell->vertex_indices())
      if (const auto corner =
            std::find(corners.begin(), corners.end(), cell->vertex_index(v));
          corner != corners.end())
        record.unit_corners[corner - corners.begin()] =
          reference_vertex<dim>(cell->reference_cell(), v);

    const LocalLaw<dim> local   = law(cell, record.cell_center);
    record.normal_coefficient   = local.normal_coefficient(record.normal);
    record.smallest_coefficient = local.smallest_diagonal_entry();
    record.largest_coefficient  = local.magnitude();
    if (!(record.normal_coefficient > 0 &&
          std::isfinite(record.normal_coefficient)))
      reject("The coefficient is ",
             record.normal_coefficient,
             " normal to a face of the cell at (",
             record.cell_center,
             "). It must be positive definite.");

    record.material     = cell->material_id();
    record.boundary     = face->boundary_id();
    record.fe_index     = cell->active_fe_index();
    record.rank         = rank_in(communicator);
    record.cell_on_rank = cell->active_cell_index();
    return record;
  }


  template <int dim>
  std::vector<Point<dim>>
  BlockBoundaries<dim>::fit_patch(const Cell        &cell,
                                  BoundaryFace<dim> &record) const
  {
    if (const Mapping<dim> *mapping = options.mapping)
      {
        const auto mapped = [&](const Point<dim - 1> &coordinates) {
          return mapping->transform_unit_to_real_cell(
            cell, record.in_unit_cell(coordinates));
        };
        const Point<dim> origin = record.straight_nodes[0];
        if (mapped(Point<dim - 1>()).distance(origin) > record.resolution())
          reject("The mapping moves the vertex at (",
                 origin,
                 "). Contacts are found from the vertices, so move those of "
                 "the triangulation too.");

        const unsigned int      degree    = degree_of(*mapping, cell->get_fe());
        bool                    is_curved = false;
        std::vector<Point<dim>> nodes;
        for (unsigned int n = 0; n < FacePatch<dim>::n_nodes(degree); ++n)
          {
            const auto place = FacePatch<dim>::coordinates_of_node(degree, n);
            nodes.push_back(mapped(place));
            const Tensor<1, dim> offset =
              (nodes.back() - origin) -
              record.straight_patch().at(place).position;
            is_curved = is_curved || offset.norm() > 1e-13 * (record.mesh_size +
                                                              origin.norm());

            const bool is_on_face =
              record.polygon.size != 3 || place[0] + place[dim - 2] < 1 + 1e-9;
            if (const double height = offset * record.normal;
                is_on_face && std::abs(height) > record.resolution())
              record.bulge.include(1.5 * height);
          }
        if (is_curved)
          {
            record.patch_degree = degree;
            return nodes;
          }
      }
    return {};
  }


  template <int dim>
  void
  BlockBoundaries<dim>::import_nearby_faces()
  {
    std::vector<BoundingBox<dim>> own_box;
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        extend(own_box, cell->bounding_box());
    for (const auto &face : faces)
      extend(own_box, surroundings(face));
    const auto boxes = Utilities::MPI::all_gather(communicator, own_box);

    std::vector<unsigned int>         neighbors;
    MessagesByRank<BoundaryFace<dim>> outgoing_faces;
    MessagesByRank<Term>              outgoing_terms;
    MessagesByRank<double>            outgoing_nodes;
    for (unsigned int rank = 0; rank < boxes.size(); ++rank)
      if (rank != rank_in(communicator) && !own_box.empty() &&
          !boxes[rank].empty() && boxes_meet(own_box[0], boxes[rank][0]))
        {
          neighbors.push_back(rank);
          for (unsigned int f = 0; f < faces.size(); ++f)
            if (boxes_meet(surroundings(faces[f]), boxes[rank][0]))
              {
                outgoing_faces[rank].push_back(faces[f]);
                auto &sent = outgoing_terms[rank];
                sent.insert(
                  sent.end(), trace_terms(f).begin(), trace_terms(f).end());
                for (unsigned int n = 0;
                     n < FacePatch<dim>::n_nodes(faces[f].patch_degree);
                     ++n)
                  for (unsigned int d = 0; d < dim; ++d)
                    outgoing_nodes[rank].push_back(patch(f).nodes[n][d]);
              }
        }

    auto incoming_terms = exchange_with_neighbors(
      communicator, neighbors, std::move(outgoing_terms));
    auto incoming_nodes = exchange_with_neighbors(
      communicator, neighbors, std::move(outgoing_nodes));
    for (const auto &[rank, incoming] : exchange_with_neighbors(
           communicator, neighbors, std::move(outgoing_faces)))
      {
        const Term   *next_term       = incoming_terms[rank].data();
        const double *next_coordinate = incoming_nodes[rank].data();
        for (const BoundaryFace<dim> &face : incoming)
          {
            std::vector<Point<dim>> nodes(
              FacePatch<dim>::n_nodes(face.patch_degree));
            for (Point<dim> &node : nodes)
              for (unsigned int d = 0; d < dim; ++d)
                node[d] = *next_coordinate++;
            faces.push_back(face);
            curved_nodes.push_back(arena.copy(nodes.data(), nodes.size()));
            traces.push_back(arena.copy(next_term, face.n_terms));
            next_term += face.n_terms;
          }
      }
  }


  template <int dim>
  auto
  BlockBoundaries<dim>::modes_at_masters() const -> ModesByUnknown
  {
    // A constant has the same value at a master as at its slave.
    if (modes.size() == 1)
      return {};

    std::set<types::global_dof_index> masters;
    for (const auto &line : constraints.get_lines())
      for (const auto &entry : line.entries)
        masters.insert(entry.first);

    ModesByUnknown               result;
    SubdomainAssembler::Unknowns unknowns;
    DenseMatrix                  storage;
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (!masters.empty() && !cell->is_artificial())
        {
          modes.field.get_unknowns(cell, unknowns);
          const DenseMatrix *on_cell = nullptr;
          for (unsigned int i = 0; i < unknowns.size(); ++i)
            if (masters.erase(unknowns[i]) > 0)
              {
                if (on_cell == nullptr)
                  on_cell = &modes(cell, storage);
                result[unknowns[i]] = modes_in_row(*on_cell, i);
              }
        }
    return result;
  }


  template <int dim>
  std::vector<Term>
  BlockBoundaries<dim>::cell_terms(const Cell &cell) const
  {
    SubdomainAssembler::Unknowns unknowns;
    modes.field.get_unknowns(cell, unknowns);
    DenseMatrix        storage;
    const DenseMatrix &on_cell = modes(cell, storage);

    std::vector<Term> result;
    result.reserve(unknowns.size());
    for_each_master(
      constraints,
      unknowns,
      [&](const unsigned int i, const auto master, const double weight) {
        const auto known = at_masters.find(master);
        result.push_back({i,
                          master,
                          weight,
                          known != at_masters.end() ?
                            known->second :
                            modes_in_row(on_cell, i)});
      });
    for (unsigned int i = 0; i < unknowns.size(); ++i)
      if (constraints.is_constrained(unknowns[i]))
        result.push_back(
          {i, Term::constant, constraints.get_inhomogeneity(unknowns[i])});
    return result;
  }


  template class BlockBoundaries<2>;
  template class BlockBoundaries<3>;
} // namespace tessera::internal
