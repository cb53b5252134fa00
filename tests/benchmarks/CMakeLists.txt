file(GLOB benchmark_sources CONFIGURE_DEPENDS *.cc)
add_executable(tessera_benchmark ${benchmark_sources})
tessera_setup_target(tessera_benchmark)
tessera_unite(tessera_benchmark)
set_source_files_properties(multigrid.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_target_properties(tessera_benchmark PROPERTIES OUTPUT_NAME tessera-benchmark)
target_link_libraries(tessera_benchmark tessera_program_parts)
target_compile_definitions(
  tessera_benchmark PRIVATE TESSERA_MPIEXEC="${MPIEXEC_EXECUTABLE}"
                            TESSERA_BENCHMARK_SOURCES="${CMAKE_CURRENT_SOURCE_DIR}")
add_dependencies(tessera_tests tessera_benchmark)

add_executable(tessera_contact_benchmark ${CMAKE_CURRENT_SOURCE_DIR}/contacts/main.cc
               ${PROJECT_SOURCE_DIR}/tests/discretization/composite/bodies.cc)
tessera_setup_target(tessera_contact_benchmark)
tessera_unite(tessera_contact_benchmark)
set_target_properties(tessera_contact_benchmark PROPERTIES OUTPUT_NAME tessera-contact-benchmark)
target_include_directories(tessera_contact_benchmark PRIVATE .. ${PROJECT_SOURCE_DIR}/source)
target_link_libraries(tessera_contact_benchmark tessera)
