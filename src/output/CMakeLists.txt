lightkiln_light_optimization(bake_folder.cpp manifest.cpp read_volume.cpp summary.cpp write_bake.cpp write_formats.cpp write_volume.cpp)
lightkiln_stage(output PUBLIC lightkiln_export lightkiln_volume PRIVATE OpenEXR::OpenEXR found::deflate)
lightkiln_tests(output lightkiln_output found::stb)
