#include "substructuring/local/projected_inverse.h"

#include "substructuring/local/partition_of_unity.h"

namespace tessera::internal
{
  namespace
  {
    /** Copies matrices to consecutive memory, which is read faster. */
    std::vector<CompactMatrix>
    copy_together(const ConstSubdomainViews &matrices,
                  const bool                 may_round,
                  Arena                     &arena)
    {
      std::size_t size = 0;
      for (const ConstMatrixView &matrix : matrices)
        size += CompactMatrix::storage_size(matrix, may_round);
      double *next = arena.allocate(size);

      std::vector<CompactMatrix> copies;
      for (const ConstMatrixView &matrix : matrices)
        {
          copies.emplace_back(matrix, may_round, next);
          next += CompactMatrix::storage_size(matrix, may_round);
        }
      return copies;
    }

    struct ProjectedInverse
    {
      void
      operator()(const MatrixView dst, const ConstMatrixView src) const
      {
        const unsigned int n = G.size(), m = basis.n_columns(),
                           height = 2 * n + m;
        const Scratch    storage(std::size_t(height) * src.n_columns);
        const MatrixView work = {storage.data(), height, src.n_columns, height},
                         load = work.rows(0, n), solution = work.rows(n, n),
                         values = work.rows(2 * n, m);

        weigh(Op::transposed, load, src);
        clear(values);
        basis.add_product_to(values, Op::transposed, src);
        for_each_constraint([&](const auto &C, const auto first, const auto k) {
          C.add_product_to(load.rows(first, C.n_rows()),
                           Op::plain,
                           values.rows(k, C.n_columns()));
        });

        G.apply(solution, load);

        weigh(Op::plain, dst, solution);
        clear(values);
        for_each_constraint([&](const auto &C, const auto first, const auto k) {
          C.add_product_to(values.rows(k, C.n_columns()),
                           Op::transposed,
                           solution.rows(first, C.n_rows()));
        });
        basis.add_product_to(dst, Op::plain, values);

        if (energies.empty())
          return;
        DenseMatrix factors = product(found, Op::transposed, src, Op::plain);
        scale_rows(factors, energies.data());
        add_product(1, found, Op::plain, factors, Op::plain, dst);
      }

      void
      weigh(const Op op, const MatrixView dst, const ConstMatrixView src) const
      {
        weights.empty() ? copy(src, dst) : apply_weights(weights, op, dst, src);
      }

      /** Calls visit(block, its first unknown, its first constraint). */
      template <typename Visitor>
      void
      for_each_constraint(const Visitor &visit) const
      {
        for (unsigned int b = 0, k = 0; b < firsts.size();
             k += negated_constraints[b++].n_columns())
          visit(negated_constraints[b], firsts[b], k);
      }

      SymmetricOperator          G;
      CompactMatrix              basis;
      std::vector<CompactMatrix> weights;

      /** The blocks of -C^T, and their first unknowns. */
      std::vector<CompactMatrix> negated_constraints = {};
      std::vector<unsigned int>  firsts              = {};

      /** D U and Sigma. */
      DenseMatrix         found    = {};
      std::vector<double> energies = {};
    };
  } // namespace


  SymmetricOperator
  projected_inverse(const SymmetricOperator            &G,
                    const std::vector<ConstraintBlock> &constraints,
                    const ConstrainedInverse           &local,
                    const CompactMatrix                &basis,
                    const std::vector<DenseMatrix>     &weights,
                    const bool                          may_round,
                    Arena                              &arena)
  {
    ProjectedInverse N = {
      G, basis, copy_together(views_of(weights), may_round, arena)};

    std::vector<DenseMatrix> negated;
    for (const auto &[first, columns] : constraints)
      if (columns.n_columns > 0)
        {
          N.firsts.push_back(first);
          negated.emplace_back(columns.n_rows, columns.n_columns)
            .add(-1, DenseMatrix(columns));
        }
    N.negated_constraints =
      copy_together(views_of(std::as_const(negated)), false, arena);

    N.found    = local.found_terms;
    N.energies = local.found_energies;
    if (!weights.empty() && !N.energies.empty())
      apply_weights(weights, N.found);
    return {G.size(), std::move(N)};
  }
} // namespace tessera::internal
