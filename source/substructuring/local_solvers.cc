#include <tessera/algebra/internal/factorizations.h>
#include <tessera/algebra/internal/semidefinite.h>
#include <tessera/base/internal/errors.h>
#include <tessera/base/internal/threads.h>
#include <tessera/substructuring/internal/local_solvers.h>
#include <tessera/substructuring/internal/partition_of_unity.h>

namespace tessera::internal
{
  LocalSolvers::LocalSolvers(const Substructures &substructures)
    : substructures(substructures)
    , matrices(substructures.subdomains.size())
    , local_src(substructures.interface.restriction->create_vectors())
    , local_dst(substructures.interface.restriction->create_vectors())
  {
    const auto invert = [&](const unsigned int s) {
      const Substructure &subdomain = substructures.subdomains[s];
      DenseMatrix         S = subdomain.schur_complement.lower_triangle();
      pin_kernel(S, subdomain.kernel, subdomain.stiffness);
      matrices[s] = PackedMatrix(S.n_rows(), arena);
      matrices[s].assign(inverse(std::move(S)));
    };
    fail_together(substructures.interface.communicator,
                  [&] { parallel_for(matrices.size(), invert); });
  }


  void
  LocalSolvers::constrain(const Constraints          &constraints,
                          const PerPart<DenseMatrix> &weights,
                          const Consumer             &consume)
  {
    const auto finish = [&](const unsigned int s) {
      const LocalInterface &interface = substructures.interface.subdomains[s];
      ConstrainedInverse    local(
        matrices[s], substructures.subdomains[s].kernel, constraints(s));
      apply_weights_symmetrically(interface, weights[s], local.inverse);
      apply_weights(interface, weights[s], local.basis);
      matrices[s].assign(local.inverse);
      if (consume)
        consume(s, local);
    };
    fail_together(substructures.interface.communicator,
                  [&] { parallel_for(matrices.size(), finish); });
  }


  void
  LocalSolvers::vmult(DistributedVector       &dst,
                      const DistributedVector &src,
                      const Addition          &add) const
  {
    const Restriction &restriction = *substructures.interface.restriction;
    restriction.gather(read_view(src), local_src);
    parallel_for(matrices.size(), [&](const unsigned int s) {
      matrices[s].vmult(local_dst[s].begin(), local_src[s].begin());
    });
    if (add)
      add(local_dst, local_src);
    restriction.sum(local_dst, write_view(dst));
  }
} // namespace tessera::internal
