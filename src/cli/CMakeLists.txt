# The page of `lightkiln view`, so that the binary needs no files beside it.
set(web ${PROJECT_SOURCE_DIR}/web)
file(GLOB page_files CONFIGURE_DEPENDS RELATIVE ${web} ${web}/viewer/* ${web}/src/core/*)
list(TRANSFORM page_files PREPEND ${web}/ OUTPUT_VARIABLE page_paths)
add_custom_command(
  OUTPUT page_files.inc
  COMMAND ${CMAKE_COMMAND} -DROOT=${web} "-DFILES=${page_files}" -DOUTPUT=page_files.inc -P ${PROJECT_SOURCE_DIR}/cmake/embed_files.cmake
  DEPENDS ${page_paths} ${PROJECT_SOURCE_DIR}/cmake/embed_files.cmake
  VERBATIM)
add_custom_target(lightkiln_page DEPENDS page_files.inc)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
lightkiln_light_optimization(${sources})
add_executable(lightkiln)
lightkiln_sources(lightkiln ${sources})
target_link_libraries(lightkiln PRIVATE lightkiln_bake lightkiln_system_tool CLI11::CLI11 httplib::httplib)
target_include_directories(lightkiln PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
add_dependencies(lightkiln lightkiln_page)
lightkiln_compile_options(lightkiln)

lightkiln_tests(cli lightkiln_output)
if(TARGET test_cli)
  add_dependencies(test_cli lightkiln)
  target_compile_definitions(test_cli PRIVATE LIGHTKILN_BINARY="$<TARGET_FILE:lightkiln>")
endif()
