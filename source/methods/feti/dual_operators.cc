#include "methods/feti/dual_operators.h"

#include <numeric>

#include "algebra/dense/blas.h"
#include "base/threads.h"

namespace tessera::internal
{
  DualOperators::DualOperators(const Substructures     &substructures,
                               const Weights            weights,
                               const double             exponent,
                               const ClassBlocks *const schur_blocks)
    : substructures(substructures)
    , weights(substructures, weights, exponent, false, schur_blocks)
    , subdomains(substructures.subdomains)
  {}

  void
  DualOperators::tear(const PerPart<bool> &can_jump)
  {
    std::vector<unsigned int> n_dirichlet;
    for (unsigned int s = 0; s < subdomains.size(); ++s)
      n_dirichlet.push_back(
        subdomains[s].schur_complement.size() -
        substructures.subdomains[s].schur_complement.size());
    jumps.emplace(substructures.interface, weights, n_dirichlet, can_jump);

    local_src = local_dst    = create_local_vectors();
    projected                = create_vector();
    statistics.n_subdomains  = substructures.layout->n_global_subdomains();
    statistics.n_multipliers = projected.size();
  }

  DualOperators::Vector
  DualOperators::create_vector() const
  {
    return Vector(jumps->restriction().partitioner());
  }

  SubdomainVectors
  DualOperators::create_local_vectors() const
  {
    SubdomainVectors vectors;
    for (const Substructure &subdomain : subdomains)
      vectors.emplace_back(subdomain.schur_complement.size());
    return vectors;
  }

  void
  DualOperators::apply_schur_complements(SubdomainVectors       &dst,
                                         const SubdomainVectors &src) const
  {
    parallel_for(subdomains.size(), [&](const unsigned int s) {
      subdomains[s].schur_complement.vmult(dst[s].begin(), src[s].begin());
    });
  }

  void
  DualOperators::apply_dual(Vector &dst, const Vector &src) const
  {
    jumps->Tvmult(local_src, src, Entries::signs);
    solve_torn(local_dst, local_src);
    jumps->vmult(dst, local_dst, Entries::signs);
  }

  void
  DualOperators::apply_dirichlet(Vector &dst, const Vector &src) const
  {
    jumps->Tvmult(local_src, src, Entries::weights);
    apply_schur_complements(local_dst, local_src);
    jumps->vmult(dst, local_dst, Entries::weights);
  }

  PreconditionedSystem
  DualOperators::system() const
  {
    PreconditionedSystem result;
    result.matrix = [this](Vector &dst, const Vector &src) {
      apply_dual(dst, src);
      project_transposed(dst);
    };
    result.preconditioner = [this](Vector &dst, const Vector &src) {
      projected = src;
      project_transposed(projected);
      apply_dirichlet(dst, projected);
      project(dst);
    };
    result.project_to_range = [this](Vector &residual) {
      SubdomainVectors values = create_local_vectors();
      jumps->Tvmult(values, residual, Entries::weights);
      make_admissible(values);
      jumps->vmult(residual, values, Entries::signs);
    };
    result.original_residual_norm = [this](const Vector &residual) {
      return interface_residual(residual).l2_norm();
    };
    return result;
  }


  DualOperators::Vector
  DualOperators::interface_residual(const Vector &jump_values) const
  {
    // The local equations hold exactly, and B_D^T B u is the difference between
    // the subdomains' values u and their weighted average.
    jumps->Tvmult(local_src, jump_values, Entries::weights);
    apply_schur_complements(local_dst, local_src);

    const Restriction &restriction = *substructures.interface.restriction;
    Vector             residual(restriction.partitioner());
    restriction.sum(local_dst, write_view(residual));
    return residual;
  }

  DualOperators::Response
  DualOperators::respond(const Vector &load, const Vector &multipliers) const
  {
    const Interface &interface    = substructures.interface;
    SubdomainVectors on_interface = interface.restriction->create_vectors();
    SubdomainVectors loads = create_local_vectors(), values = loads;
    const auto       add_weighted =
      [&](const Op op, const SubdomainVectors &src, SubdomainVectors &dst) {
        parallel_for(subdomains.size(), [&](const unsigned int s) {
          const unsigned int n = interface.subdomains[s].unknowns.size();
          weights.add_product_to(
            s, as_column(dst[s]).rows(0, n), op, as_column(src[s]).rows(0, n));
        });
      };

    // Dirichlet unknowns get no load, since it would only shift their
    // multipliers.
    Response response = {multipliers,
                         Vector(interface.restriction->partitioner())};
    response.jumps *= -1;
    jumps->Tvmult(loads, response.jumps, Entries::signs);
    interface.restriction->gather(read_view(load), on_interface);
    add_weighted(Op::transposed, on_interface, loads);

    equilibrate(loads);
    solve_torn(values, loads);
    for (unsigned int s = 0; s < values.size(); ++s)
      response.local_energy += std::inner_product(
        values[s].begin(), values[s].end(), loads[s].begin(), 0.);
    align(values);

    jumps->vmult(response.jumps, values, Entries::signs);
    fill(on_interface, 0);
    add_weighted(Op::plain, values, on_interface);
    interface.restriction->sum(on_interface, write_view(response.average));
    return response;
  }

  DualOperators::Vector
  DualOperators::approximate_diagonal() const
  {
    SubdomainVectors local = create_local_vectors();
    for (unsigned int s = 0; s < local.size(); ++s)
      for (unsigned int i = 0; i < local[s].size(); ++i)
        if (subdomains[s].diagonal[i] > 0)
          local[s][i] = 1 / subdomains[s].diagonal[i];
    Vector sum = create_vector();
    jumps->vmult(sum, local, Entries::ones);
    return sum;
  }


  std::size_t
  DualOperators::memory_consumption() const
  {
    return jumps->restriction().memory_consumption() +
           weights.memory_consumption();
  }
} // namespace tessera::internal
