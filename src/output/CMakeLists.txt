find_package(OpenEXR REQUIRED)
find_package(PNG REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(stb REQUIRED IMPORTED_TARGET stb)

lightkiln_stage(output PUBLIC lightkiln_export PRIVATE lightkiln_settings OpenEXR::OpenEXR PNG::PNG PkgConfig::stb)
set_source_files_properties(manifest.cpp PROPERTIES COMPILE_OPTIONS $<$<NOT:$<CONFIG:Debug>>:-O1>)
lightkiln_tests(output lightkiln_output lightkiln_settings PkgConfig::stb)
set_property(SOURCE manifest.cpp APPEND PROPERTY COMPILE_DEFINITIONS LIGHTKILN_VERSION="${PROJECT_VERSION}")
