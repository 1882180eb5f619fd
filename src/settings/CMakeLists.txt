file(GLOB sources CONFIGURE_DEPENDS *.cpp)
lightkiln_light_optimization(${sources})
lightkiln_stage(settings PUBLIC lightkiln_core nlohmann_json::nlohmann_json)
lightkiln_tests(settings lightkiln_settings)
