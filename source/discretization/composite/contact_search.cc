#include "discretization/composite/contact_search.h"

#include <deal.II/numerics/rtree.h>

#include <boost/container/small_vector.hpp>

#include "base/errors.h"
#include "base/threads.h"
#include "discretization/composite/face_pair.h"
#include "discretization/composite/overlap_check.h"

namespace tessera::internal
{
  using namespace dealii;

  namespace
  {
    /** An estimate of the height of the true surface over a point of a face. */
    template <int dim>
    double
    surface_height(const BoundaryFace<dim> &face, const Point<dim> &point)
    {
      return face.bulge.sagitta() *
             (1 - point.distance_square(face.center) /
                    face.polygon.corners[0].distance_square(face.center));
    }

    template <int dim>
    class ContactSearch
    {
    public:
      explicit ContactSearch(const BlockBoundaries<dim> &boundaries)
        : faces(boundaries.faces)
        , options(boundaries.options)
      {
        const double margin = std::max(options.smallest_gap, probe_depth);
        boxes.reserve(faces.size());
        normals.reserve(faces.size());
        for (const BoundaryFace<dim> &face : faces)
          {
            boxes.emplace_back(face.polygon.bounding_box(margin * face.depth +
                                                         face.reach),
                               boxes.size());
            normals.push_back(face.normal);
          }
        tree = pack_rtree(boxes);
      }

      /**
       * Only the owner of a face knows all that surrounds it, so only the owner
       * reports faults.
       */
      std::vector<Piece<dim>>
      pieces_of(const unsigned int f, const bool is_owned) const
      {
        Boxes nearby;
        tree.query(boost::geometry::index::intersects(boxes[f].first),
                   std::back_inserter(nearby));

        boost::container::small_vector<Piece<dim>, 12> pieces;
        double                                         covered = 0;
        for (const auto &[box, other] : nearby)
          {
            if (!FacePair<dim>::face_each_other(normals[f], normals[other]))
              continue;
            const FacePair<dim> pair(faces[f], faces[other], options);
            if (pair.relation == Relation::apart ||
                is_shielded(f, other, pair, nearby))
              continue;
            if (pair.relation == Relation::touching)
              {
                pieces.push_back({other,
                                  pair.shadows,
                                  std::abs(pair.gap),
                                  resistance(f, other)});
                covered += pair.shadows[0].measure();
              }
            else if (is_owned)
              reject_pair(pair, std::min(faces[f].depth, faces[other].depth));
          }
        if (is_owned && covered > 1.5 * faces[f].polygon.measure())
          reject_overlap(faces[f].center);
        return {pieces.begin(), pieces.end()};
      }

    private:
      using Box      = std::pair<BoundingBox<dim>, unsigned int>;
      using Boxes    = boost::container::small_vector<Box, 64>;
      using Relation = typename FacePair<dim>::Relation;

      /**
       * Whether the two faces lie on opposite sides of a thin third block. Each
       * then touches a rival of the other.
       */
      bool
      is_shielded(const unsigned int   a,
                  const unsigned int   b,
                  const FacePair<dim> &pair,
                  const Boxes         &nearby) const
      {
        if (pair.gap == 0)
          return false;
        bool has_rival = false, all_have_rivals = true, is_beaten = false;
        for (const unsigned int side : {0, 1})
          if (pair.shadows[side].size > 0)
            {
              const auto excess = nearest_rival(side == 0 ? a : b,
                                                side == 0 ? b : a,
                                                pair.shadows[side].center(),
                                                nearby);
              has_rival       = has_rival || excess;
              all_have_rivals = all_have_rivals && excess;
              is_beaten       = is_beaten || excess.value_or(0) < 0;
            }
        return pair.relation == Relation::touching ?
                 all_have_rivals && is_beaten :
                 has_rival;
      }

      /**
       * Among the faces that touch face @p f at a point, other than its
       * @p partner: by how much the nearest is further away than the partner.
       */
      std::optional<double>
      nearest_rival(const unsigned int f,
                    const unsigned int partner,
                    const Point<dim>  &point,
                    const Boxes       &nearby) const
      {
        // A coating may be thinner than the sagitta of the faces around it.
        const auto distance_to = [&](const BoundaryFace<dim> &other) {
          return std::abs(other.height_of(point) -
                          surface_height(other, point) -
                          surface_height(faces[f], point));
        };
        std::optional<double> nearest;
        // The ranks of both faces know those whose boxes meet both of theirs.
        for (const auto &[box, rival] : nearby)
          if (rival != partner &&
              FacePair<dim>::face_each_other(normals[f], normals[rival]) &&
              boxes_meet(box, boxes[partner].first) &&
              boxes_meet(box, boxes[f].first) &&
              faces[rival].polygon.is_pierced(point, faces[f].normal) &&
              FacePair<dim>(faces[f], faces[rival], options).relation ==
                Relation::touching)
            {
              const double excess =
                distance_to(faces[rival]) - distance_to(faces[partner]);
              nearest = std::min(nearest.value_or(excess), excess);
            }
        return nearest;
      }

      double
      resistance(const unsigned int a, const unsigned int b) const
      {
        for (const auto &materials :
             {std::pair(faces[a].material, faces[b].material),
              std::pair(faces[b].material, faces[a].material)})
          if (const auto given = options.resistance_between.find(materials);
              given != options.resistance_between.end())
            return given->second;
        return options.contact_resistance;
      }

      [[noreturn]] static void
      reject_pair(const FacePair<dim> &pair, const double depth)
      {
        if (pair.relation == Relation::overlapping)
          reject_overlap(pair.center());
        reject(
          "Two blocks nearly touch at (",
          pair.center(),
          "): the gap is ",
          pair.gap,
          ", where cells are ",
          depth,
          " deep, and nothing would flow across it. Close the gap, refine the "
          "meshes if the surface is sharply curved, or name the two boundaries "
          "as touching. If it is intended, set the smallest gap below ",
          pair.excess,
          " for this place, or to 0 for all.");
      }

      const std::vector<BoundaryFace<dim>>         &faces;
      const typename BlockBoundaries<dim>::Options &options;
      std::vector<Box>                              boxes;
      RTree<Box>                                    tree;

      /** A copy that stays in the cache. It rules out most pairs. */
      std::vector<Tensor<1, dim>> normals;
    };


    /** Whether two faces with these values of a @p label touch. Collective. */
    template <int dim, typename Id>
    bool
    touch_anywhere(const BlockBoundaries<dim> &boundaries,
                   const Pieces<dim>          &pieces,
                   Id BoundaryFace<dim>::  *label,
                   const std::pair<Id, Id> &values)
    {
      bool found = false;
      for (unsigned int f = 0; f < pieces.size() && !found; ++f)
        if (boundaries.faces[f].*label == values.first)
          for (const Piece<dim> &piece : pieces[f])
            found =
              found || boundaries.faces[piece.other].*label == values.second;
      return Utilities::MPI::max(found ? 1 : 0, boundaries.communicator) == 1;
    }
  } // namespace


  template <int dim>
  Pieces<dim>
  find_contacts(const BlockBoundaries<dim> &boundaries)
  {
    Pieces<dim>         pieces(boundaries.own_faces.size());
    std::vector<double> gaps(boundaries.faces.size());
    fail_together(boundaries.communicator, [&] {
      const ContactSearch<dim> search(boundaries);
      parallel_for(gaps.size(), [&](const unsigned int f) {
        auto found = search.pieces_of(f, f < pieces.size());
        for (const Piece<dim> &piece : found)
          gaps[f] = std::max(gaps[f], piece.distance);
        if (f < pieces.size())
          pieces[f] = std::move(found);
      });
    });

    for (const auto &pair : boundaries.options.touching_boundaries)
      if (!touch_anywhere(
            boundaries, pieces, &BoundaryFace<dim>::boundary, pair))
        reject("The boundaries ",
               pair.first,
               " and ",
               pair.second,
               " are named as touching, but nowhere face each other within the "
               "mesh size. Check their ids and positions.");
    fail_together(boundaries.communicator,
                  [&] { check_for_overlaps(boundaries, gaps); });
    for (const auto &[pair, resistance] : boundaries.options.resistance_between)
      if (!touch_anywhere(
            boundaries, pieces, &BoundaryFace<dim>::material, pair))
        reject("The materials ",
               pair.first,
               " and ",
               pair.second,
               " have a contact resistance, but no contact. Check their ids, "
               "or leave the pair out.");
    return pieces;
  }


  template Pieces<2>
  find_contacts(const BlockBoundaries<2> &);
  template Pieces<3>
  find_contacts(const BlockBoundaries<3> &);
} // namespace tessera::internal
