# The three kinds of target in this project: a stage's library, its tests, and a benchmark.

function(lightkiln_compile_options target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers -fno-math-errno
                                           $<$<BOOL:${LIGHTKILN_WERROR}>:-Werror>)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    # SSE4 rounding and POPCNT, which every x86 processor since 2009 has.
    target_compile_options(${target} PRIVATE -march=x86-64-v2)
  endif()
endfunction()

# Code that only walks JSON gains nothing from more than -O1, and compiles in half the time.
function(lightkiln_light_optimization)
  set_source_files_properties(${ARGN} PROPERTIES COMPILE_OPTIONS $<$<NOT:$<CONFIG:Debug>>:-O1>)
endfunction()

# Makes lightkiln_<name> from the sources under the calling folder. Further arguments go to target_link_libraries.
function(lightkiln_stage name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_library(lightkiln_${name} STATIC ${sources})
  target_include_directories(lightkiln_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                      $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>)
  target_link_libraries(lightkiln_${name} ${ARGN})
  lightkiln_compile_options(lightkiln_${name})
endfunction()

# Makes test_<name> from tests/<name>. Further arguments are libraries to link.
function(lightkiln_tests name)
  file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/${name}/*_test.cpp)
  if(NOT LIGHTKILN_TESTS OR NOT sources)
    return()
  endif()
  add_executable(test_${name} ${sources})
  target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_compile_definitions(test_${name} PRIVATE LIGHTKILN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(test_${name} PRIVATE ${ARGN} GTest::gmock GTest::gtest_main)
  lightkiln_compile_options(test_${name})
  # The work is in the libraries; unoptimized tests compile in a third of the time.
  target_compile_options(test_${name} PRIVATE -O0)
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
