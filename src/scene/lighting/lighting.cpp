#include "scene/lighting/lighting.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/decimal.hpp"
#include "core/limits.hpp"
#include "core/refusal.hpp"
#include "lightkiln/error.hpp"
#include "scene/files/files.hpp"
#include "scene/images/hdr_file.hpp"

namespace lightkiln {
namespace {

constexpr auto max_brightness = static_cast<float>(scene_limits::brightness);

bool is_brightness(float value) { return value >= 0 && value <= max_brightness; }

Image<vec3> read_sky_image(const std::filesystem::path& file, Observer& observer) {
  Image<vec3> image;
  try {
    const SharedBytes bytes = read_input_file(file, "the sky");
    if (bytes.text().starts_with("#?")) {
      image = decode_radiance_sky(bytes, observer);
    } else if (bytes.text().starts_with("\x76\x2F\x31\x01")) {
      image = read_exr_sky(file, observer);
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

Sky make_sky(const SkySetting& setting, const Settings& settings, LightFiles& files, Observer& observer) {
  Sky sky = even_sky(vec3(1), settings);
  sky.rotation = glm::radians(settings.sky_rotation);
  if (const auto* file = std::get_if<std::filesystem::path>(&setting)) {
    sky.image = read_sky_image(files.from_settings(*file), observer);
    return sky;
  }
  sky.color *= to_vec3(std::get<0>(setting));
  if (!std::ranges::all_of(to_array(sky.color), is_brightness)) {
    throw Error(Failure::usage,
                fmt::format("the sky's radiance must be from 0 to {}", as_typed(scene_limits::brightness)));
  }
  return sky;
}

}  // namespace

Sky even_sky(const vec3& radiance, const Settings& settings) {
  return {.color = radiance * settings.sky_intensity, .group = settings.sky_group.value_or("")};
}

Light make_sun(const Sun& sun, const Settings& settings) {
  const dvec3 direction = to_vec3(sun.direction);
  if (!std::isnormal(glm::length(direction)) || !is_brightness(sun.lux)) {
    throw Error(Failure::usage, fmt::format("the sun needs a direction other than 0,0,0, and from 0 to {} lux",
                                            as_typed(scene_limits::brightness)));
  }
  return {.name = "sun",
          .type = LightType::directional,
          .direction = glm::normalize(direction),
          .intensity = vec3(sun.lux),
          .radius = sun_radius(settings.sun_angle)};
}

void add_lighting(Scene& scene, std::vector<LightSource> sources, const Settings& settings, LightFiles& files,
                  Observer& observer) {
  if (settings.sky) scene.sky = make_sky(*settings.sky, settings, files, observer);
  if (settings.sun) sources.push_back({.light = make_sun(*settings.sun, settings), .strength = settings.sun->lux});
  add_lights(std::move(sources), settings, files, scene, observer);
}

}  // namespace lightkiln
