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
    , state(std::make_shared<State>())
    , mutexes(matrices.size() + 1)
    , local_src(structure->restriction().create_vectors())
    , local_dst(structure->restriction().create_vectors())
  {
    internal::parallel_for(matrices.size(), [&](const unsigned int s) {
      const auto &subdomain = structure->subdomains()[s];
      matrices[s].reinit(*subdomain.pattern);
      coefficients[s].resize(subdomain.unknowns.size());
      if (subdomain.fixed_boundary)
        removed_rows[s].coefficients.resize(
          subdomain.fixed_boundary->is_inside_face.size());
    });
  }


  SubassembledMatrix::~SubassembledMatrix()
  {
    state->exists = false;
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
    diagonal        = 0;
    state->revision = 0;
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
    diagonal(structure->unknown_of(unknown)) += value;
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
            structure->locally_owned_dofs().nth_index_in_set(i),
            " is in no subdomain and has no positive diagonal entry. Assemble "
            "every locally owned cell before compress().");

      // Only constrained unknowns get a diagonal entry, and they are in no
      // subdomain.
      const auto &decoupled = structure->decoupled_unknowns();
      for (unsigned int i = 0; i < diagonal.locally_owned_size(); ++i)
        if (diagonal.local_element(i) != 0 &&
            !std::binary_search(decoupled.begin(), decoupled.end(), i))
          internal::reject(
            "Unknown ",
            structure->locally_owned_dofs().nth_index_in_set(i),
            " is constrained on one rank and free on another. Call the "
            "constraints' make_consistent_in_parallel() before close().");
    });

    // Unique among all matrices, so that it also tells two matrices apart.
    static std::atomic<std::uint64_t> n_revisions = 0;
    state->revision                               = ++n_revisions;
  }


  std::uint64_t
  SubassembledMatrix::revision() const
  {
    return state->revision;
  }


  std::shared_ptr<const SubassembledMatrix::State>
  SubassembledMatrix::watch() const
  {
    return state;
  }

  std::mutex &
  SubassembledMatrix::assembly_mutex(
    const std::optional<unsigned int> subdomain)
  {
    return mutexes[subdomain.value_or(matrices.size())];
  }

  MPI_Comm
  SubassembledMatrix::get_mpi_communicator() const
  {
    return structure->get_mpi_communicator();
  }

  void
  SubassembledMatrix::initialize_dof_vector(
    LinearAlgebra::distributed::Vector<double> &vector) const
  {
    if (structure->is_renumbered())
      internal::reject(
        "The ranks own scattered unknowns, as after component_wise(), and this "
        "vector type needs ranges. Use TrilinosWrappers::MPI::Vector, or leave "
        "out the renumbering.");
    vector.reinit(structure->restriction().partitioner());
  }


  void
  SubassembledMatrix::multiply(const ArrayView<double>       &dst,
                               const ArrayView<const double> &src) const
  {
    structure->restriction().check_sizes({dst.size(), src.size()});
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
