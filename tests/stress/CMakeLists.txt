file(GLOB stress_sources CONFIGURE_DEPENDS *.cc)
add_executable(tessera_stress ${stress_sources})
tessera_setup_target(tessera_stress)
tessera_unite(tessera_stress)
set_target_properties(tessera_stress PROPERTIES OUTPUT_NAME tessera-stress)
target_compile_options(tessera_stress PRIVATE -O1)
target_link_libraries(tessera_stress tessera tessera_reference)

# The quick form. Each count of ranks gets cases of its own.
foreach(ranks 1 2 3)
  add_test(NAME Stress.np${ranks}
           COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks}
                   $<TARGET_FILE:tessera_stress> ${ranks}000 50)
  set_tests_properties(Stress.np${ranks} PROPERTIES ENVIRONMENT "${test_environment}"
                                                    PROCESSORS ${ranks})
endforeach()

# Rare combinations, as ranks:seed. Antiperiodic constraints on four levels, a
# singular matrix in deal.II's SolverCG with a tolerance below rounding, large
# deluxe weights on an ill-conditioned dense subdomain, constraints on the
# slivers of curved contacts, a DG subdomain whose stiff part is all interior, an
# iteration that fails because the problem is beyond double precision, and one that
# fails although it is not.
foreach(case 1:1561 1:1883 3:283 3:361 2:68 1:4207 1:229 1:435 1:4324 1:4402 1:1891 2:651)
  string(REPLACE ":" ";" case ${case})
  list(POP_FRONT case ranks seed)
  add_test(NAME Stress.seed${seed}
           COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks}
                   $<TARGET_FILE:tessera_stress> ${seed} 1)
  set_tests_properties(Stress.seed${seed} PROPERTIES ENVIRONMENT "${test_environment}"
                                                     PROCESSORS ${ranks})
endforeach()
