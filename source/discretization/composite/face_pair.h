#pragma once

#include "discretization/composite/block_boundaries.h"

namespace tessera::internal
{
  /**
   * How two boundary faces lie to each other. They touch if their distance is
   * rounding, or is explained by their Bulges, or if the user has named their
   * boundaries. The result is the same, to the last bit, in either order of the
   * faces.
   */
  template <int dim>
  struct FacePair
  {
    enum class Relation
    {
      apart,
      touching,
      nearly_touching,
      overlapping
    };

    FacePair(const BoundaryFace<dim>                      &first,
             const BoundaryFace<dim>                      &second,
             const typename BlockBoundaries<dim>::Options &options);

    /** Whether two normals are opposite enough for their faces to touch. */
    static bool
    face_each_other(const dealii::Tensor<1, dim> &a,
                    const dealii::Tensor<1, dim> &b)
    {
      return a * b < -0.5;
    }

    /** Where the faces meet, unless they are apart. */
    dealii::Point<dim>
    center() const
    {
      return shadows[shadows[0].size > 0 ? 0 : 1].center();
    }

    Relation relation = Relation::apart;

    /**
     * The part of each face on which the other falls, if projected along the
     * normal of the former. One may be empty if the other is a sliver.
     */
    std::array<Polygon<dim>, 2> shadows;

    /**
     * The largest distance, which is negative for an overlap. It is zero if the
     * faces lie in one plane.
     */
    double gap = 0;

    /** How much of a gap is not allowed, relative to the depth of the cells. */
    double excess = 0;

  private:
    void
    compare(const BoundaryFace<dim>                      &a,
            const BoundaryFace<dim>                      &b,
            const typename BlockBoundaries<dim>::Options &options);
  };
} // namespace tessera::internal
