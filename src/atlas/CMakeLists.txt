lightkiln_stage(atlas PUBLIC lightkiln_core)
lightkiln_tests(atlas lightkiln_atlas)
