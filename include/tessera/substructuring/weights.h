#pragma once

namespace tessera
{
  /**
   * How the values that several subdomains have on an interface class are
   * averaged. Subdomain k gets D_k = (sum_l W_l)^-1 W_k, so the D_k are a
   * partition of unity. The choice is that of W_k.
   *
   * On nonmatching meshes, `coefficient`, `master_slave` and `mesh_size` apply
   * inside contacts. Every other unknown stays with the block that it belongs
   * to, whose subdomains share it by their coefficients.
   */
  enum class Weights
  {
    /** The identity. For coefficients without jumps. */
    multiplicity,

    /**
     * At each unknown the largest coefficient of the adjacent cells, raised to
     * an exponent. Needs Decomposition::set_coefficient().
     */
    coefficient,

    /** The diagonal of the subdomain's matrix. */
    stiffness,

    /** The class's block of the subdomain's Schur complement. */
    deluxe,

    /** 1 for the master side of a contact, and 0 for the slave. */
    master_slave,

    /** The mesh size along a contact. For coefficients of the same order. */
    mesh_size
  };
} // namespace tessera
