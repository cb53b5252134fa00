#pragma once

namespace tessera
{
  /**
   * The quantities that BDDC keeps continuous between subdomains. They are the
   * unknowns of its coarse problem. Combine them with `|`.
   *
   * If the chosen constraints leave a subdomain or a group of subdomains
   * floating, averages are added until none floats.
   */
  enum class PrimalConstraints : unsigned int
  {
    /** The values at interface classes that consist of a single node. */
    vertices = 1,

    /** The averages over interface classes of dimension 1. */
    edges = 2,

    /**
     * The averages over interface classes of codimension 1; in 2-D these are
     * the edges. A nonmatching contact has two averages, one for each side.
     */
    faces = 4,

    /**
     * The vertices, and on every other interface class one constraint for each
     * eigenvalue of a local eigenproblem that exceeds a threshold. In 3-D, an
     * edge or a vertex gets none if those on the faces around it are enough.
     */
    adaptive = 8,

    /** As `faces`, but on a contact only the master side's average. */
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
