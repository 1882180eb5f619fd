lightkiln_light_optimization(bake.cpp encode.cpp keys.cpp parts.cpp record.cpp recorder.cpp reflections.cpp watch.cpp write_lit_scene.cpp)
lightkiln_stage(bake PUBLIC lightkiln_atlas lightkiln_lightmap lightkiln_scout lightkiln_update lightkiln_render)
lightkiln_tests(bake lightkiln_bake)
