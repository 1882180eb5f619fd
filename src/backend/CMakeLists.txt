find_package(embree 4 QUIET)
if(NOT embree_FOUND)
  find_package(embree 3 REQUIRED)
endif()
add_library(lightkiln_embree INTERFACE)
target_link_libraries(lightkiln_embree INTERFACE embree)
target_compile_definitions(lightkiln_embree INTERFACE LIGHTKILN_EMBREE_MAJOR=${embree_VERSION_MAJOR})
find_package(Vulkan REQUIRED)
find_path(VOLK_INCLUDE_DIR volk.h REQUIRED)

include(${PROJECT_SOURCE_DIR}/cmake/shaders.cmake)

lightkiln_stage(backend PUBLIC lightkiln_core PRIVATE lightkiln_embree Vulkan::Headers ${CMAKE_DL_LIBS})
target_sources(lightkiln_backend PRIVATE vulkan/volk.c ${shader_headers})
target_include_directories(lightkiln_backend PUBLIC $<BUILD_INTERFACE:${shader_source_dir}>
                                             PRIVATE ${shader_binary_dir} ${VOLK_INCLUDE_DIR})
# Nothing reads the floating-point flags, and keeping them exact would keep loops with choices from being vectorized.
set_source_files_properties(cpu/passes.cpp PROPERTIES COMPILE_OPTIONS -fno-trapping-math)
lightkiln_tests(backend lightkiln_backend lightkiln_embree)
