find_package(nlohmann_json REQUIRED)

lightkiln_stage(export PUBLIC lightkiln_scene PRIVATE nlohmann_json::nlohmann_json)

# Code that only walks JSON gains nothing from more than -O1, and compiles in half the time.
set_source_files_properties(charted_primitive.cpp lightmap_materials.cpp scene_glb.cpp
                            PROPERTIES COMPILE_OPTIONS $<$<NOT:$<CONFIG:Debug>>:-O1>)

lightkiln_tests(export lightkiln_export nlohmann_json::nlohmann_json)
