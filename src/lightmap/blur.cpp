#include "lightmap/blur.hpp"

#include "core/parallel.hpp"

namespace lightkiln {
namespace {

/// A pass over links of length n adds a variance of 2 n^2 times the weight of each. The links then double.
constexpr float max_weight = 0.125F;
constexpr int passes_per_length = 4;
constexpr int max_lengths = 12;

std::vector<Links> doubled(std::span<const Links> links) {
  std::vector<Links> result(links.size());
  parallel_for(links.size(), 4096, [&](std::size_t i) {
    for (int k = 0; k < 4; ++k) {
      const std::uint32_t link = links[i].to[k];
      result[i].to[k] = link == shader::none ? link : links[linked_texel(link)].to[shader::link_direction(link)];
    }
  });
  return result;
}

}  // namespace

void blur(const TexelMap& map, std::vector<Links> links, float metres, std::span<vec3> values) {
  float finest = shader::unlimited;
  for (const shader::TexelSite& site : map.sites) finest = site.size > 0 ? std::min(finest, site.size) : finest;
  float done = 0;  // In square texels.
  for (int length = 0; length < max_lengths && done < shader::square(metres / finest); ++length) {
    const auto full = static_cast<float>(2U << (2 * length)) * max_weight;
    for (int pass = 0; pass < passes_per_length; ++pass, done += full) {
      const std::vector<vec3> before(values.begin(), values.end());
      parallel_for(values.size(), 4096, [&](std::size_t i) {
        for (int k = 0; k < 4; ++k) {
          if (links[i].to[k] == shader::none) continue;
          const std::uint32_t other = linked_texel(links[i].to[k]);
          const float wanted = metres * metres / (map.sites[i].size * map.sites[other].size);
          values[i] += (before[other] - before[i]) * (max_weight * shader::saturate((wanted - done) / full));
        }
      });
    }
    links = doubled(links);
  }
}

}  // namespace lightkiln
