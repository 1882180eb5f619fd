# Only with LIGHTKILN_FUZZ, as scripts/fuzz builds it.
add_executable(fuzzer fuzzer.cpp)
target_include_directories(fuzzer PRIVATE ..)
target_compile_definitions(fuzzer PRIVATE LIGHTKILN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(fuzzer PRIVATE lightkiln_bake)
target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
