find_library(ASTCENC_LIBRARY astcenc REQUIRED)
find_library(SQUISH_LIBRARY squish REQUIRED)
find_library(ZSTD_LIBRARY zstd REQUIRED)

lightkiln_stage(encode PUBLIC lightkiln_settings PRIVATE ${ASTCENC_LIBRARY} ${SQUISH_LIBRARY} ${ZSTD_LIBRARY})
target_compile_definitions(lightkiln_encode PRIVATE ASTCENC_DYNAMIC_LIBRARY)
