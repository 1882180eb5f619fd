include(${PROJECT_SOURCE_DIR}/cmake/shaders.cmake)

set_source_files_properties(cpu/passes.cpp PROPERTIES COMPILE_OPTIONS "${pass_flags}")
set_source_files_properties(cpu/vector_tracer.cpp PROPERTIES COMPILE_OPTIONS "${tracer_flags}")
file(GLOB vulkan_sources CONFIGURE_DEPENDS vulkan/*.cpp)
list(FILTER vulkan_sources EXCLUDE REGEX /wide_bvh)
lightkiln_light_optimization(${vulkan_sources})

lightkiln_stage(backend PUBLIC lightkiln_core PRIVATE found::embree found::volk)
target_sources(lightkiln_backend PRIVATE vulkan/volk.c ${shader_headers})
target_include_directories(lightkiln_backend PUBLIC $<BUILD_INTERFACE:${shader_source_dir}> PRIVATE ${shader_binary_dir})
lightkiln_tests(backend lightkiln_backend found::embree)
