find_package(CLI11 REQUIRED)
find_package(spdlog REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(lightkiln ${sources})
target_link_libraries(lightkiln PRIVATE lightkiln_bake CLI11::CLI11 spdlog::spdlog)
lightkiln_compile_options(lightkiln)
lightkiln_light_optimization(${sources})

lightkiln_tests(cli lightkiln_output)
if(TARGET test_cli)
  add_dependencies(test_cli lightkiln)
  target_compile_definitions(test_cli PRIVATE LIGHTKILN_BINARY="$<TARGET_FILE:lightkiln>")
endif()
