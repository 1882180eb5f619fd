# The page of `lightkiln view`, so that the binary needs no files beside it.
set(web ${PROJECT_SOURCE_DIR}/web)
file(GLOB viewer_files CONFIGURE_DEPENDS RELATIVE ${web} ${web}/viewer/* ${web}/src/core/*)
list(TRANSFORM viewer_files PREPEND ${web}/ OUTPUT_VARIABLE viewer_paths)
add_custom_command(
  OUTPUT viewer_files.inc
  COMMAND ${CMAKE_COMMAND} -DROOT=${web} "-DFILES=${viewer_files}" -DOUTPUT=viewer_files.inc -P ${PROJECT_SOURCE_DIR}/cmake/embed_files.cmake
  DEPENDS ${viewer_paths} ${PROJECT_SOURCE_DIR}/cmake/embed_files.cmake
  VERBATIM)
add_custom_target(lightkiln_viewer DEPENDS viewer_files.inc)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
lightkiln_light_optimization(${sources})
add_executable(lightkiln)
lightkiln_sources(lightkiln ${sources})
target_link_libraries(lightkiln PRIVATE lightkiln_bake lightkiln_system_tool CLI11::CLI11 httplib::httplib)
target_include_directories(lightkiln PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
add_dependencies(lightkiln lightkiln_viewer)
lightkiln_compile_options(lightkiln)

lightkiln_tests(cli lightkiln_output)
if(TARGET test_cli)
  add_dependencies(test_cli lightkiln)
  target_compile_definitions(test_cli PRIVATE LIGHTKILN_BINARY="$<TARGET_FILE:lightkiln>")
endif()
