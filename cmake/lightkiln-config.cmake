# find_package(lightkiln) gives the library lightkiln::lightkiln, the tool lightkiln::cli, and lightkiln_bake().
include(${CMAKE_CURRENT_LIST_DIR}/lightkiln-targets.cmake)

# lightkiln_bake(<target> SCENE <file> OUTPUT <folder> [CONFIG <file>] [ALL] [OPTIONS <flag>...])
#
# Adds a target that bakes again whenever the scene, a file that it names or the config changes. SCENE and CONFIG start
# from the current source folder, as do paths among the OPTIONS, and OUTPUT from the current binary folder.
function(lightkiln_bake target)
  cmake_parse_arguments(PARSE_ARGV 1 bake "ALL" "SCENE;OUTPUT;CONFIG" "OPTIONS")
  if(NOT bake_SCENE OR NOT bake_OUTPUT OR bake_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "use lightkiln_bake(${target} SCENE <file> OUTPUT <folder> [CONFIG <file>] [ALL] [OPTIONS <flag>...])")
  endif()
  get_filename_component(output "${bake_OUTPUT}" ABSOLUTE BASE_DIR "${CMAKE_CURRENT_BINARY_DIR}")
  if(bake_CONFIG)
    list(APPEND bake_OPTIONS --config "${bake_CONFIG}")
  endif()
  set(depfile "${CMAKE_CURRENT_BINARY_DIR}/${target}.d")
  add_custom_command(
    OUTPUT "${output}/manifest.json"
    COMMAND lightkiln::cli bake "${bake_SCENE}" -o "${output}" --depfile "${depfile}" ${bake_OPTIONS}
    # An unchanged bake rewrites nothing, and would be asked for on every build.
    COMMAND ${CMAKE_COMMAND} -E touch_nocreate "${output}/manifest.json"
    DEPENDS lightkiln::cli
    DEPFILE "${depfile}"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    COMMENT "Baking ${bake_SCENE}"
    USES_TERMINAL VERBATIM)
  if(bake_ALL)
    set(all ALL)
  endif()
  add_custom_target(${target} ${all} DEPENDS "${output}/manifest.json")
endfunction()
