// Mip levels of a page, made from the texels that are in use.
#pragma once

#include "core/image.hpp"
#include "core/math.hpp"

namespace lightkiln {

struct MipLevel {
  Image<vec3> light;
  Image<std::uint32_t> owners;
};

/// Half the size. Each texel is the mean of one chart's texels under it: the chart that has most there.
MipLevel next_level(const MipLevel& level);

/// Gives each texel that no chart reads a mean of those in its own block that one does, which costs a codec least.
void fill_unused_in_blocks(MipLevel& level, int block);

}  // namespace lightkiln
