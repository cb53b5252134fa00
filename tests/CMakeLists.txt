find_package(GTest REQUIRED)
find_package(MPI REQUIRED COMPONENTS C)
foreach(feature METIS MUMPS MUPARSER ZLIB PNG TIFF FFTW)
  if(NOT TESSERA_HAS_${feature})
    list(APPEND missing ${feature})
  endif()
endforeach()
foreach(feature P4EST UMFPACK)
  if(NOT DEAL_II_WITH_${feature})
    list(APPEND missing ${feature})
  endif()
endforeach()
if(missing)
  message(WARNING "The tests are left out, since they need ${missing}.")
  return()
endif()

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *.cc)
list(FILTER test_sources EXCLUDE REGEX "/tests/(benchmarks|platforms|sanitizers|scaling|stress|tables)/")

# Generated problems and reference solutions, which the stress test needs too.
set(reference_sources ${CMAKE_CURRENT_SOURCE_DIR}/support/dense.cc
                      ${CMAKE_CURRENT_SOURCE_DIR}/support/reference.cc)
file(GLOB generator_sources CONFIGURE_DEPENDS support/generated/*.cc)
add_library(tessera_reference STATIC ${reference_sources} ${generator_sources})
tessera_setup_target(tessera_reference)
tessera_unite(tessera_reference)
target_compile_options(tessera_reference PRIVATE -O1)
target_include_directories(tessera_reference PUBLIC . ../source)
target_link_libraries(tessera_reference tessera)
list(REMOVE_ITEM test_sources ${reference_sources} ${generator_sources})

add_executable(tessera_tests ${test_sources})
tessera_setup_target(tessera_tests)
tessera_unite(tessera_tests "algebra|base|substructuring" discretization methods usage/porting usage
              program)
# The library looks up the stand-ins for MKL and BLIS in this program.
set_target_properties(tessera_tests PROPERTIES OUTPUT_NAME tessera-tests ENABLE_EXPORTS ON)
target_include_directories(tessera_tests PRIVATE .)
target_link_libraries(tessera_tests tessera_program_parts tessera_reference GTest::gmock)
target_compile_definitions(
  tessera_tests PRIVATE TESSERA_MPIEXEC="${MPIEXEC_EXECUTABLE}")
# The time goes into compiling the tests, and into running the library.
target_compile_options(tessera_tests PRIVATE -O0)
add_dependencies(tessera_tests tessera_program)

if(TESSERA_HAS_ML AND DEAL_II_PETSC_WITH_HYPRE AND DEAL_II_PETSC_WITH_MUMPS)
  add_subdirectory(benchmarks)
else()
  message(STATUS "The benchmark is left out: its peers need ML, and PETSc with hypre and MUMPS.")
endif()
add_subdirectory(scaling)

# sanitizers/run builds it anew; this keeps it compiled and linted.
add_library(plain_threads OBJECT sanitizers/plain_threads.cc)
tessera_setup_target(plain_threads)
target_include_directories(plain_threads PRIVATE ../source)
target_link_libraries(plain_threads tessera)

# platforms/aarch64 cross-compiles this test of every instruction set.
add_executable(portable_kernels platforms/kernels.cc)
tessera_setup_target(portable_kernels)
target_include_directories(portable_kernels PRIVATE ../source)
target_link_libraries(portable_kernels tessera)
add_test(NAME PortableKernels COMMAND portable_kernels)

file(STRINGS mpi_environment test_environment REGEX "^export ")
list(TRANSFORM test_environment REPLACE "^export " "")
list(APPEND test_environment TESSERA_SOURCE_DIR=${PROJECT_SOURCE_DIR})

add_subdirectory(stress)
add_subdirectory(tables)

# Registers a GoogleTest suite: without mpirun, or once for each count of ranks.
set(test_program tessera_tests)
function(tessera_add_suite suite)
  set(suites ${suites} ${suite} PARENT_SCOPE)
  set(command $<TARGET_FILE:${test_program}> --gtest_filter=${suite}.*:*/${suite}.*)
  if(NOT ARGN)
    add_test(NAME ${suite} COMMAND ${command})
    set(names ${suite})
  endif()
  foreach(ranks ${ARGN})
    add_test(NAME ${suite}${test_label}.np${ranks}
             COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks}
                     ${command} --mpi)
    set_tests_properties(${suite}${test_label}.np${ranks} PROPERTIES PROCESSORS ${ranks})
    list(APPEND names ${suite}${test_label}.np${ranks})
  endforeach()
  set_tests_properties(
    ${names} PROPERTIES ENVIRONMENT "${test_environment}" SKIP_RETURN_CODE 77
                        TIMEOUT 900)
endfunction()

tessera_add_suite(Threads)
tessera_add_suite(FailTogether 3)
tessera_add_suite(Containers)
tessera_add_suite(DenseKernels)
tessera_add_suite(PartialCholesky)
tessera_add_suite(Condensation)
tessera_add_suite(GraphPartition)
tessera_add_suite(ConstrainedInverse)
tessera_add_suite(SubassembledMatrix 1 2 4)
tessera_add_suite(Interface 1 3)
tessera_add_suite(SchurComplement 1 3)
tessera_add_suite(PartitionOfUnity 1 3)
tessera_add_suite(Likeness 1 3)
tessera_add_suite(Unicode)
tessera_add_suite(ReaderLookups)
tessera_add_suite(ActiveMesh)
tessera_add_suite(GridFiles)
tessera_add_suite(TableShapes 1)
tessera_add_suite(ImageFiles 1)
tessera_add_suite(MeshFiles 1)
tessera_add_suite(Decks)
tessera_add_suite(DecksAgainstOpm)
tessera_add_suite(CornerPoints)
tessera_add_suite(CornerPointFaces)
tessera_add_suite(ParameterFile)
tessera_add_suite(Mutations)
tessera_add_suite(RandomFields)
tessera_add_suite(CellRuns)
tessera_add_suite(AutomaticPartition 1 3)
tessera_add_suite(Decomposition 1 2 3 4)
tessera_add_suite(BDDC 1 3)
tessera_add_suite(BDDCRobustness 1 2)
tessera_add_suite(BDDCOddPartitions 1 4)
tessera_add_suite(SolverSubstructuring 1 2)
tessera_add_suite(CoarseSpaceSize 1 2)
tessera_add_suite(ManyLoads 1 3)
tessera_add_suite(Rounding 1 3)
tessera_add_suite(NeumannNeumann 1 3)
tessera_add_suite(FETI 1 3)
tessera_add_suite(CoarseMesh 1 3)
tessera_add_suite(EveryMethod 1 3)
tessera_add_suite(FETIExamples 2)
tessera_add_suite(InteriorPenalty 1 3)
tessera_add_suite(InteriorPenaltyResults 1 4)
tessera_add_suite(Schwarz 1 3)
tessera_add_suite(SchwarzResults 2)
tessera_add_suite(Convergence 2)
tessera_add_suite(Flow 1 3)
tessera_add_suite(ReferenceFluxes 1 2 3)
tessera_add_suite(CompositeDecomposition 1 3)
tessera_add_suite(CompositeMethods 1 2)
tessera_add_suite(CompositeResults 1 3)
tessera_add_suite(CurvedContacts 1 3)
tessera_add_suite(ContactResistance 1 3)
tessera_add_suite(ContactConvergence 1)
tessera_add_suite(ElasticContacts 1 3)
tessera_add_suite(FibreComposite 1 3)
tessera_add_suite(ContactResults 1 3)
tessera_add_suite(Aquifer 1 3)
tessera_add_suite(GmshBlocks 1 2)
tessera_add_suite(GmshForms 1 2)
tessera_add_suite(RockData 1 3)
tessera_add_suite(FluxEnergy)
tessera_add_suite(Mixed 1 3)
tessera_add_suite(Upscaling 1 3)
tessera_add_suite(EffectiveText)
tessera_add_suite(PublishedBounds 2)
tessera_add_suite(CornerPointFlow 1 3)
tessera_add_suite(VtuFiles)
tessera_add_suite(PublicSamples 2)
tessera_add_suite(Faults)
tessera_add_suite(Levels 1 3)
tessera_add_suite(LargeProblems 1 3)
tessera_add_suite(EmptyRanks 7)
tessera_add_suite(Scale)
tessera_add_suite(Program)
tessera_add_suite(BadInput)
if(TARGET tessera_benchmark)
  tessera_add_suite(Benchmark)
endif()

tessera_add_suite(UserElements 1 3)
tessera_add_suite(UserSolvers 1 3)
tessera_add_suite(UnknownKernels 1 3)
tessera_add_suite(Controls 1 3)
tessera_add_suite(Mistakes 1 3)
tessera_add_suite(WithoutMPI)
tessera_add_suite(Members 1 3)
tessera_add_suite(Blocks 1 3)
tessera_add_suite(WholeFaces 1 3)
tessera_add_suite(Surfaces 1 3)
tessera_add_suite(EdgeAndFaceElements 1 3)
tessera_add_suite(Nonsymmetric 1 3)
tessera_add_suite(MatrixFreeKernel 1 3)
tessera_add_suite(AssembledBDDC 1 3)
tessera_add_suite(ClassExamples 1 2)
tessera_add_suite(Guest 1 3)
tessera_add_suite(HardMedia 1 2)
tessera_add_suite(PoreImages 1)

# These print tables of the manual, and run by their own commands.
list(APPEND suites LargeContacts LargeProblemKinds)
add_test(NAME EverySuiteIsRegistered
         COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:tessera_tests> "-DSUITES=${suites}"
                 -P ${CMAKE_CURRENT_SOURCE_DIR}/check_suites.cmake)
set_tests_properties(EverySuiteIsRegistered PROPERTIES ENVIRONMENT "${test_environment}")

add_test(NAME ClassExamples.StandInTheHeaders
         COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR}
                 -P ${CMAKE_CURRENT_SOURCE_DIR}/usage/check_class_examples.cmake)

# Each example ends with an error unless it converges in time and is right.
foreach(example poisson:1 monte_carlo:1 adaptive:3 elasticity:2 interior_penalty:2
                nonmatching_blocks:2 heat:1 stokes:1 eddy_current:3 tied_bodies:3)
  string(REPLACE ":" ";" example ${example})
  list(POP_FRONT example name ranks)
  add_subdirectory(../examples/${name} examples/${name})
  tessera_setup_target(${name})
  target_compile_options(${name} PRIVATE -O1)
  add_test(NAME Example.${name} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG}
                                        ${ranks} $<TARGET_FILE:${name}>)
  set_tests_properties(Example.${name} PROPERTIES ENVIRONMENT "${test_environment}"
                                                  PROCESSORS ${ranks})
endforeach()

foreach(cookbook spe10 composite nonmatching_blocks faulted_reservoir micro_ct
                 pipe_in_sleeve)
  add_test(NAME Cookbook.${cookbook}
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/cookbooks/run
                   ${PROJECT_SOURCE_DIR}/docs/cookbooks/${cookbook}.md ${PROJECT_BINARY_DIR})
  set_tests_properties(Cookbook.${cookbook} PROPERTIES ENVIRONMENT "${test_environment}"
                       SKIP_RETURN_CODE 77)
endforeach()

foreach(mode prefix deb git-configure)
  add_test(NAME Package.${mode}
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/run ${mode} ${PROJECT_BINARY_DIR})
  set_tests_properties(Package.${mode} PROPERTIES ENVIRONMENT "${test_environment}"
                       SKIP_RETURN_CODE 77 RESOURCE_LOCK installation)
endforeach()

# A part of the tests once more, with deal.II's assertions on.
if(TARGET tessera_debug AND NOT TESSERA_FLAVOR STREQUAL debug)
  list(FILTER test_sources INCLUDE REGEX
       "/tests/(main|usage/.*|support/.*|.*/(decomposition|schwarz|interior_penalty)_test)\\.cc$")
  list(FILTER test_sources EXCLUDE REGEX "simulate|samples")
  add_executable(tessera_tests_debug ${test_sources} ${reference_sources})
  tessera_setup_target(tessera_tests_debug debug)
  tessera_unite(tessera_tests_debug usage/porting usage discretization methods)
  target_include_directories(tessera_tests_debug PRIVATE . ../source)
  target_link_libraries(tessera_tests_debug tessera_debug GTest::gmock)
  set(test_program tessera_tests_debug)
  set(test_label .debug)
  foreach(suite Decomposition InteriorPenalty Schwarz UserElements UserSolvers Mistakes
                ClassExamples Blocks Surfaces MatrixFreeKernel)
    tessera_add_suite(${suite} 2)
  endforeach()
endif()

add_test(NAME AssembledMatrixIsRefused
         COMMAND ${CMAKE_CXX_COMPILER} -std=c++17 -fsyntax-only -w
                 "-I$<JOIN:$<TARGET_PROPERTY:tessera_${TESSERA_FLAVOR},INCLUDE_DIRECTORIES>,;-I>"
                 -x c++ ${CMAKE_CURRENT_SOURCE_DIR}/methods/assembled_is_refused.cc.in
         COMMAND_EXPAND_LISTS)
set_tests_properties(AssembledMatrixIsRefused PROPERTIES PASS_REGULAR_EXPRESSION
                     "needs the subdomains' own matrices")
