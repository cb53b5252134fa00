#include "algebra/dense/constrained_inverse.h"

#include "algebra/dense/blas.h"
#include "algebra/dense/factorizations.h"

namespace tessera::internal
{
  namespace
  {
    unsigned int
    count_columns(const std::vector<ConstraintBlock> &constraints)
    {
      unsigned int count = 0;
      for (const ConstraintBlock &block : constraints)
        count += block.columns.n_columns;
      return count;
    }

    DenseMatrix
    as_columns(const std::vector<ConstraintBlock> &constraints,
               const unsigned int                  size)
    {
      DenseMatrix  all(size, count_columns(constraints));
      unsigned int next = 0;
      for (const auto &[first, columns] : constraints)
        {
          copy(columns,
               all.view()
                 .rows(first, columns.n_rows)
                 .columns(next, columns.n_columns));
          next += columns.n_columns;
        }
      return all;
    }

    std::vector<double>
    diagonal_of(const DenseMatrix &matrix)
    {
      std::vector<double> diagonal(matrix.n_rows());
      for (unsigned int j = 0; j < diagonal.size(); ++j)
        diagonal[j] = matrix(j, j);
      return diagonal;
    }

    /**
     * The Cholesky factor of a Gram matrix in the lower triangle, unless a
     * pivot falls to the given @p fraction of its diagonal entry.
     */
    std::optional<DenseMatrix>
    accurate_factor(const DenseMatrix &gram, const double fraction)
    {
      DenseMatrix L = gram;
      if (!try_cholesky(L))
        return std::nullopt;
      for (unsigned int j = 0; j < L.n_rows(); ++j)
        if (!(L(j, j) * L(j, j) > fraction * gram(j, j)))
          return std::nullopt;
      return L;
    }

    /**
     * Turns Y into Q = Y R^-1, where Y^T Y + Sigma = R^T R, and returns R^-1.
     * Forming Y^T Y squares the condition number, so the step is repeated if Y
     * is ill-conditioned. This is shifted Cholesky QR [Fukaya et al. 2020].
     */
    DenseMatrix
    orthonormalize(DenseMatrix &Y, const std::vector<double> &energies)
    {
      constexpr unsigned int max_steps = 4;

      const unsigned int k         = Y.n_columns();
      DenseMatrix        inverse_R = DenseMatrix::identity(k);
      for (unsigned int step = 1; step <= max_steps; ++step)
        {
          DenseMatrix gram = product(Y, Op::transposed, Y, Op::plain);
          if (!energies.empty())
            {
              DenseMatrix images = inverse_R;
              scale_rows(images, energies.data());
              add_product(
                1, inverse_R, Op::transposed, images, Op::plain, gram);
            }

          std::optional<DenseMatrix> Rt          = accurate_factor(gram, 1e-4);
          const bool                 is_accurate = Rt.has_value();
          if (!is_accurate)
            Rt = step < max_steps ?
                   shifted_cholesky_factor(gram, diagonal_of(gram)) :
                   cholesky_factor(gram);

          solve_from_right(*Rt, Op::transposed, Y);
          solve_from_right(*Rt, Op::transposed, inverse_R);
          if (is_accurate)
            break;
        }
      return inverse_R;
    }

    /** L, W^T and Y in the terms of ConstrainedInverse. */
    struct OrthonormalConstraints
    {
      /** The @p unpacked matrix is G if that is stored, and else empty. */
      OrthonormalConstraints(const SymmetricOperator     &G,
                             const DenseMatrix           &unpacked,
                             const DenseMatrix           &vectors,
                             std::vector<ConstraintBlock> C)
      {
        const auto compute_gram = [&] {
          Wt = G.stored() != nullptr ? evaluate(C, unpacked) : responses(G, C);
          return evaluate(C, Wt);
        };

        // If the diagonal of G varies by many orders of magnitude within a
        // class, independent constraints look dependent in C G C^T. A shifted
        // factor then gives them a better basis, as in orthonormalize().
        const DenseMatrix gram = compute_gram();
        DenseMatrix       change, rebased;
        if (std::optional<DenseMatrix> factor = accurate_factor(gram, 1e-13))
          L = std::move(*factor);
        else
          {
            change  = shifted_cholesky_factor(gram, diagonal_of(gram));
            rebased = as_columns(C, G.size());
            solve_from_right(change, Op::transposed, rebased);
            C = {{0, rebased}};
            L = cholesky_factor(compute_gram());
          }

        solve_from_right(L, Op::transposed, Wt);
        Y = transposed(evaluate(C, vectors));
        solve_from_left(L, Op::plain, Y);
        if (change.n_rows() > 0)
          L = product(change, Op::plain, L, Op::plain);
      }

      DenseMatrix L, Wt, Y;
    };
  } // namespace


  DenseMatrix
  evaluate(const std::vector<ConstraintBlock> &constraints,
           const ConstMatrixView               B)
  {
    DenseMatrix  values(B.n_columns, count_columns(constraints));
    unsigned int next = 0;
    for (const auto &[first, columns] : constraints)
      {
        add_product(1,
                    B.rows(first, columns.n_rows),
                    Op::transposed,
                    columns,
                    Op::plain,
                    values.view().columns(next, columns.n_columns));
        next += columns.n_columns;
      }
    return values;
  }


  DenseMatrix
  responses(const SymmetricOperator            &G,
            const std::vector<ConstraintBlock> &constraints)
  {
    return G.times(as_columns(constraints, G.size()));
  }


  ConstrainedInverse::ConstrainedInverse(
    const SymmetricOperator            &G,
    const DenseMatrix                  &vectors,
    const std::vector<ConstraintBlock> &constraints,
    const std::vector<double>          &energies)
    : inverse(G.stored() != nullptr ? G.stored()->unpacked() : DenseMatrix())
  {
    auto [L, Wt, Q] = OrthonormalConstraints(G, inverse, vectors, constraints);
    const DenseMatrix inverse_R = orthonormalize(Q, energies);
    DenseMatrix       V = product(vectors, Op::plain, inverse_R, Op::plain);
    add_product(-1, Wt, Op::plain, Q, Op::plain, V);

    // If the constraints leave no freedom, the terms of N cancel to rounding
    // errors of either sign.
    if (G.stored() != nullptr && L.n_rows() == G.size())
      inverse = DenseMatrix(G.size(), G.size());
    else if (G.stored() != nullptr)
      {
        add_outer_product(-1, Wt, inverse);
        add_outer_product(1, V, inverse);
      }

    basis = std::move(Wt);
    add_product(1, V, Op::plain, Q, Op::transposed, basis);
    solve_from_right(L, Op::plain, basis);

    // I - Q Q^T = (I - Q Q^T)^2 + Q R^-T Sigma R^-1 Q^T. In this form, a small
    // energy is not lost to cancellation, and a zero one does not turn
    // negative.
    DenseMatrix root = DenseMatrix::identity(L.n_rows());
    add_product(-1, Q, Op::plain, Q, Op::transposed, root);
    solve_from_left(L, Op::transposed, root);
    basis_energy = DenseMatrix(L.n_rows(), L.n_rows());
    add_outer_product(1, root, basis_energy);
    Q = product(Q, Op::plain, inverse_R, Op::transposed);
    solve_from_left(L, Op::transposed, Q);
    for (unsigned int k = 0; k < energies.size(); ++k)
      if (energies[k] != 0)
        {
          add_outer_product(energies[k], Q.view().columns(k, 1), basis_energy);
          found_terms.append_columns(
            product(V, Op::plain, inverse_R.view().rows(k, 1), Op::transposed));
          found_energies.push_back(energies[k]);
        }
  }
} // namespace tessera::internal
