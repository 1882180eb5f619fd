find_package(assimp REQUIRED)
find_package(draco REQUIRED)
find_package(Iconv REQUIRED)
find_package(meshoptimizer REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenEXR REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(texture_codecs REQUIRED IMPORTED_TARGET libdeflate libwebp stb)

lightkiln_stage(scene PUBLIC lightkiln_settings
                      PRIVATE assimp::assimp draco::draco meshoptimizer::meshoptimizer nlohmann_json::nlohmann_json
                              Iconv::Iconv OpenEXR::OpenEXR PkgConfig::texture_codecs)

file(GLOB json_sources CONFIGURE_DEPENDS gltf/*.cpp import/*.cpp interpret/*.cpp lighting/lights.cpp lighting/fixtures.cpp load.cpp)
list(FILTER json_sources EXCLUDE REGEX "/(elements|assimp_mesh|foreign_textures|obj_text|statements|repair)\\.cpp$")
lightkiln_light_optimization(${json_sources})

lightkiln_tests(scene lightkiln_scene draco::draco meshoptimizer::meshoptimizer
                nlohmann_json::nlohmann_json OpenEXR::OpenEXR PkgConfig::texture_codecs)
