#include <tessera/base/internal/errors.h>
#include <tessera/base/internal/threads.h>
#include <tessera/substructuring/internal/restriction.h>
#include <tessera/substructuring/subassembled_matrix.h>

#include <atomic>

namespace tessera
{
  using namespace dealii;

  SubassembledMatrix::SubassembledMatrix(
    std::shared_ptr<const SubdomainLayout> layout)
    : structure(std::move(layout))
    , matrices(structure->subdomains().size())
    , coefficients(matrices.size())
    , removed_rows(matrices.size())
    , diagonal(structure->restriction().partitioner())
    , local_src(structure->restriction().create_vectors())
    , local_dst(structure->restriction().create_vectors())
  {
    internal::parallel_for(matrices.size(), [&](const unsigned int s) {
      const auto &subdomain = structure->subdomains()[s];
      matrices[s].reinit(*subdomain.pattern);
      coefficients[s].resize(subdomain.unknowns.size());
      if (subdomain.fixed_boundary)
        removed_rows[s].coefficients.resize(
          subdomain.fixed_boundary->constant_mode.size());
    });
  }


  SubassembledMatrix &
  SubassembledMatrix::operator=(const double zero)
  {
    if (zero != 0)
      internal::reject("Only 0 can be assigned to a SubassembledMatrix.");
    for (unsigned int s = 0; s < matrices.size(); ++s)
      if (!coefficients[s].empty())
        {
          matrices[s] = 0;
          std::fill(coefficients[s].begin(), coefficients[s].end(), 0.);
        }
    for (internal::FixedRows &rows : removed_rows)
      {
        rows.entries.clear();
        std::fill(rows.coefficients.begin(), rows.coefficients.end(), 0.);
      }
    diagonal         = 0;
    current_revision = 0;
    return *this;
  }


  const std::shared_ptr<const SubdomainLayout> &
  SubassembledMatrix::layout() const
  {
    return structure;
  }


  SubassembledMatrix::size_type
  SubassembledMatrix::m() const
  {
    return diagonal.size();
  }


  SubassembledMatrix::size_type
  SubassembledMatrix::n() const
  {
    return m();
  }


  SparseMatrix<double> &
  SubassembledMatrix::local_matrix(const unsigned int subdomain)
  {
    AssertIndexRange(subdomain, matrices.size());
    return matrices[subdomain];
  }


  const SparseMatrix<double> &
  SubassembledMatrix::local_matrix(const unsigned int subdomain) const
  {
    AssertIndexRange(subdomain, matrices.size());
    return matrices[subdomain];
  }


  std::vector<double> &
  SubassembledMatrix::local_coefficients(const unsigned int subdomain)
  {
    AssertIndexRange(subdomain, coefficients.size());
    return coefficients[subdomain];
  }


  const std::vector<double> &
  SubassembledMatrix::local_coefficients(const unsigned int subdomain) const
  {
    AssertIndexRange(subdomain, coefficients.size());
    return coefficients[subdomain];
  }


  internal::FixedRows &
  SubassembledMatrix::fixed_rows(const unsigned int subdomain)
  {
    return removed_rows[subdomain];
  }

  const internal::FixedRows &
  SubassembledMatrix::fixed_rows(const unsigned int subdomain) const
  {
    return removed_rows[subdomain];
  }

  void
  SubassembledMatrix::add_to_decoupled_diagonal(const size_type unknown,
                                                const double    value)
  {
    diagonal(unknown) += value;
  }


  const LinearAlgebra::distributed::Vector<double> &
  SubassembledMatrix::decoupled_diagonal() const
  {
    return diagonal;
  }


  void
  SubassembledMatrix::compress(const VectorOperation::values operation)
  {
    if (operation != VectorOperation::add)
      internal::reject("A SubassembledMatrix is a sum: compress it with "
                       "VectorOperation::add.");
    diagonal.compress(VectorOperation::add);

    internal::fail_together(structure->get_mpi_communicator(), [&] {
      for (const unsigned int i : structure->decoupled_unknowns())
        if (!(diagonal.local_element(i) > 0))
          internal::reject(
            "Unknown ",
            diagonal.get_partitioner()->local_to_global(i),
            " is in no subdomain and has no positive diagonal entry. Assemble "
            "every locally owned cell before compress().");
    });

    // Unique among all matrices, so that it also tells two matrices apart.
    static std::atomic<std::uint64_t> n_revisions = 0;
    current_revision                              = ++n_revisions;
  }


  std::uint64_t
  SubassembledMatrix::revision() const
  {
    return current_revision;
  }


  void
  SubassembledMatrix::initialize_dof_vector(
    LinearAlgebra::distributed::Vector<double> &vector) const
  {
    vector.reinit(structure->restriction().partitioner());
  }


  void
  SubassembledMatrix::multiply(const ArrayView<double>       &dst,
                               const ArrayView<const double> &src) const
  {
    structure->restriction().gather(src, local_src);
    internal::parallel_for(matrices.size(), [&](const unsigned int s) {
      if (local_src[s].size() > 0)
        matrices[s].vmult(local_dst[s], local_src[s]);
    });
    structure->restriction().sum(local_dst, dst);
    for (const unsigned int i : structure->decoupled_unknowns())
      dst[i] = diagonal.local_element(i) * src[i];
  }

  void
  internal::check_finished(const SubassembledMatrix &matrix)
  {
    fail_together(matrix.layout()->get_mpi_communicator(), [&] {
      if (matrix.revision() == 0)
        reject("The matrix is not finished. Call its "
               "compress(VectorOperation::add) after the assembly.");
    });
  }
} // namespace tessera
