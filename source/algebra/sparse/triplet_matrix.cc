#include "algebra/sparse/triplet_matrix.h"

#include <deal.II/lac/dynamic_sparsity_pattern.h>

namespace tessera::internal
{
  TripletMatrix::TripletMatrix(const unsigned int          size,
                               const std::vector<Triplet> &lower_triangle)
  {
    dealii::DynamicSparsityPattern couplings(size);
    for (const auto &[row, column, value] : lower_triangle)
      {
        couplings.add(row, column);
        couplings.add(column, row);
      }
    pattern.copy_from(couplings);

    matrix.reinit(pattern);
    for (const auto &[row, column, value] : lower_triangle)
      {
        matrix.add(row, column, value);
        if (row != column)
          matrix.add(column, row, value);
      }
  }

  std::shared_ptr<const EliminationPlan>
  TripletMatrix::plan(const std::vector<unsigned int> &kept) const
  {
    std::vector<bool> is_kept(pattern.n_rows());
    for (const unsigned int i : kept)
      is_kept[i] = true;
    return std::make_shared<EliminationPlan>(pattern, is_kept);
  }

  void
  TripletMatrix::condense(const std::vector<unsigned int> &kept,
                          PackedMatrix &schur_complement) const
  {
    Arena factor_arena;
    PartialCholesky(plan(kept), factor_arena)
      .factorize(matrix, kept, schur_complement);
  }

  PartialCholesky
  TripletMatrix::factorize(
    Arena                                 &arena,
    std::shared_ptr<const EliminationPlan> known_plan) const
  {
    PartialCholesky factor(known_plan ? std::move(known_plan) : plan({}),
                           arena);
    factor.factorize(matrix);
    return factor;
  }
} // namespace tessera::internal
