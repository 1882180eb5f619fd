#include "lightmap/denoise.hpp"

#include <algorithm>

#include "core/parallel.hpp"

namespace lightkiln {
namespace {

/// Their links are 1, 2, 4 and 8 texels long.
constexpr int steps = 4;
/// Scales the difference, in standard deviations, that is taken for detail rather than noise.
constexpr float tolerance = 18;
constexpr int variance_passes = 2;
/// The most links between a texel and another that its result depends on; a diagonal tap is two.
constexpr int reach = 2 * (variance_passes + 2 * ((1 << steps) - 1));

/// A run of texels, followed by all within reach of them.
struct Piece {
  std::vector<std::uint32_t> texels;
  Links links;  ///< By index into `texels`.
};

/// `local` is all `no_index`, and is left so.
Piece cut_piece(const Links& links, std::size_t first, std::size_t count, std::vector<std::uint32_t>& local) {
  Piece piece;
  const auto add = [&](std::uint32_t texel) {
    if (local[texel] != no_index) return;
    local[texel] = static_cast<std::uint32_t>(piece.texels.size());
    piece.texels.push_back(texel);
  };
  for (std::size_t i = 0; i < count; ++i) add(static_cast<std::uint32_t>(first + i));
  std::size_t begin = 0;
  for (int ring = 0; ring < reach && count < links.size(); ++ring) {
    for (const std::size_t end = piece.texels.size(); begin < end; ++begin) {
      for (int k = 0; k < 4; ++k) {
        if (const std::uint32_t link = links[piece.texels[begin]][k]; link != kernel::none) add(linked_texel(link));
      }
    }
  }
  piece.links.resize(piece.texels.size());
  parallel_for(piece.texels.size(), 4096, [&](std::size_t i) {
    for (int k = 0; k < 4; ++k) {
      const std::uint32_t link = links[piece.texels[i]][k];
      const std::uint32_t target = link == kernel::none ? no_index : local[linked_texel(link)];
      piece.links[i][k] = target == no_index ? kernel::none : target << 2U | (link & 3U);
    }
  });
  for (const std::uint32_t texel : piece.texels) local[texel] = no_index;
  return piece;
}

/// Filters `planes`, each as long as the piece, with the weights that the first of them gives.
void smooth(Device& device, const Piece& piece, std::vector<vec4>& planes) {
  const auto count = static_cast<std::uint32_t>(piece.texels.size());
  const auto size = static_cast<std::uint32_t>(planes.size());
  // Each buffer has two halves, which take turns as source and target.
  device.reserve(buffer::filter_light, std::size_t{2} * size);
  device.reserve(buffer::filter_links, std::size_t{2} * count);
  device.update(buffer::filter_light, 0, std::span<const vec4>(planes));
  device.update(buffer::filter_links, 0, std::span(piece.links));

  std::uint32_t light_half = 0;
  std::uint32_t link_half = 0;
  const auto filter = [&](Kernel kernel) {
    device.run_pass("denoise", kernel, count,
                    {.first_row = link_half,
                     .source = light_half,
                     .target = size - light_half,
                     .width = count,
                     .height = size / count - 1,
                     .strength = tolerance});
    light_half = size - light_half;
  };
  static_assert(variance_passes % 2 == 0, "they move the first plane alone, which must rejoin the others");
  for (int pass = 0; pass < variance_passes; ++pass) filter(Kernel::spread_variance);
  for (int step = 0; step < steps; ++step) {
    if (step > 0) {
      device.run_pass("links", Kernel::double_links, count, {.source = link_half, .target = count - link_half});
      link_half = count - link_half;
    }
    filter(Kernel::denoise);
  }
  device.read(buffer::filter_light, light_half, size,
              [&](std::span<const vec4> filtered) { std::ranges::copy(filtered, planes.begin()); });
}

/// As in FilterGuide.
std::uint32_t strip_axis(const TexelMap& map, const Links& links, std::uint32_t texel) {
  constexpr float like_normals = 0.9F;
  std::array<bool, 2> goes_on{};
  for (int k = 0; k < 4; ++k) {
    goes_on[k % 2] |=
        links[texel][k] != kernel::none &&
        dot(map.texels[texel].middle.normal, map.texels[linked_texel(links[texel][k])].middle.normal) > like_normals;
  }
  return goes_on[0] == goes_on[1] ? kernel::none : goes_on[0] ? 0 : 1;
}

/// A blur flattens peaks and valleys. Blurring what it took away, and adding that back, restores them (Tukey's
/// twicing).
void smooth_twice(Device& device, const Piece& piece, std::vector<vec4>& planes) {
  const std::size_t count = piece.texels.size();
  std::vector<vec4> residuals(count + planes.size());
  std::copy_n(planes.begin(), count, residuals.begin());
  std::copy(planes.begin(), planes.end(), &residuals[count]);
  smooth(device, piece, planes);
  parallel_for(planes.size(), 8192, [&](std::size_t i) { residuals[count + i] -= planes[i]; });
  smooth(device, piece, residuals);
  parallel_for(planes.size(), 8192, [&](std::size_t i) { planes[i] += residuals[count + i]; });
}

}  // namespace

std::vector<vec3> denoise(Device& device, const TexelMap& map, const Links& links, std::span<const ReceivedLight> light,
                          std::span<const vec3> moments, std::size_t texels_at_once) {
  const std::size_t extra = light.empty() ? 0 : moments.size() / light.size() / 2;
  std::vector<vec3> sums(light.size() * (1 + extra), vec3(0));
  std::vector<std::uint32_t> local(light.size(), no_index);
  for (std::size_t first = 0; first < light.size(); first += texels_at_once) {
    const std::size_t own = std::min(texels_at_once, light.size() - first);
    const Piece piece = cut_piece(links, first, own, local);
    const std::size_t count = piece.texels.size();
    device.write(buffer::filter_guides, count, [&](std::span<kernel::FilterGuide> guides) {
      parallel_for(count, 4096, [&](std::size_t i) {
        const Texel& texel = map.texels[piece.texels[i]];
        guides[i] = {texel.middle.origin, texel.size, texel.middle.normal, strip_axis(map, links, piece.texels[i])};
      });
    });
    std::vector<vec4> planes(count * (1 + extra));
    for (const std::size_t layer : {0, 1}) {
      parallel_for(count, 4096, [&](std::size_t i) {
        const std::size_t texel = piece.texels[i];
        const Layer& value = layer == 0 ? light[texel].sampled : light[texel].gathered;
        planes[i] = vec4(value.light, value.variance);
        for (std::size_t k = 0; k < extra; ++k)
          planes[(k + 1) * count + i] = vec4(moments[(2 * texel + layer) * extra + k], 0);
      });
      if (std::ranges::any_of(std::span(planes).first(count), [](const vec4& value) { return value.w > 0; }))
        smooth_twice(device, piece, planes);
      parallel_for(own, 4096, [&](std::size_t i) {
        sums[first + i] += max(vec3(planes[i]), vec3(0));
        for (std::size_t k = 1; k <= extra; ++k) sums[k * light.size() + first + i] += vec3(planes[k * count + i]);
      });
    }
  }
  device.release(buffer::filter_guides);
  device.release(buffer::filter_light);
  device.release(buffer::filter_links);
  return sums;
}

}  // namespace lightkiln
