#include "substructuring/local/local_solvers.h"

#include "algebra/dense/blas.h"
#include "algebra/dense/factorizations.h"
#include "base/errors.h"
#include "base/hash.h"
#include "base/threads.h"
#include "substructuring/matrix/locations.h"

namespace tessera::internal
{
  namespace
  {
    /**
     * Whether N may be rounded to single precision, that is, whether the error
     * E is small in the energy of A. Each entry of E is below epsilon sqrt(N_ii
     * N_jj), so epsilon sum_i N_ii A_ii estimates the trace of |E| A.
     */
    bool
    tolerates_single_precision(const DenseMatrix  &N,
                               const double *const diagonal_of_A)
    {
      double trace            = 0;
      double largest_diagonal = 0, largest_entry = 0;
      for (unsigned int j = 0; j < N.n_rows(); ++j)
        {
          trace += std::abs(N(j, j)) * diagonal_of_A[j];
          largest_diagonal = std::max(largest_diagonal, N(j, j));
          for (unsigned int i = j; i < N.n_rows(); ++i)
            largest_entry = std::max(largest_entry, std::abs(N(i, j)));
        }

      // The second test fails if N consists of rounding errors.
      return trace * std::numeric_limits<float>::epsilon() < 0.1 &&
             largest_entry <= 2 * largest_diagonal;
    }

    /**
     * Whether D N D^T may be formed as a matrix. The terms of N cancel, which
     * leaves errors of about epsilon sqrt(G_ii G_jj), and deluxe weights D of
     * ill-conditioned faces magnify them until the product is indefinite. Their
     * energy is estimated by weighting one random vector of that size.
     */
    bool
    tolerates_explicit_weights(const PackedMatrix           &G,
                               const DenseMatrix            &N,
                               const PartitionOfUnity       &weights,
                               const unsigned int            subdomain,
                               const dealii::Vector<double> &assembled_diagonal)
    {
      DenseMatrix errors(G.size(), 1);
      for (unsigned int i = 0; i < G.size(); ++i)
        errors(i, 0) =
          normal(hash(0, i)) * std::sqrt(std::max(G.diagonal(i), N(i, i)));
      weights.apply(subdomain, Op::plain, errors);

      double energy = 0;
      for (unsigned int i = 0; i < G.size(); ++i)
        energy += errors(i, 0) * errors(i, 0) * assembled_diagonal[i];
      return energy * std::numeric_limits<double>::epsilon() < 1e-3;
    }

    SubdomainVectors
    assemble_diagonals(const Substructures &substructures)
    {
      SubdomainVectors diagonals = local_diagonals(substructures.subdomains);
      substructures.interface.restriction->sum_and_share(diagonals);
      return diagonals;
    }

    /**
     * A subdomain's diagonal, in which entries that are negligible relative to
     * the assembled diagonal are replaced by the assembled ones. A subdomain's
     * coarse matrix has such rows if its coarse basis function is a null
     * vector.
     */
    std::vector<double>
    positive_diagonal(std::vector<double>           diagonal,
                      const dealii::Vector<double> &assembled)
    {
      for (unsigned int i = 0; i < assembled.size(); ++i)
        if (diagonal[i] <= 1e-13 * assembled[i])
          diagonal[i] = assembled[i];
      if (std::count(diagonal.begin(), diagonal.end(), 0.) > 0)
        throw_not_positive_definite(Defect::singular);
      return diagonal;
    }

    GeneralizedInverse
    invert_with(const GeneralizedInverse::Invert &invert,
                const Substructure               &subdomain,
                const std::vector<double>        &scale)
    {
      return {subdomain.schur_complement,
              invert,
              subdomain.kernel,
              scale,
              subdomain.rounding_errors(scale)};
    }

    /**
     * The vectors of low energy need double precision, so G is rounded only
     * once they are known. All that follows is then exact for a Schur
     * complement whose energies are nearly those of the true one.
     */
    GeneralizedInverse
    invert_dense(const Substructure        &subdomain,
                 const std::vector<double> &scale,
                 const bool                 may_round,
                 Arena                     &arena)
    {
      const unsigned int n = subdomain.schur_complement.size();
      const Scratch      storage(PackedMatrix::storage_size(n));
      PackedMatrix       packed(n, storage.data());
      DenseMatrix        G;
      const auto         invert = [&](const std::vector<double> &shifts)
        -> std::optional<SymmetricOperator> {
        G = subdomain.schur_complement.stored()->lower_triangle();
        for (unsigned int i = 0; i < shifts.size(); ++i)
          G(i, i) += shifts[i];
        if (!try_invert(G))
          return std::nullopt;
        packed.assign(G);
        return packed;
      };

      GeneralizedInverse inverse = invert_with(invert, subdomain, scale);
      inverse.pinned_inverse     = packed_copy(
        G, may_round && tolerates_single_precision(G, scale.data()), arena);
      return inverse;
    }

    /** The same with a factor of the whole subdomain. */
    GeneralizedInverse
    invert_sparse(const Substructure        &subdomain,
                  const std::vector<double> &scale,
                  const bool                 may_round,
                  Arena                     &arena)
    {
      const Condensation &sparse = *subdomain.interior;
      const Scratch       storage(
        SupernodalFactor::storage_size(*sparse.symbolic().whole));
      PartialCholesky whole(sparse.symbolic().whole, storage.data());
      const auto      invert = [&](const std::vector<double> &shifts)
        -> std::optional<SymmetricOperator> {
        if (!sparse.try_factorize_whole(shifts, whole))
          return std::nullopt;
        return sparse.inverse_from(whole.factor());
      };

      GeneralizedInverse inverse = invert_with(invert, subdomain, scale);
      inverse.pinned_inverse     = sparse.inverse_from(whole.factor().copy_to(
        arena, may_round && whole.tolerates_single_precision()));
      return inverse;
    }

    GeneralizedInverse
    invert_multiple(GeneralizedInverse inverse, const Likeness &like)
    {
      inverse.pinned_inverse =
        inverse.pinned_inverse.rearranged(like.order, 1 / like.ratio);
      inverse.vectors = select_rows(inverse.vectors, like.order);
      for (double &energy : inverse.energies)
        energy *= like.ratio;
      return inverse;
    }

    ConstrainedInverse
    constrained(const GeneralizedInverse           &inverse,
                const std::vector<ConstraintBlock> &constraints,
                const LocalSolvers::FoundVectors    found_vectors)
    {
      if (found_vectors == LocalSolvers::FoundVectors::pinned)
        return {inverse.pinned_inverse,
                DenseMatrix(inverse.vectors.view().columns(0, inverse.n_known)),
                constraints};

      std::vector<double> energies = inverse.energies;
      if (found_vectors == LocalSolvers::FoundVectors::positive)
        for (double &energy : energies)
          energy = std::abs(energy);
      return {inverse.pinned_inverse, inverse.vectors, constraints, energies};
    }
  } // namespace


  LocalSolvers::LocalSolvers(const Substructures &substructures,
                             const Purpose        purpose)
    : LocalSolvers(substructures, substructures.subdomains, purpose)
  {}

  LocalSolvers::LocalSolvers(const Substructures             &substructures,
                             const std::vector<Substructure> &subdomains,
                             const Purpose                    purpose)
    : may_round(purpose == Purpose::preconditioner &&
                substructures.exceed_cache())
    , layout(*substructures.layout)
    , interface(substructures.interface)
    , assembled_diagonals(assemble_diagonals(substructures))
    , scales(subdomains.size())
    , inverses(subdomains.size())
    , bases(subdomains.size())
    , operators(subdomains.size())
    , projected(subdomains.size())
  {
    const Likenesses none(subdomains.size()),
      &likenesses     = &subdomains == &substructures.subdomains ?
                          substructures.likenesses :
                          none;
    const auto invert = [&](const unsigned int s) {
      const Substructure &subdomain = subdomains[s];
      name_subdomain_on_breakdown(layout, s, [&] {
        scales[s] =
          positive_diagonal(subdomain.diagonal, assembled_diagonals[s]);
        if (subdomain.schur_complement.stored() != nullptr)
          inverses[s] = invert_dense(subdomain, scales[s], may_round, arena);
        else if (const std::optional<Likeness> &like = likenesses[s])
          inverses[s] = invert_multiple(inverses[like->origin], *like);
        else
          inverses[s] = invert_sparse(subdomain, scales[s], may_round, arena);
      });
      operators[s] = inverses[s].pinned_inverse;
    };
    fail_together(interface.communicator,
                  [&] { for_origins_first(likenesses, invert); });

    for (const GeneralizedInverse &inverse : inverses)
      if (inverse.n_nonpositive > inverse.n_known)
        defects = std::max(defects,
                           inverse.is_indefinite() ? Defects::negative_vectors :
                                                     Defects::null_vectors);
    defects = Defects(
      dealii::Utilities::MPI::max(int(defects), interface.communicator));
  }

  void
  LocalSolvers::constrain(const Constraints                      &constraints,
                          std::shared_ptr<const PartitionOfUnity> weights,
                          const FoundVectors                      found_vectors,
                          const Consumer                         &consume)
  {
    const auto finish = [&](const unsigned int s) {
      SymmetricOperator                 &N = operators[s];
      const std::vector<ConstraintBlock> C = constraints(s);
      ConstrainedInverse local   = constrained(inverses[s], C, found_vectors);
      inverses[s].pinned_inverse = {};
      if (weights)
        weights->apply(s, Op::plain, local.basis);

      // The basis gets the precision of the other terms of the product. Those
      // are the weights for a sparse subdomain, and N for a dense one.
      bool is_rounded = may_round && N.stored() == nullptr;
      if (N.stored() == nullptr ||
          (weights &&
           !tolerates_explicit_weights(
             *N.stored(), local.inverse, *weights, s, assembled_diagonals[s])))
        projected[s].emplace(
          std::exchange(N, {}), C, local, weights.get(), s, arena);
      else
        {
          if (weights)
            weights->apply_symmetrically(s, local.inverse);
          is_rounded =
            may_round && tolerates_single_precision(
                           local.inverse, assembled_diagonals[s].data());
          N = overwrite(*N.stored(), local.inverse, is_rounded, arena);
        }

      const std::size_t n_entries =
        std::size_t(local.basis.n_rows()) * local.basis.n_columns();
      bases[s] = CompactMatrix(
        local.basis,
        is_rounded,
        arena.allocate(CompactMatrix::storage_size(n_entries, is_rounded)));
      consume(s, local);
    };
    fail_together(interface.communicator, [&] {
      parallel_for(operators.size(), [&](const unsigned int s) {
        name_subdomain_on_breakdown(layout, s, [&] { finish(s); });
      });
    });
    if (std::any_of(projected.begin(), projected.end(), [](const auto &N) {
          return N.has_value();
        }))
      kept_weights = std::move(weights);
  }


  void
  LocalSolvers::solve_without_basis(const unsigned int    subdomain,
                                    const MatrixView      X,
                                    const ConstMatrixView coarse_loads,
                                    const MatrixView      coarse_values) const
  {
    if (projected[subdomain])
      return projected[subdomain]->apply(X, coarse_loads, coarse_values);
    operators[subdomain].apply(X, DenseMatrix(X));
    clear(coarse_values);
  }

  void
  LocalSolvers::solve(SubdomainVectors       &dst,
                      const SubdomainVectors &src,
                      const Selection        &selection) const
  {
    parallel_for(operators.size(), [&](const unsigned int s) {
      const MatrixView x = as_column(dst[s]);
      if (selection && !selection(s))
        return clear(x);
      if (!projected[s])
        return operators[s].vmult(x.data, src[s].data());

      copy(as_column(src[s]), x);
      DenseMatrix loads(bases[s].n_columns(), 1), values = loads;
      bases[s].add_product_to(loads, Op::transposed, x);
      projected[s]->apply(x, loads, values);
      bases[s].add_product_to(x, Op::plain, values);
    });
  }


  std::size_t
  LocalSolvers::memory_consumption() const
  {
    return arena.memory_consumption() +
           (kept_weights ? kept_weights->memory_consumption() : 0);
  }
} // namespace tessera::internal
