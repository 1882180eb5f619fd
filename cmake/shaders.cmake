# Compiles, validates and embeds the shaders, so that the binary needs no files beside it.

find_program(GLSLANG NAMES glslangValidator glslang REQUIRED)
find_program(SPIRV_OPT spirv-opt REQUIRED)
find_program(SPIRV_VAL spirv-val REQUIRED)

set(shader_source_dir ${PROJECT_SOURCE_DIR}/shaders)
set(shader_binary_dir ${PROJECT_BINARY_DIR}/shaders)

# Compiles the files after `name`, in order, as one shader, and appends to shader_headers and embedded_spirv.
function(lightkiln_shader name)
  set(stem ${shader_binary_dir}/${name})
  set(text "#version 460\n#extension GL_GOOGLE_include_directive : require\n")
  if(name MATCHES ray_query)
    string(APPEND text "#extension GL_EXT_ray_query : require\n")
  endif()
  foreach(file include/prelude.glsl ${ARGN})
    string(APPEND text "#include \"${file}\"\n")
  endforeach()
  file(CONFIGURE OUTPUT ${stem}.comp CONTENT "${text}")
  add_custom_command(
    OUTPUT ${stem}.inc
    COMMAND ${GLSLANG} --quiet --target-env vulkan1.2 -I${shader_source_dir} --depfile ${stem}.d -o ${stem}.raw.spv ${stem}.comp
    COMMAND ${SPIRV_OPT} --target-env=vulkan1.2 -O --remove-unused-interface-variables --eliminate-dead-variables
            ${stem}.raw.spv -o ${stem}.spv
    COMMAND ${SPIRV_VAL} --target-env vulkan1.2 ${stem}.spv
    COMMAND ${CMAKE_COMMAND} -DSTEM=${stem} -DNAME=spirv_${name} -P ${PROJECT_SOURCE_DIR}/cmake/embed_spirv.cmake
    DEPENDS ${stem}.comp ${PROJECT_SOURCE_DIR}/cmake/embed_spirv.cmake
    DEPFILE ${stem}.d
    COMMENT "Compiling shader ${name}"
    VERBATIM)
  set(shader_headers ${shader_headers} ${stem}.inc PARENT_SCOPE)
  set(embedded_spirv "${embedded_spirv}#include \"${name}.inc\"\n" PARENT_SCOPE)
endfunction()

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${shader_source_dir}/passes.inc)
file(STRINGS ${shader_source_dir}/passes.inc passes REGEX "^[A-Z]+_PASS")
foreach(pass ${passes})
  if(pass MATCHES "^SHARED_PASS\\(([a-z]+), ([a-z_]+),")
    lightkiln_shader(${CMAKE_MATCH_2} passes/${CMAKE_MATCH_1}/${CMAKE_MATCH_2}.comp)
    string(APPEND pass_sources "#include \"passes/${CMAKE_MATCH_1}/${CMAKE_MATCH_2}.comp\"\n")
  elseif(pass MATCHES "^TRACER_PASS\\(([a-z_]+),")
    foreach(tracer wide_bvh binary_bvh ray_query)
      lightkiln_shader(${CMAKE_MATCH_1}_${tracer} tracers/${tracer}.glsl tracers/${CMAKE_MATCH_1}.comp)
    endforeach()
  endif()
endforeach()

file(CONFIGURE OUTPUT ${shader_binary_dir}/embedded_spirv.inc CONTENT "${embedded_spirv}")
file(CONFIGURE OUTPUT ${shader_binary_dir}/pass_sources.inc CONTENT "${pass_sources}")
