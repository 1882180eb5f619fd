file(GLOB json_sources CONFIGURE_DEPENDS gltf/*.cpp import/*.cpp interpret/*.cpp lighting/lights.cpp lighting/fixtures.cpp load.cpp)
list(FILTER json_sources EXCLUDE REGEX "/(elements|assimp_mesh|foreign_textures|obj_text|statements|repair)\\.cpp$")
lightkiln_light_optimization(${json_sources})

set(codecs draco::draco meshoptimizer::meshoptimizer OpenEXR::OpenEXR found::deflate found::stb found::webp)
lightkiln_stage(scene PUBLIC lightkiln_settings PRIVATE assimp::assimp ${codecs})
lightkiln_tests(scene lightkiln_scene ${codecs})
