#include "petsc_solvers.h"

#include <deal.II/lac/petsc_sparse_matrix.h>

#include <petscksp.h>

#include "base/errors.h"
#include "problem.h"
#include "substructuring/assembled/assembled_matrix.h"

namespace tessera::benchmark
{
  using namespace dealii;

  namespace
  {
    void
    check(const PetscErrorCode code)
    {
      AssertThrow(code == 0, LACExceptions::ExcPETScError(code));
    }

    class Petsc : public Solver
    {
    public:
      Petsc(Mat matrix, const std::string &options)
      {
        check(MatSetOption(matrix, MAT_SPD, PETSC_TRUE));
        check(PetscOptionsInsertString(nullptr, options.c_str()));
        check(KSPCreate(MPI_COMM_WORLD, &ksp));
        check(KSPSetOperators(ksp, matrix, matrix));
        check(KSPSetFromOptions(ksp));
        check(KSPSetErrorIfNotConverged(ksp, PETSC_TRUE));
        check(MatCreateVecs(matrix, &x, &b));
      }

      ~Petsc() override
      {
        KSPDestroy(&ksp);
        VecDestroy(&x);
        VecDestroy(&b);
      }

      void
      set_up() override
      {
        check(KSPSetUp(ksp));
      }

      unsigned int
      solve(Vector       &solution,
            const Vector &rhs,
            const double  tolerance) override
      {
        check(VecPlaceArray(x, solution.begin()));
        check(VecPlaceArray(b, rhs.begin()));
        check(KSPSetTolerances(ksp, 0, tolerance, 1e30, max_iterations));
        check(KSPSolve(ksp, b, x));
        check(VecResetArray(x));
        check(VecResetArray(b));
        PetscInt iterations = 0;
        check(KSPGetIterationNumber(ksp, &iterations));
        return iterations;
      }

    private:
      KSP ksp = nullptr;
      Vec x   = nullptr;
      Vec b   = nullptr;
    };

    /** Tells PETSc that a matrix is a system, and its rigid body modes. */
    void
    describe_system(Mat matrix, const Problem &problem)
    {
      check(MatSetBlockSize(matrix, problem.n_components));

      // PETSc wants the modes orthonormal.
      std::vector<Vec> vectors;
      for (const std::vector<double> &mode : problem.rigid_body_modes())
        {
          Vec          vector  = nullptr;
          PetscScalar *entries = nullptr;
          check(MatCreateVecs(matrix, &vector, nullptr));
          check(VecGetArray(vector, &entries));
          std::copy(mode.begin(), mode.end(), entries);
          check(VecRestoreArray(vector, &entries));
          for (Vec earlier : vectors)
            {
              PetscScalar overlap = 0;
              check(VecDot(vector, earlier, &overlap));
              check(VecAXPY(vector, -overlap, earlier));
            }
          check(VecNormalize(vector, nullptr));
          vectors.push_back(vector);
        }

      MatNullSpace modes = nullptr;
      check(MatNullSpaceCreate(
        MPI_COMM_WORLD, PETSC_FALSE, vectors.size(), vectors.data(), &modes));
      check(MatSetNearNullSpace(matrix, modes));
      check(MatNullSpaceDestroy(&modes));
      for (Vec &vector : vectors)
        check(VecDestroy(&vector));
    }
  } // namespace


  std::unique_ptr<Solver>
  create_petsc(const Problem &problem, const std::string &options)
  {
    // The KSP keeps a reference of its own.
    PETScWrappers::MPI::SparseMatrix assembled;
    internal::assemble_into(assembled, *problem.matrix);
    if (problem.n_components > 1)
      describe_system(assembled, problem);
    return std::make_unique<Petsc>(assembled, options);
  }


  std::unique_ptr<Solver>
  create_subassembled_petsc(const SubassembledMatrix &matrix,
                            const std::string        &options)
  {
    if (matrix.layout()->subdomains().size() != 1)
      internal::reject("PCBDDC needs one subdomain on each rank.");
    std::vector<PetscInt> unknowns, lengths;
    internal::for_each_row_piece(
      matrix, [&](const auto row, const auto &columns, const auto &) {
        unknowns.push_back(row);
        lengths.push_back(columns.size());
      });

    ISLocalToGlobalMapping map   = nullptr;
    Mat                    whole = nullptr, local = nullptr;
    const PetscInt         n_owned =
      matrix.layout()->locally_owned_unknowns().n_elements();
    check(ISLocalToGlobalMappingCreate(MPI_COMM_WORLD,
                                       1,
                                       unknowns.size(),
                                       unknowns.data(),
                                       PETSC_COPY_VALUES,
                                       &map));
    check(MatCreateIS(MPI_COMM_WORLD,
                      1,
                      n_owned,
                      n_owned,
                      matrix.m(),
                      matrix.m(),
                      map,
                      map,
                      &whole));
    check(MatCreateSeqAIJ(PETSC_COMM_SELF,
                          unknowns.size(),
                          unknowns.size(),
                          0,
                          lengths.data(),
                          &local));
    check(MatISSetLocalMat(whole, local));
    internal::for_each_row_piece(
      matrix, [&](const PetscInt row, const auto &columns, const auto &values) {
        const std::vector<PetscInt> indices(columns.begin(), columns.end());
        check(MatSetValues(whole,
                           1,
                           &row,
                           indices.size(),
                           indices.data(),
                           values.data(),
                           ADD_VALUES));
      });
    check(MatAssemblyBegin(whole, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(whole, MAT_FINAL_ASSEMBLY));

    auto solver = std::make_unique<Petsc>(whole, options);
    check(MatDestroy(&local));
    check(MatDestroy(&whole));
    check(ISLocalToGlobalMappingDestroy(&map));
    return solver;
  }
} // namespace tessera::benchmark
