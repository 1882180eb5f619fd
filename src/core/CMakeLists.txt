lightkiln_stage(core PUBLIC lightkiln_system glm::glm TBB::tbb fmt::fmt Threads::Threads PRIVATE found::xxhash)

file(GLOB_RECURSE all_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/* ${PROJECT_SOURCE_DIR}/shaders/* ${PROJECT_SOURCE_DIR}/include/*)
add_custom_command(
  OUTPUT version.cpp
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION}
          -DOUTPUT=${CMAKE_CURRENT_BINARY_DIR}/version.cpp -P ${PROJECT_SOURCE_DIR}/cmake/source_id.cmake
  DEPENDS ${all_sources} ${PROJECT_SOURCE_DIR}/CMakeLists.txt
  VERBATIM)
target_sources(lightkiln_core PRIVATE version.cpp)

lightkiln_tests(core lightkiln_core)
