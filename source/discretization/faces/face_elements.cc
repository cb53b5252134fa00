#include "discretization/faces/face_elements.h"

#include <numeric>
#include <set>

#include "base/compatibility.h"
#include "base/errors.h"

namespace tessera::internal
{
  using namespace dealii;

  namespace
  {
    /** The positions among the @p shape_functions of those on a face. */
    template <int dim, int spacedim>
    std::vector<unsigned int>
    nodes_on_face(const FiniteElement<dim, spacedim> &fe,
                  const std::vector<unsigned int>    &shape_functions,
                  const unsigned int                  face)
    {
      const auto       shape = fe.reference_cell();
      const Point<dim> corner =
        reference_vertex<dim>(shape, vertex_of_face(shape, face, 0));
      const auto normal = reference_normal<dim>(shape, face);
      const auto points = support_points_of(fe, shape_functions);

      std::vector<unsigned int> nodes;
      for (unsigned int i = 0; i < points.size(); ++i)
        if (std::abs((points[i] - corner) * normal) < 1e-10)
          nodes.push_back(i);
      return nodes;
    }
  } // namespace


  template <int dim, int spacedim>
  bool
  has_nodal_traces(const Field<dim, spacedim> &field)
  {
    const auto &elements = field.dof_handler.get_fe_collection();
    for (unsigned int e = 0; e < elements.size(); ++e)
      for (const unsigned int face :
           elements[e].reference_cell().face_indices())
        {
          // Each component needs nodes of its own.
          const auto            &shape_functions = field.shape_functions[e];
          std::set<unsigned int> on_face, in_cell;
          for (const unsigned int i : shape_functions)
            in_cell.insert(
              elements[e].get_nonzero_components(i).first_selected_component());
          for (const unsigned int i :
               nodes_on_face(elements[e], shape_functions, face))
            on_face.insert(elements[e]
                             .get_nonzero_components(shape_functions[i])
                             .first_selected_component());
          if (on_face != in_cell)
            return false;
        }
    return field.is_discontinuous && field.is_primitive;
  }


  SubdomainAssembler::Unknowns
  FaceUnknowns::at(const std::vector<unsigned int> &positions) const
  {
    SubdomainAssembler::Unknowns unknowns(positions.size());
    for (unsigned int i = 0; i < positions.size(); ++i)
      unknowns[i] = joint[positions[i]];
    return unknowns;
  }


  template <int dim, int spacedim>
  FaceElements<dim, spacedim>::FaceElements(const Field<dim, spacedim> &field,
                                            const bool traces_only)
    : traces_only(traces_only)
    , field(field)
    , ranges(field.dof_handler.get_triangulation().n_active_cells())
  {
    const auto &elements = field.dof_handler.get_fe_collection();
    for (unsigned int e = 0; e < elements.size(); ++e)
      {
        std::vector<unsigned int> all(field.shape_functions[e].size());
        std::iota(all.begin(), all.end(), 0);
        auto &by_face = coupled.emplace_back();
        for (const unsigned int face :
             elements[e].reference_cell().face_indices())
          by_face.push_back(
            traces_only ?
              nodes_on_face(elements[e], field.shape_functions[e], face) :
              all);
      }
  }


  template <int dim, int spacedim>
  void
  FaceElements<dim, spacedim>::create(const std::vector<Cell>        &cells,
                                      const CellModes<dim, spacedim> &modes,
                                      SubdomainBuilder               &builder)
  {
    SubdomainAssembler::Unknowns own, others;
    FaceUnknowns                 unknowns;
    DenseMatrix                  storage;
    const auto add_element = [&](const Cell &cell, const Adjacent &adjacent) {
      if (adjacent.neighbor == cell)
        reject("The cell at (",
               cell->center(),
               ") is its own periodic neighbour. Refine the mesh.");
      field.get_unknowns(adjacent.neighbor, others);
      get_unknowns(own, others, adjacent, unknowns);
      DenseMatrix joint_modes(unknowns.joint.size(), modes.size());
      for (const unsigned int side : {1, 0})
        {
          const DenseMatrix &values =
            modes(side == 0 ? cell : adjacent.neighbor, storage);
          for (unsigned int k = 0; k < values.n_columns(); ++k)
            for (unsigned int i = 0; i < values.n_rows(); ++i)
              joint_modes(unknowns.of_cells[side][i], k) = values(i, k);
        }
      if (!adjacent.neighbor->is_locally_owned())
        builder.add_ghosts(unknowns.joint);
      builder.add_element(unknowns.at(unknowns.of_element),
                          select_rows(joint_modes, unknowns.of_element));
    };

    for (const Cell &cell : cells)
      {
        const unsigned int first = builder.n_elements();
        field.get_unknowns(cell, own);
        for (const Adjacent &adjacent : face_neighbors<dim, spacedim>(cell))
          add_element(cell, adjacent);
        ranges[cell->active_cell_index()] = {first, builder.n_elements()};
      }
  }


  template <int dim, int spacedim>
  FaceUnknowns
  FaceElements<dim, spacedim>::unknowns_of(const Cell     &cell,
                                           const Adjacent &adjacent) const
  {
    SubdomainAssembler::Unknowns own, others;
    field.get_unknowns(cell, own);
    field.get_unknowns(adjacent.neighbor, others);
    FaceUnknowns result;
    get_unknowns(own, others, adjacent, result);
    return result;
  }


  template <int dim, int spacedim>
  void
  FaceElements<dim, spacedim>::get_unknowns(
    const SubdomainAssembler::Unknowns &own,
    const SubdomainAssembler::Unknowns &others,
    const Adjacent                     &adjacent,
    FaceUnknowns                       &result) const
  {
    auto &[joint, of_cells, of_element] = result;
    joint.reserve(own.size() + others.size());
    joint = own;
    of_cells[0].resize(own.size());
    std::iota(of_cells[0].begin(), of_cells[0].end(), 0);

    of_cells[1].resize(others.size());
    const auto own_end = field.is_discontinuous ? own.begin() : own.end();
    for (unsigned int i = 0; i < others.size(); ++i)
      if (const auto shared = std::find(own.begin(), own_end, others[i]);
          shared != own_end)
        of_cells[1][i] = shared - own.begin();
      else
        {
          of_cells[1][i] = joint.size();
          joint.push_back(others[i]);
        }

    of_element.clear();
    if (own.empty() || others.empty())
      return;
    of_element = of_cells[0];
    for (const unsigned int i :
         coupled[adjacent.neighbor->active_fe_index()][adjacent.neighbor_face])
      if (of_cells[1][i] >= own.size())
        of_element.push_back(of_cells[1][i]);
  }


  template class FaceElements<2, 2>;
  template class FaceElements<3, 3>;
  template class FaceElements<2, 3>;
  template bool
  has_nodal_traces(const Field<2, 2> &);
  template bool
  has_nodal_traces(const Field<3, 3> &);
  template bool
  has_nodal_traces(const Field<2, 3> &);
} // namespace tessera::internal
