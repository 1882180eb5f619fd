cmake_minimum_required(VERSION 3.25)
project(lightkiln VERSION 0.1.0 LANGUAGES C CXX)

option(LIGHTKILN_TESTS "Build the tests" ON)
option(LIGHTKILN_BENCHMARKS "Build the benchmarks" ON)
option(LIGHTKILN_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

include(cmake/targets.cmake)

if(LIGHTKILN_TESTS)
  enable_testing()
  find_package(GTest REQUIRED)
  include(GoogleTest)
endif()

foreach(stage core scene settings atlas backend transport lightmap export output bake cli)
  add_subdirectory(src/${stage})
endforeach()

if(LIGHTKILN_BENCHMARKS)
  add_subdirectory(bench)
endif()
