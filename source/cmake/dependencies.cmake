find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
foreach(feature LAPACK METIS MPI MUPARSER P4EST TRILINOS)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "Tessera needs a deal.II that was configured with "
                        "DEAL_II_WITH_${feature}=ON; ${DEAL_II_PATH} was not.")
  endif()
endforeach()

find_package(LAPACK REQUIRED)
find_package(MPI REQUIRED COMPONENTS C)
find_package(ZLIB REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)

find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
find_library(CAMD_LIBRARY camd REQUIRED)
find_path(FFTW_INCLUDE_DIR fftw3.h REQUIRED)
find_library(FFTW_LIBRARY fftw3 REQUIRED)

# Gives a target the flags, headers and the one library of deal.II that match
# the build type.
function(tessera_setup_target target)
  deal_ii_setup_target(${target})
  target_compile_features(${target} PUBLIC cxx_std_17)
  # Debian's deal.II asks for debug symbols and for unrolling every loop, which
  # together double the compile time.
  target_compile_options(
    ${target}
    PRIVATE $<$<CONFIG:Release>:-g0 -fno-unroll-all-loops>
            $<$<BOOL:${TESSERA_WARNINGS_AS_ERRORS}>:-Werror>
            # It would object to every std::array<T, n> a = {1, 2}.
            -Wno-missing-braces)
endfunction()
