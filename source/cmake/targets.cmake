# How the project's own targets are compiled.

# Gives a target the flags, headers and library of one flavor of deal.II: the
# given one, or else that of the build type.
function(tessera_setup_target target)
  set(flavor ${ARGN} ${TESSERA_FLAVOR})
  list(GET flavor 0 flavor)
  string(TOUPPER ${flavor} deal_ii_flavor)
  deal_ii_setup_target(${target} ${deal_ii_flavor})
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_compile_definitions(
    ${target} PRIVATE $<TARGET_PROPERTY:tessera_features,INTERFACE_COMPILE_DEFINITIONS>)
  # Debian's deal.II asks for debug symbols and for unrolling every loop, which
  # together double the compile time.
  target_compile_options(
    ${target}
    PRIVATE $<$<CONFIG:Release>:-g0 $<$<CXX_COMPILER_ID:GNU>:-fno-unroll-all-loops>>
            # deal.II's flags may be those of GCC.
            $<$<CXX_COMPILER_ID:Clang,AppleClang>:-Wno-unknown-warning-option
              -Wno-ignored-optimization-argument -Qunused-arguments>
            $<$<BOOL:${TESSERA_WARNINGS_AS_ERRORS}>:-Werror>
            # It would object to every std::array<T, n> a = {1, 2}.
            -Wno-missing-braces)
  # Else the first definition of an inline function replaces all others at run
  # time, and a program that is not optimized slows down the libraries.
  set_target_properties(${target} PROPERTIES VISIBILITY_INLINES_HIDDEN ON)
  if(NOT flavor STREQUAL TESSERA_FLAVOR)
    # The build type's own flags must not undo the flavor's.
    target_compile_options(
      ${target} PRIVATE $<IF:$<STREQUAL:${flavor},debug>,-O0 -UNDEBUG,-O2>)
    set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  endif()
endfunction()

# Compiles the sources of a target in a few translation units, since reading
# deal.II's headers takes most of the time. Each further argument is a regular
# expression for folders, and makes one unit of the sources that no earlier one
# has taken. The rest form a last unit. Names in unnamed namespaces must differ
# within a unit.
function(tessera_unite target)
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR} ${source})
    set(group ${target})
    foreach(folders ${ARGN})
      if(path MATCHES "^[a-z]+/(${folders})/")
        string(MAKE_C_IDENTIFIER ${folders} group)
        break()
      endif()
    endforeach()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set_target_properties(
    ${target} PROPERTIES UNITY_BUILD ${TESSERA_UNITY_BUILD} UNITY_BUILD_MODE GROUP
    UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")
  # GCC takes the included sources for headers.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()
