#include <tessera/algebra/internal/blas.h>
#include <tessera/algebra/internal/factorizations.h>
#include <tessera/algebra/internal/semidefinite.h>
#include <tessera/methods/bddc/internal/adaptive_constraints.h>
#include <tessera/substructuring/internal/class_exchange.h>

namespace tessera::internal
{
  namespace
  {
    /** The matrices of a contribution. */
    enum Block
    {
      schur_block,
      weight_block,
      inverse_block,
      kernel_block,
      n_blocks
    };

    DenseMatrix
    jump_energy(const unsigned int               size,
                const std::vector<Contribution> &sharers)
    {
      DenseMatrix A(size, size);
      for (const Contribution &sharer : sharers)
        {
          // Subtracting from the sum of all would cancel at high contrast.
          DenseMatrix others(size, size);
          for (const Contribution &other : sharers)
            if (&other != &sharer)
              others.add(1, other[schur_block]);
          const DenseMatrix &D = sharer[weight_block];
          add_product(1,
                      D,
                      Op::transposed,
                      product(others, Op::plain, D, Op::plain),
                      Op::plain,
                      A);
        }
      return A;
    }

    /**
     * With A = L L^T and y = L^T v, the eigenproblem is L^T B^-1 L y = lambda y
     * and the constraint is L y.
     */
    DenseMatrix
    select_constraints(const unsigned int               size,
                       const std::vector<Contribution> &sharers,
                       const double                     threshold)
    {
      DenseMatrix compliance(size, size), kernels;
      for (const Contribution &sharer : sharers)
        {
          compliance.add(1, sharer[inverse_block]);
          kernels.append_columns(sharer[kernel_block]);
        }

      DenseMatrix       L = cholesky_factor(jump_energy(size, sharers));
      const DenseMatrix infinite_modes = orthonormal_basis(
        product(L, Op::transposed, basis_of_modes(kernels), Op::plain));
      DenseMatrix constraints =
        product(L, Op::plain, infinite_modes, Op::plain);

      // The other eigenvectors are orthogonal to these.
      add_product(
        -1, constraints, Op::plain, infinite_modes, Op::transposed, L);
      const DenseMatrix large_modes =
        eigenvectors_above(product(L,
                                   Op::transposed,
                                   product(compliance, Op::plain, L, Op::plain),
                                   Op::plain),
                           threshold);
      constraints.append_columns(product(L, Op::plain, large_modes, Op::plain));
      return constraints;
    }
  } // namespace


  PerPart<DenseMatrix>
  adaptive_constraints(
    const Substructures                  &substructures,
    const PerPart<DenseMatrix>           &weights,
    const std::vector<SymmetricOperator> &generalized_inverses,
    const double                          threshold)
  {
    const Interface &interface = substructures.interface;
    const auto contribute = [&](const unsigned int s, const unsigned int p) {
      const Substructure &subdomain = substructures.subdomains[s];
      const auto         &part      = interface.subdomains[s].parts[p];
      if (const auto &shared = interface.classes[part.interface_class];
          shared.is_vertex || shared.sharers.size() == 1)
        return Contribution();

      Contribution blocks(n_blocks);
      blocks[schur_block] =
        subdomain.schur_complement.block(part.first, part.size);
      blocks[weight_block] = weights[s][p];
      blocks[inverse_block] =
        generalized_inverses[s].block(part.first, part.size);
      blocks[kernel_block] =
        DenseMatrix(subdomain.kernel.view().rows(part.first, part.size));

      // An island's only class would make A singular. A larger A is safe.
      if (interface.subdomains[s].parts.size() == 1)
        pin_kernel(blocks[schur_block], subdomain.kernel, subdomain.stiffness);
      return blocks;
    };

    return decide_by_class(
      interface,
      contribute,
      [&](const InterfaceClass            &shared,
          const std::vector<Contribution> &sharers) {
        return std::vector<DenseMatrix>(
          sharers.size(),
          sharers[0].empty() ?
            DenseMatrix(shared.size, 0) :
            select_constraints(shared.size, sharers, threshold));
      });
  }
} // namespace tessera::internal
