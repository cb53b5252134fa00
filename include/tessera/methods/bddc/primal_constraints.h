#pragma once

namespace tessera
{
  /**
   * The quantities that BDDC keeps continuous between subdomains. They are the
   * unknowns of its coarse problem. Combine them with `|`.
   *
   * Where a choice would leave a subdomain, or a group of them, free to float,
   * averages are added until none is.
   */
  enum class PrimalConstraints : unsigned int
  {
    /** The values at interface classes of a single unknown. */
    vertices = 1,

    /** The averages over classes of dimension 1. */
    edges = 2,

    /** The averages over classes of codimension 1; in 2-D these are the edges.
     * A nonmatching contact has two, one for each side.
     */
    faces = 4,

    /**
     * The vertices, and on every other class the modes that would push an
     * eigenvalue beyond a threshold.
     */
    adaptive = 8,

    /** As `faces`, but on a contact the average of the master side alone. */
    master_faces = 16
  };

  constexpr PrimalConstraints
  operator|(const PrimalConstraints a, const PrimalConstraints b)
  {
    return static_cast<PrimalConstraints>(static_cast<unsigned int>(a) |
                                          static_cast<unsigned int>(b));
  }

  /** Whether @p set has any of @p members. */
  constexpr bool
  contains(const PrimalConstraints set, const PrimalConstraints members)
  {
    return (static_cast<unsigned int>(set) &
            static_cast<unsigned int>(members)) != 0;
  }
} // namespace tessera
