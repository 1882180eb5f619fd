# The three kinds of target in this project: a stage's library, its tests, and a benchmark.

# Code that is not hot, or only walks JSON, gains nothing from more optimization, and compiles in half the time.
# Call it before the target is made.
function(lightkiln_light_optimization)
  if(light_flags)
    set_source_files_properties(${ARGN} PROPERTIES COMPILE_OPTIONS $<$<NOT:$<CONFIG:Debug>>:${light_flags}>)
  endif()
endfunction()

# Adds sources to a target. Those with the same flags compile as one, which spares reading the headers and instantiating
# their templates for each. So names in a target's unnamed namespaces must differ from file to file.
function(lightkiln_sources target)
  if(NOT LIGHTKILN_UNITY)
    target_sources(${target} PRIVATE ${ARGN})
    return()
  endif()
  foreach(source ${ARGN})
    get_source_file_property(flags ${source} COMPILE_OPTIONS)
    string(MAKE_C_IDENTIFIER "${flags}" kind)
    list(APPEND kinds ${kind})
    set(${kind}_flags "${flags}")
    string(APPEND ${kind}_text "#include \"${source}\"  // NOLINT(bugprone-suspicious-include)\n")
  endforeach()
  list(REMOVE_DUPLICATES kinds)
  foreach(kind ${kinds})
    list(FIND kinds ${kind} number)
    set(unit ${CMAKE_CURRENT_BINARY_DIR}/${target}_${number}.cpp)
    file(CONFIGURE OUTPUT ${unit} CONTENT "${${kind}_text}")
    if(${kind}_flags)
      set_source_files_properties(${unit} PROPERTIES COMPILE_OPTIONS "${${kind}_flags}")
    endif()
    target_sources(${target} PRIVATE ${unit})
  endforeach()
endfunction()

# Makes lightkiln_<name> from the sources under the calling folder, or under FOLDER <folder>. Further arguments go to
# target_link_libraries.
function(lightkiln_stage name)
  cmake_parse_arguments(PARSE_ARGV 1 given "" FOLDER "")
  cmake_path(APPEND CMAKE_CURRENT_SOURCE_DIR ${given_FOLDER} *.cpp OUTPUT_VARIABLE pattern)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${pattern})
  add_library(lightkiln_${name} STATIC)
  lightkiln_sources(lightkiln_${name} ${sources})
  target_include_directories(lightkiln_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                      $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>)
  target_link_libraries(lightkiln_${name} ${given_UNPARSED_ARGUMENTS})
  lightkiln_compile_options(lightkiln_${name})
endfunction()

# Makes test_<name> from tests/<name>. Further arguments are libraries to link.
function(lightkiln_tests name)
  file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/${name}/*_test.cpp)
  if(NOT LIGHTKILN_TESTS OR NOT sources)
    return()
  endif()
  add_executable(test_${name})
  lightkiln_sources(test_${name} ${sources})
  target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_compile_definitions(test_${name} PRIVATE LIGHTKILN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(test_${name} PRIVATE ${ARGN} GTest::gmock GTest::gtest_main)
  lightkiln_compile_options(test_${name})
  # The work is in the libraries; unoptimized tests compile in a third of the time.
  target_compile_options(test_${name} PRIVATE ${test_flags})
  gtest_discover_tests(test_${name} DISCOVERY_MODE PRE_TEST)
endfunction()

# Makes bench_<name> from bench/<name>.cpp. Further arguments are libraries to link.
function(lightkiln_benchmark name)
  if(LIGHTKILN_BENCHMARKS)
    add_executable(bench_${name} ${PROJECT_SOURCE_DIR}/bench/${name}.cpp)
    target_link_libraries(bench_${name} PRIVATE ${ARGN})
    lightkiln_compile_options(bench_${name})
  endif()
endfunction()
