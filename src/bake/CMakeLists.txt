lightkiln_light_optimization(bake.cpp encode.cpp keys.cpp parts.cpp reflections.cpp)
lightkiln_stage(bake PUBLIC lightkiln_atlas lightkiln_lightmap lightkiln_scout lightkiln_render)
lightkiln_tests(bake lightkiln_bake)
