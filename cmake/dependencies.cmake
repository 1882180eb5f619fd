# Finds every library. scripts/common.sh, vcpkg.json and Brewfile list them for each package manager.

# Makes found::<name>, for a library that brings no CMake package everywhere. Arguments may be OPTIONAL, and the
# library's file NAMES; with none it is only a header.
function(lightkiln_find name header)
  cmake_parse_arguments(PARSE_ARGV 2 given OPTIONAL "" NAMES)
  if(NOT given_OPTIONAL)
    set(required REQUIRED)
  endif()
  find_path(${name}_INCLUDE_DIR ${header} PATH_SUFFIXES ${name} ${required})
  if(given_NAMES)
    find_library(${name}_LIBRARY NAMES ${given_NAMES} ${required})
  endif()
  if(NOT ${name}_INCLUDE_DIR OR (given_NAMES AND NOT ${name}_LIBRARY))
    return()
  endif()
  add_library(found::${name} INTERFACE IMPORTED)
  target_include_directories(found::${name} INTERFACE ${${name}_INCLUDE_DIR})
  target_link_libraries(found::${name} INTERFACE ${${name}_LIBRARY})
endfunction()

find_package(Threads REQUIRED)
foreach(package assimp CLI11 draco fmt glm meshoptimizer nlohmann_json OpenEXR TBB)
  find_package(${package} CONFIG REQUIRED)
endforeach()

find_package(embree 4 CONFIG QUIET)
if(NOT embree_FOUND)
  find_package(embree 3 CONFIG REQUIRED)
endif()
add_library(found::embree INTERFACE IMPORTED)
target_link_libraries(found::embree INTERFACE embree)
target_compile_definitions(found::embree INTERFACE LIGHTKILN_EMBREE_MAJOR=${embree_VERSION_MAJOR})

# Upstream it is one header, and Debian makes a library of it.
find_package(httplib CONFIG QUIET)
if(NOT TARGET httplib::httplib)
  find_package(PkgConfig REQUIRED)
  pkg_check_modules(httplib REQUIRED IMPORTED_TARGET cpp-httplib)
  add_library(httplib::httplib ALIAS PkgConfig::httplib)
endif()

lightkiln_find(deflate libdeflate.h NAMES deflate deflatestatic)
lightkiln_find(squish squish.h NAMES squish)
lightkiln_find(webp webp/decode.h NAMES webp libwebp)
lightkiln_find(xxhash xxhash.h NAMES xxhash)
lightkiln_find(zstd zstd.h NAMES zstd zstd_static)

# The loader is opened at run time.
lightkiln_find(vulkan vulkan/vulkan_core.h)
lightkiln_find(volk volk.c)
target_link_libraries(found::volk INTERFACE found::vulkan ${CMAKE_DL_LIBS})

# Upstream it is headers, and Debian makes a library of them too.
lightkiln_find(stb stb_image.h OPTIONAL NAMES stb)
if(NOT TARGET found::stb)
  find_path(stb_INCLUDE_DIR stb_image.h PATH_SUFFIXES stb REQUIRED)
  file(CONFIGURE OUTPUT stb.c CONTENT "#include <stb_image.h>\n#include <stb_image_write.h>\n")
  add_library(lightkiln_stb STATIC ${PROJECT_BINARY_DIR}/stb.c)
  target_compile_definitions(lightkiln_stb PRIVATE STB_IMAGE_IMPLEMENTATION STB_IMAGE_WRITE_IMPLEMENTATION)
  target_include_directories(lightkiln_stb SYSTEM PUBLIC ${stb_INCLUDE_DIR})
  add_library(found::stb ALIAS lightkiln_stb)
endif()

lightkiln_find(astcenc astcenc.h OPTIONAL NAMES astcenc astcenc-sse4.1-static astcenc-neon-static astcenc-native-static)
if(NOT TARGET found::astcenc)
  message(NOTICE "astcenc was not found, so this build will refuse the ASTC formats")
elseif(NOT astcenc_LIBRARY MATCHES static)
  target_compile_definitions(found::astcenc INTERFACE ASTCENC_DYNAMIC_LIBRARY)
endif()
