#include "lightmap/blur.hpp"

#include "core/parallel.hpp"

namespace lightkiln {
namespace {

/// A pass over links of length n adds a variance of 2 n^2 times the weight of each. The links then double.
constexpr float max_weight = 0.125F;
constexpr int passes_per_length = 4;
constexpr int max_lengths = 12;

Links doubled(const Links& links) {
  Links result(links.size());
  parallel_for(links.size(), 4096, [&](std::size_t i) {
    for (int k = 0; k < 4; ++k) {
      const std::uint32_t link = links[i][k];
      result[i][k] = link == kernel::none ? link : links[linked_texel(link)][static_cast<int>(link & 3U)];
    }
  });
  return result;
}

}  // namespace

void blur(const TexelMap& map, Links links, float metres, std::span<vec3> values) {
  if (values.empty()) return;
  const float finest = std::ranges::min(map.texels, {}, &Texel::size).size;
  float done = 0;  // In square texels.
  for (int length = 0; length < max_lengths && done < kernel::square(metres / finest); ++length) {
    const auto full = static_cast<float>(2U << (2 * length)) * max_weight;
    for (int pass = 0; pass < passes_per_length; ++pass, done += full) {
      const std::vector<vec3> before(values.begin(), values.end());
      parallel_for(values.size(), 4096, [&](std::size_t i) {
        for (int k = 0; k < 4; ++k) {
          if (links[i][k] == kernel::none) continue;
          const std::uint32_t other = linked_texel(links[i][k]);
          const float wanted = metres * metres / (map.texels[i].size * map.texels[other].size);
          values[i] += (before[other] - before[i]) * (max_weight * kernel::saturate((wanted - done) / full));
        }
      });
    }
    links = doubled(links);
  }
}

}  // namespace lightkiln
