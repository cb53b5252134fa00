#include <tessera/algebra/internal/factorizations.h>
#include <tessera/algebra/internal/sparse_cholesky.h>
#include <tessera/base/internal/threads.h>

#include <deal.II/base/multithread_info.h>

#include <cholmod.h>

#include <algorithm>

namespace tessera::internal
{
  struct SparseCholesky::Cholmod
  {
    Cholmod()
    {
      cholmod_l_start(&common);
      common.print = 0;
      // The L D L^T form would accept indefinite matrices.
      common.final_ll = 1;
    }

    ~Cholmod()
    {
      for (cholmod_dense **vector : {&solution, &work_y, &work_e})
        cholmod_l_free_dense(vector, &common);
      cholmod_l_free_sparse(&matrix, &common);
      cholmod_l_free_factor(&factor, &common);
      cholmod_l_finish(&common);
    }

    void
    check() const
    {
      if (common.status == CHOLMOD_NOT_POSDEF)
        throw_not_positive_definite();
      if (common.status < CHOLMOD_OK)
        throw std::bad_alloc();
    }

    void
    set_matrix(const std::size_t size, std::vector<Entry> entries)
    {
      cholmod_triplet *triplets = cholmod_l_allocate_triplet(
        size, size, entries.size(), -1, CHOLMOD_REAL, &common);
      check();
      for (void *array : {triplets->i, triplets->j, triplets->x})
        prefer_huge_pages(array, entries.size() * sizeof(double));
      for (const Entry &entry : entries)
        {
          static_cast<SuiteSparse_long *>(triplets->i)[triplets->nnz] =
            entry.row;
          static_cast<SuiteSparse_long *>(triplets->j)[triplets->nnz] =
            entry.column;
          static_cast<double *>(triplets->x)[triplets->nnz++] = entry.value;
        }
      entries = std::vector<Entry>();
      matrix  = cholmod_l_triplet_to_sparse(triplets, 0, &common);
      cholmod_l_free_triplet(&triplets, &common);
      if (matrix == nullptr)
        throw std::bad_alloc();
    }

    /** Done ahead of the factorization, to get at the untouched pages. */
    void
    allocate_factor()
    {
      if (factor->is_super == 0)
        return;
      cholmod_l_change_factor(CHOLMOD_REAL, 1, 1, 1, 1, factor, &common);
      check();
      prefer_huge_pages(factor->x, factor->xsize * sizeof(double));
    }

    /** Guards the work arrays of a solve. */
    std::mutex mutex;

    cholmod_common  common   = {};
    cholmod_sparse *matrix   = nullptr;
    cholmod_factor *factor   = nullptr;
    cholmod_dense  *solution = nullptr;
    cholmod_dense  *work_y   = nullptr;
    cholmod_dense  *work_e   = nullptr;
  };


  SparseCholesky::SparseCholesky(const std::size_t  size,
                                 std::vector<Entry> lower_triangle)
  {
    if (size == 0)
      return;


    cholmod = std::make_unique<Cholmod>();
    cholmod->set_matrix(size, std::move(lower_triangle));
  }


  void
  SparseCholesky::factorize(const unsigned int dimension)
  {
    if (!cholmod)
      return;

    const KernelThreads threads(dealii::MultithreadInfo::n_threads());
    // In 2-D, nested dissection takes longer to find than it saves.
    if (dimension == 2)
      {
        cholmod->common.nmethods           = 1;
        cholmod->common.method[0].ordering = CHOLMOD_AMD;
      }
    {
      // METIS has one random generator for all threads.
      static std::mutex     ordering;
      const std::lock_guard lock(ordering);
      cholmod->factor = cholmod_l_analyze(cholmod->matrix, &cholmod->common);
    }
    cholmod->check();
    cholmod->allocate_factor();
    cholmod_l_factorize(cholmod->matrix, cholmod->factor, &cholmod->common);
    cholmod->check();
    cholmod_l_free_sparse(&cholmod->matrix, &cholmod->common);
  }


  SparseCholesky::~SparseCholesky() = default;


  void
  SparseCholesky::solve(const MatrixView X) const
  {
    if (!cholmod)
      return;

    cholmod_dense rhs = {};
    rhs.nrow          = X.n_rows;
    rhs.ncol          = X.n_columns;
    rhs.d             = X.stride;
    rhs.nzmax         = rhs.d * rhs.ncol;
    rhs.x             = X.data;
    rhs.xtype         = CHOLMOD_REAL;

    const std::lock_guard lock(cholmod->mutex);
    const KernelThreads   one_thread(1);
    cholmod_l_solve2(CHOLMOD_A,
                     cholmod->factor,
                     &rhs,
                     nullptr,
                     &cholmod->solution,
                     nullptr,
                     &cholmod->work_y,
                     &cholmod->work_e,
                     &cholmod->common);
    cholmod->check();
    copy({static_cast<double *>(cholmod->solution->x),
          X.n_rows,
          X.n_columns,
          X.n_rows},
         X);
  }
} // namespace tessera::internal
