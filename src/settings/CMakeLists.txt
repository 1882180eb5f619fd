find_package(nlohmann_json REQUIRED)

lightkiln_stage(settings PUBLIC lightkiln_core nlohmann_json::nlohmann_json )
# Nothing here is hot, and -O1 compiles in half the time.
target_compile_options(lightkiln_settings PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
lightkiln_tests(settings lightkiln_settings)
