#include "lightmap/average.hpp"

#include <utility>

#include "core/parallel.hpp"

namespace lightkiln {

std::vector<vec4> average_over_texels(Device& device, const TexelMap& map, std::span<const Texel> texels, Kernel pass) {
  constexpr std::uint32_t points = 8;
  constexpr std::size_t piece = 1U << 16U;
  std::vector<vec4> averages(texels.size());
  for (std::size_t first = 0; first < texels.size(); first += piece) {
    const std::size_t count = std::min(piece, texels.size() - first);
    device.write(buffer::survey_hits, count * points, [&](std::span<kernel::Hit> places) {
      parallel_for(count, 256, [&](std::size_t i) {
        const Texel& texel = texels[first + i];
        unsigned left = 0;
        for (kernel::Hit& place : places.subspan(i * points, points)) {
          left = left != 0 ? left : texel.points;
          const unsigned point = std::countr_zero(std::exchange(left, left & (left - 1)));
          const std::uint32_t facet = map.facet_of(texel, point);
          place = {0, map.facets[facet].triangle_index(),
                   map.frame(facet).barycentric(texel.corner() + texel_points[point])};
        }
      });
    });
    device.reserve(buffer::moments, count);
    device.run_pass("averages", pass, count, {.width = points});
    device.read(buffer::moments, 0, count,
                [&](std::span<const vec4> found) { std::ranges::copy(found, &averages[first]); });
  }
  return averages;
}

}  // namespace lightkiln
