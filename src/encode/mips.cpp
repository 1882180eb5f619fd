#include "encode/mips.hpp"

#include <algorithm>

#include "core/parallel.hpp"

namespace lightkiln {

MipLevel next_level(const MipLevel& level) {
  const ivec2 before(level.light.width, level.light.height);
  const ivec2 size = max(before / 2, 1);
  MipLevel next{{size.x, size.y}, {size.x, size.y}};
  parallel_for(size.y, 8, [&](std::size_t row) {
    std::vector<std::size_t> under;
    for (ivec2 pixel(0, row); pixel.x < size.x; ++pixel.x) {
      const ivec2 begin = pixel * before / size;
      const ivec2 end = (pixel + 1) * before / size;
      under.clear();
      for (int y = begin.y; y < end.y; ++y) {
        for (int x = begin.x; x < end.x; ++x) under.push_back(level.light.index(x, y));
      }
      const auto owner_at = [&](std::size_t at) { return level.owners.pixels[at]; };
      const auto votes = [&](std::size_t at) {
        return owner_at(at) == no_index ? 0 : std::ranges::count(under, owner_at(at), owner_at);
      };
      const std::uint32_t owner = owner_at(std::ranges::max(under, {}, votes));
      vec4 sum(0);
      for (const std::size_t at : under) sum += owner_at(at) == owner ? vec4(level.light.pixels[at], 1) : vec4(0);
      next.light.at(pixel.x, pixel.y) = vec3(sum) / sum.w;
      next.owners.at(pixel.x, pixel.y) = owner;
    }
  });
  return next;
}

void fill_unused_in_blocks(MipLevel& level, int block) {
  const ivec2 size(level.light.width, level.light.height);
  parallel_for(size.y, 8, [&](std::size_t row) {
    for (ivec2 pixel(0, row); pixel.x < size.x; ++pixel.x) {
      if (level.owners.at(pixel.x, pixel.y) != no_index) continue;
      const ivec2 begin = pixel / block * block;
      const ivec2 end = min(begin + block, size);
      vec4 sum(0);
      for (ivec2 other = begin; other.y < end.y; ++other.y) {
        for (other.x = begin.x; other.x < end.x; ++other.x) {
          if (level.owners.at(other.x, other.y) == no_index) continue;
          const float distance2 = dot(vec2(other - pixel), vec2(other - pixel));
          sum += vec4(level.light.at(other.x, other.y), 1) / (distance2 * distance2);
        }
      }
      if (sum.w > 0) level.light.at(pixel.x, pixel.y) = vec3(sum) / sum.w;
    }
  });
}

}  // namespace lightkiln
