find_package(OpenEXR REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(deflate REQUIRED IMPORTED_TARGET libdeflate)
pkg_check_modules(stb REQUIRED IMPORTED_TARGET stb)

lightkiln_stage(output PUBLIC lightkiln_export lightkiln_volume PRIVATE OpenEXR::OpenEXR PkgConfig::deflate)
lightkiln_light_optimization(bake_folder.cpp manifest.cpp read_volume.cpp summary.cpp write_bake.cpp write_formats.cpp write_volume.cpp)
lightkiln_tests(output lightkiln_output PkgConfig::stb)
