#include <tessera/substructuring/internal/assembled_rows.h>
#include <tessera/substructuring/internal/residual.h>
#include <tessera/substructuring/internal/restriction.h>

namespace tessera::internal
{
  namespace
  {
    /** For each row, the sum of term(row, column, value) over its entries. */
    template <typename Term>
    DistributedVector
    row_sums(const SubassembledMatrix &A, const Term &term)
    {
      DistributedVector sums(A.layout()->restriction().partitioner());
      for_each_row_piece(
        A, [&](const auto row, const auto &columns, const auto &values) {
          double sum = 0;
          for (unsigned int j = 0; j < columns.size(); ++j)
            sum += term(row, columns[j], values[j]);
          sums(row) += sum;
        });
      sums.compress(dealii::VectorOperation::add);
      return sums;
    }

    double
    ratio(const double numerator, const double denominator)
    {
      return numerator == 0 ? 0 : numerator / denominator;
    }
  } // namespace


  Residual::Residual(const SubassembledMatrix &A,
                     const DistributedVector  &x,
                     const DistributedVector  &b)
  {
    A.initialize_dof_vector(vector);
    A.vmult(vector, x);
    vector.sadd(-1, 1, b);

    const double matrix_norm = row_sums(A, [](auto, auto, const double value) {
                                 return std::abs(value);
                               }).linfty_norm();
    relative_norm            = ratio(vector.l2_norm(), b.l2_norm());
    backward_error           = ratio(vector.linfty_norm(),
                           matrix_norm * x.linfty_norm() + b.linfty_norm());
  }


  DistributedVector
  assembled_diagonal(const SubassembledMatrix &A)
  {
    return row_sums(A,
                    [](const auto row, const auto column, const double value) {
                      return row == column ? value : 0;
                    });
  }
} // namespace tessera::internal
