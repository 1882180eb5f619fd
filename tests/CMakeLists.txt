# The tests that need more than one stage's library. The others are added by their stages.

add_library(lightkiln_test_shaders STATIC support/shader_runner.cpp)
target_include_directories(lightkiln_test_shaders PUBLIC .)
target_compile_definitions(lightkiln_test_shaders PRIVATE LIGHTKILN_GLSLANG="${GLSLANG}" LIGHTKILN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(lightkiln_test_shaders PUBLIC lightkiln_backend lightkiln_encode GTest::gtest PRIVATE found::volk)
lightkiln_compile_options(lightkiln_test_shaders)

lightkiln_tests(encode lightkiln_test_shaders)
lightkiln_tests(volume lightkiln_bake lightkiln_test_shaders)
lightkiln_tests(render lightkiln_bake lightkiln_test_shaders)
lightkiln_tests(fuzz lightkiln_bake)
lightkiln_tests(gpu lightkiln_bake found::volk)

add_library(faulty_gpu_layer MODULE gpu/faulty_layer.cpp)
target_link_libraries(faulty_gpu_layer PRIVATE found::vulkan)
lightkiln_compile_options(faulty_gpu_layer)
add_dependencies(test_gpu faulty_gpu_layer)
target_compile_definitions(test_gpu PRIVATE LIGHTKILN_FAULTY_LAYER="$<TARGET_FILE:faulty_gpu_layer>")

add_test(NAME Hlsl.TheDecodersCompile
         COMMAND ${GLSLANG} -D -V -S frag -e main -I${PROJECT_SOURCE_DIR}/shaders/engine -o decoders.spv ${CMAKE_CURRENT_SOURCE_DIR}/encode/decoders.hlsl)

find_program(NODE NAMES node nodejs REQUIRED)
foreach(name example files formats view)
  add_test(NAME Node.${name} COMMAND ${NODE} ${CMAKE_CURRENT_SOURCE_DIR}/node/${name}.test.js)
  set_tests_properties(Node.${name} PROPERTIES ENVIRONMENT LIGHTKILN=$<TARGET_FILE:lightkiln> COST 50)
endforeach()

add_test(NAME Readme.TheFirstCommandsGiveThePicture
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/readme ${PROJECT_SOURCE_DIR} $<TARGET_FILE:lightkiln>)
add_test(NAME Install.ThePackageAndTheLibraryBake COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install/run ${PROJECT_BINARY_DIR})
set_tests_properties(Readme.TheFirstCommandsGiveThePicture Install.ThePackageAndTheLibraryBake PROPERTIES COST 50)
