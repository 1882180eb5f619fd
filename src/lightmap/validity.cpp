#include "lightmap/validity.hpp"

#include <algorithm>

#include "core/parallel.hpp"

namespace lightkiln {
namespace {

using shader::luminance;

/// A patch that mostly sees back faces is inside something, and so is a texel that sees little else...
constexpr float enclosed_patch = 0.6F;
constexpr float enclosed_texel = 0.9F;
/// ...unless it has a light of its own, as the inside of a hut made of one sheet may.
constexpr float max_buried_brightness = 0.1F;
constexpr float min_room_square_metres = 3;

/// The brightest texel beside this one on the page that it has no link to.
float light_beyond(const TexelMap& map, std::span<const Links> links, std::span<const vec3> light, std::size_t texel) {
  float brightest = 0;
  for (std::uint32_t k = 0; k < 4; ++k) {
    const std::uint32_t other = links[texel].to[k] == shader::none ? map.neighbour(texel, link_step(k)) : no_index;
    if (other != no_index) brightest = std::max(brightest, luminance(light[other]));
  }
  return brightest;
}

/// The brightest texel one or two links straight on from this one.
float light_beside(std::span<const Links> links, std::span<const vec3> light, std::size_t texel) {
  float brightest = 0;
  for (std::uint32_t link : links[texel].to) {
    for (int step = 0; step < 2 && link != shader::none; ++step) {
      brightest = std::max(brightest, luminance(light[linked_texel(link)]));
      link = links[linked_texel(link)].to[shader::link_direction(link)];
    }
  }
  return brightest;
}

/// Whether a walk of a few links leads from one texel to the other, as it does round a table's leg.
bool is_near(std::span<const Links> links, std::uint32_t from, std::uint32_t to) {
  constexpr int max_steps = 7;
  std::vector<std::uint32_t> reached{from};
  std::size_t begin = 0;
  for (int step = 0; step < max_steps; ++step) {
    for (const std::size_t end = reached.size(); begin < end; ++begin) {
      for (const std::uint32_t link : links[reached[begin]].to) {
        if (link == shader::none) continue;
        if (linked_texel(link) == to) return true;
        if (std::ranges::find(reached, linked_texel(link)) == reached.end()) reached.push_back(linked_texel(link));
      }
    }
  }
  return false;
}

}  // namespace

float reading_weight(const Texel& texel, const ivec2& step) {
  // The surface reaches about an eighth of a texel past its outermost point.
  constexpr float margin = 0.125F;
  float most = 0;
  for (unsigned left = points_of(texel); left != 0; left &= left - 1) {
    const vec2 gap = abs(shader::texel_point(std::countr_zero(left)) - 0.5F - vec2(step));
    const vec2 shares = clamp(1.F + margin - gap, 0.F, 1.F);
    most = std::max(most, shares.x * shares.y);
  }
  return most;
}

std::vector<Validity> judge_validity(const TexelMap& map, std::span<const Links> links, const Patches& patches,
                                     std::span<const vec3> light, std::span<const float> hidden,
                                     std::span<const std::uint32_t> open_ends) {
  struct Patch {
    double area = 0;
    double hidden = 0;
    double light = 0;
    float light_beyond = 0;
    bool is_open_ended = false;
  };
  std::vector<Patch> sums(patches.count);
  for (std::uint32_t i = 0; i < links.size(); ++i) {
    if (is_empty(map.texels[i])) continue;
    Patch& patch = sums[patches.of_pixel[i]];
    const double area = coverage(map.texels[i]) * shader::square(map.sites[i].size);
    patch.area += area;
    patch.hidden += hidden[i] * area;
    patch.light += luminance(light[i]) * area;
    patch.light_beyond = std::max(patch.light_beyond, light_beyond(map, links, light, i));
  }
  for (const std::uint32_t texel : open_ends) sums[patches.of_pixel[texel]].is_open_ended = true;

  std::vector<Validity> validity(links.size());
  parallel_for(validity.size(), 4096, [&](std::size_t i) {
    const Patch& patch = sums[patches.of_pixel[i]];
    const bool in_buried_patch = patch.hidden > enclosed_patch * patch.area &&
                                 patch.light <= max_buried_brightness * patch.light_beyond * patch.area;
    // The patch's mean alone would depend on dark rooms far away, and on how much of it an update traces.
    const bool buried_alone =
        hidden[i] > enclosed_texel &&
        luminance(light[i]) <=
            max_buried_brightness * std::max<double>(patch.light / patch.area, light_beside(links, light, i));
    if (is_empty(map.texels[i]) || has(map.texels[i], shader::texel_covered) || in_buried_patch || buried_alone) {
      validity[i] = Validity::buried;
    } else {
      validity[i] = patch.is_open_ended || patch.area >= min_room_square_metres ? Validity::room : Validity::cavity;
    }
  });
  return validity;
}

void darken_leaks(const TexelMap& map, std::span<const Links> links, std::span<const Validity> validity,
                  std::span<const float> hidden, std::vector<vec3>& light) {
  const std::vector<vec3> before = light;
  parallel_for(light.size(), 4096, [&](std::size_t i) {
    if (validity[i] == Validity::buried) return;
    for (int k = 0; k < 9; ++k) {
      const ivec2 step(k % 3 - 1, k / 3 - 1);
      const std::uint32_t other = map.neighbour(i, step);
      if (other == no_index || !(luminance(before[other]) * leak_contrast < luminance(light[i]))) continue;
      // The dark behind a single sheet is no place that anyone looks at.
      if (validity[other] != Validity::room || hidden[other] > hidden[i] + 0.25F) continue;
      if (reading_weight(map.texels[other], -step) > 0 && !is_near(links, other, static_cast<std::uint32_t>(i)))
        light[i] = before[other];
    }
  });
}

}  // namespace lightkiln
