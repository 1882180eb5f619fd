// From a point of a world triangle to the sites where its light is traced, as the lightmap's passes find them.
#pragma once

#include "transport/world.hpp"

namespace lightkiln {

struct SitePair {
  shader::Site near;  ///< With the normal that the material's normal map gives.
  shader::Site far;
};

/// `triangle` is flattened, and has shader::hit_back_face for its back.
SitePair sites_at(const World& world, std::uint32_t triangle, const vec2& barycentric);

}  // namespace lightkiln
