#include "discretization/composite/face_pair.h"

namespace tessera::internal
{
  using namespace dealii;

  namespace
  {
    /** The widest gap and the deepest overlap at which two faces touch. */
    struct Allowance
    {
      double gap;
      double overlap;
    };

    /** Whether a face is too small to show the curvature of a larger one. */
    template <int dim>
    bool
    hides_curvature(const BoundaryFace<dim> &face,
                    const BoundaryFace<dim> &larger)
    {
      return larger.bulge.width() *
               std::pow(face.mesh_size / larger.mesh_size, 2) <
             face.resolution();
    }

    template <int dim>
    Allowance
    allowance_for_curvature(const BoundaryFace<dim> &first,
                            const BoundaryFace<dim> &second)
    {
      // One surface is convex for one block where it is concave for the other.
      // The slack covers inflection points, where the meshes may disagree.
      const Bulge &a = first.bulge, &b = second.bulge;
      const double slack     = 0.15 * (a.width() + b.width());
      Allowance    allowance = {slack, slack};
      if ((a.outward > 0 && b.inward > 0) || (a.inward > 0 && b.outward > 0) ||
          hides_curvature(first, second) || hides_curvature(second, first))
        {
          allowance.gap += a.outward + b.outward;
          allowance.overlap += a.inward + b.inward;
        }

      // The two sides of a thin block look like faces that overlap.
      allowance.overlap =
        std::min(allowance.overlap, std::max(a.thickness, b.thickness) / 2);
      return allowance;
    }
  } // namespace


  template <int dim>
  FacePair<dim>::FacePair(const BoundaryFace<dim>                      &first,
                          const BoundaryFace<dim>                      &second,
                          const typename BlockBoundaries<dim>::Options &options)
  {
    const bool is_in_order = first.key() < second.key();
    if (face_each_other(first.normal, second.normal))
      compare(
        is_in_order ? first : second, is_in_order ? second : first, options);
    if (!is_in_order)
      std::swap(shadows[0], shadows[1]);
  }


  template <int dim>
  void
  FacePair<dim>::compare(const BoundaryFace<dim>                      &a,
                         const BoundaryFace<dim>                      &b,
                         const typename BlockBoundaries<dim>::Options &options)
  {
    constexpr double negligible = 1e-10, considerable = 1e-3, parallel = -0.9;

    const double smaller_area =
      std::min(a.polygon.measure(), b.polygon.measure());
    double area_fraction = 0, widest = 0, deepest = 0;
    for (const unsigned int side : {0, 1})
      {
        const BoundaryFace<dim> &own   = side == 0 ? a : b,
                                &other = side == 0 ? b : a;
        const Polygon<dim> above       = own.polygon.clip(other.polygon);
        if (above.size < dim)
          continue;
        const Polygon<dim> shadow   = above.flattened(own.center, own.normal);
        const double       fraction = shadow.measure() / smaller_area;
        if (fraction < negligible)
          continue;
        shadows[side] = shadow;
        area_fraction = std::max(area_fraction, fraction);
        for (unsigned int i = 0; i < above.size; ++i)
          {
            widest  = std::max(widest, own.height_of(above.corners[i]));
            deepest = std::max(deepest, -own.height_of(above.corners[i]));
          }
      }
    if (area_fraction == 0)
      return;

    const double resolution = std::min(a.resolution(), b.resolution());
    if (std::max(widest, deepest) > resolution)
      gap = widest > deepest ? widest : -deepest;

    Allowance allowed = allowance_for_curvature(a, b);
    for (const auto &[one, two] : options.touching_boundaries)
      if (std::minmax(one, two) == std::minmax(a.boundary, b.boundary))
        {
          allowed.gap = std::max({allowed.gap, a.mesh_size, b.mesh_size});
          if (one != two)
            allowed.overlap = allowed.gap;
        }

    const double depth = std::min(a.depth, b.depth);
    excess             = (widest - allowed.gap) / depth;
    if (widest <= allowed.gap + resolution &&
        deepest <= allowed.overlap + resolution)
      relation = Relation::touching;
    else if (area_fraction < considerable || a.normal * b.normal > parallel)
      relation = Relation::apart;
    // The opposite faces of a block that is one cell thick are a whole depth
    // apart, and must not count as an overlap.
    else if (deepest - allowed.overlap > widest - allowed.gap &&
             deepest > resolution)
      relation = deepest < depth / 4 ? Relation::overlapping : Relation::apart;
    else if (excess < options.smallest_gap)
      relation = Relation::nearly_touching;
  }


  template struct FacePair<2>;
  template struct FacePair<3>;
} // namespace tessera::internal
