lightkiln_stage(bake PUBLIC lightkiln_backend
                     PRIVATE lightkiln_atlas lightkiln_lightmap lightkiln_output lightkiln_scene lightkiln_settings)
lightkiln_tests(bake lightkiln_bake)
