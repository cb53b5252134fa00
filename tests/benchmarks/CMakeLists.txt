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
