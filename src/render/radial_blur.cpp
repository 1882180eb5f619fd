#include "render/radial_blur.hpp"

#include <utility>

#include "core/parallel.hpp"
#include "core/tone.hpp"

namespace lightkiln {
namespace {

constexpr int taps = 96;
/// The streaks are gone once the light is this share of the picture's height outside it.
constexpr float fade_margin = 0.5F;
/// They are as strong as this many metres of the fog would scatter.
constexpr float nominal_depth = 2.5F;
constexpr float glow_anisotropy = 0.7F;

}  // namespace

void add_radial_blur(const Light& light, float extinction, const Viewpoint& view, Picture& picture) {
  const bool is_sun = light.type == LightType::directional;
  const dvec3 offset = is_sun ? -dvec3(light.direction) : light.position - view.eye;
  const vec3 place = view.project(offset);
  const vec2 size = view.size;
  const float fade = 1 - distance(vec2(place), clamp(vec2(place), vec2(0), size)) / (fade_margin * size.y);
  if (!(place.z > 0 && fade > 0)) return;

  // What stands out of the picture, and the light's own glow wherever nothing hides it.
  const float threshold = 3 * brightness_at(std::array{&std::as_const(picture.radiance)}, 0.5);
  const float reach = is_sun ? shader::unlimited / 2 : static_cast<float>(length(offset));
  const vec3 irradiance = light.intensity / static_cast<float>(dot(offset, offset));
  Image<vec3> bright(view.size.x, view.size.y);
  const auto center_of = [&](std::size_t i) { return vec2(i % bright.width, i / bright.width) + 0.5F; };
  parallel_for(bright.pixels.size(), 1024, [&](std::size_t i) {
    bright.pixels[i] = max(picture.radiance.pixels[i] - threshold, 0.F);
    if (picture.depths.pixels[i] < reach) return;
    bright.pixels[i] +=
        irradiance *
        shader::henyey_greenstein(dot(view.ray(center_of(i)).direction, vec3(normalize(offset))), glow_anisotropy);
  });

  const float strength = -std::expm1(-extinction * nominal_depth) * fade * fade / taps;
  parallel_for(bright.pixels.size(), 256, [&](std::size_t i) {
    for (int tap = 0; tap < taps; ++tap) {
      const float share = (static_cast<float>(tap) + shader::to_unit(shader::hash(i))) / taps;
      const ivec2 from = floor(mix(center_of(i), vec2(place), share));
      if (bright.contains(from.x, from.y))
        picture.radiance.pixels[i] += bright.at(from.x, from.y) * (strength * 2 * (1 - share));
    }
  });
}

}  // namespace lightkiln
