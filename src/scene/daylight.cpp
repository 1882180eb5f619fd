#include "scene/daylight.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "lightkiln/error.hpp"
#include "scene/files.hpp"
#include "scene/images/hdr_file.hpp"
#include "scene/limits.hpp"
#include "scene/refusal.hpp"

namespace lightkiln {
namespace {

// Together they light open ground to about 1, which displays well with no exposure set.
constexpr std::array<float, 3> default_sky{0.3F, 0.38F, 0.5F};
constexpr Sun default_sun{{-0.4F, -0.8F, -0.45F}, 2.5F};

constexpr auto max_brightness = static_cast<float>(scene_limits::brightness);

bool is_brightness(float value) { return value >= 0 && value <= max_brightness; }

Image<vec3> read_sky_image(const std::filesystem::path& file, Observer& observer) {
  Image<vec3> image;
  try {
    const SharedBytes bytes = read_input_file(file, "the sky");
    if (bytes.text().starts_with("#?")) {
      image = decode_radiance(bytes);
    } else if (bytes.text().starts_with("\x76\x2F\x31\x01")) {
      image = read_exr_colors(file);
    } else {
      refuse("the sky is neither a Radiance nor an OpenEXR image", "give an equirectangular .hdr or .exr file");
    }
  } catch (const Error& error) {
    throw Error(error.failure(), fmt::format("{}: {}", file.string(), error.what()));
  }

  std::size_t unusable = 0;
  for (vec3& pixel : image.pixels) {
    for (int channel = 0; channel < 3; ++channel) {
      if (is_brightness(pixel[channel])) continue;
      pixel[channel] = 0;
      ++unusable;
    }
  }
  if (unusable > 0) {
    observer.warn(
        fmt::format("{} has negative, NaN or infinite values, which count as 0: {}", file.string(), unusable));
  }
  return image;
}

Sky make_sky(const SkySetting& setting, Observer& observer) {
  if (const auto* file = std::get_if<std::filesystem::path>(&setting))
    return {vec3(1), read_sky_image(*file, observer)};
  const auto& color = std::get<std::array<float, 3>>(setting);
  if (!std::ranges::all_of(color, is_brightness)) {
    throw Error(Failure::usage, fmt::format("the sky's radiance must be from 0 to {:g}", scene_limits::brightness));
  }
  return {vec3(color[0], color[1], color[2]), {}};
}

void add_sun(Scene& scene, const Sun& sun) {
  const dvec3 direction(sun.direction[0], sun.direction[1], sun.direction[2]);
  if (!std::isnormal(glm::length(direction)) || !is_brightness(sun.lux)) {
    throw Error(Failure::usage, fmt::format("the sun needs a direction other than 0,0,0, and from 0 to {:g} lux",
                                            scene_limits::brightness));
  }
  if (sun.lux == 0) return;
  scene.lights.push_back({.name = "sun",
                          .type = LightType::directional,
                          .direction = glm::normalize(direction),
                          .intensity = vec3(sun.lux)});
}

bool has_own_light(const Scene& scene, bool count_movable) {
  const auto counts = [&](const auto& thing) { return count_movable || thing.mobility != Mobility::movable; };
  const auto glows = [&](const Instance& instance) {
    return counts(instance) && scene.materials[scene.meshes[instance.mesh].material].emission != vec3(0);
  };
  return std::ranges::any_of(scene.lights, counts) || std::ranges::any_of(scene.instances, glows);
}

}  // namespace

void add_daylight(Scene& scene, const Settings& settings, Observer& observer) {
  if (settings.sky) scene.sky = make_sky(*settings.sky, observer);
  if (settings.sun) add_sun(scene, *settings.sun);
  if (settings.sky || settings.sun || has_own_light(scene, false)) return;
  if (has_own_light(scene, true)) {
    observer.warn("every light is movable or animated, so the bake is black; make one static, or give --sky or --sun");
    return;
  }
  scene.sky = make_sky(default_sky, observer);
  add_sun(scene, default_sun);
  observer.note(fmt::format("the scene has no light, so it gets a default daylight: --sky {},{},{} --sun={},{},{},{}",
                            default_sky[0], default_sky[1], default_sky[2], default_sun.direction[0],
                            default_sun.direction[1], default_sun.direction[2], default_sun.lux));
}

}  // namespace lightkiln
