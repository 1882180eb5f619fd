#include "inspect/daylight.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "scene/lighting/lighting.hpp"

namespace lightkiln {
namespace {

// Together they light open ground to about 1, which displays well with no exposure set.
constexpr vec3 default_sky{0.3F, 0.38F, 0.5F};
constexpr Sun default_sun{{-0.4F, -0.8F, -0.45F}, 2.5F};

/// Whether a lamp is more than an indicator: it gives a ten-thousandth of a lux across a room, and has some range.
bool is_strong(const Light& light, const Surfaces& surfaces) {
  if (light.type == LightType::directional) return true;
  const float room = std::min(surfaces.size(), 10.F);
  return shader::max_component(light.intensity) > 1e-4F * room * room && (light.range == 0 || light.range > room / 20);
}

std::string sky_flag() { return fmt::format("--sky {},{},{}", default_sky.x, default_sky.y, default_sky.z); }

void tell_of_daylight(const Scene& scene, Findings& findings) {
  std::vector<std::string> weak;
  for (const Light& light : scene.lights) weak.push_back(light.name);
  for (const Instance& instance : scene.instances) {
    if (scene.material_of(instance).emission != vec3(0)) weak.push_back(instance.name);
  }
  const std::string cause = weak.empty() ? "the scene has no light"
                                         : fmt::format("the scene gets next to no light from {}", list_names(weak));
  findings.notes.push_back(fmt::format(
      "{}, so it gets a default daylight: {} --sun={},{},{},{}; --sky 0,0,0 leaves that out", cause, sky_flag(),
      default_sun.direction[0], default_sun.direction[1], default_sun.direction[2], default_sun.lux));
}

}  // namespace

void add_daylight(Scene& scene, const Settings& settings) {
  scene.sky = even_sky(default_sky, settings);
  scene.lights.push_back(make_sun(default_sun, settings));
}

void choose_daylight(Scene& scene, const Settings& settings, const Surfaces& surfaces, const std::vector<bool>& works,
                     std::span<const std::uint32_t> emitters, Findings& findings) {
  if (settings.sky) return;
  std::vector<std::string> sources;
  std::vector<std::string> suns;
  bool has_movable = false;
  for (std::size_t i = 0; i < scene.lights.size(); ++i) {
    const Light& light = scene.lights[i];
    if (works[i] && is_strong(light, surfaces)) sources.push_back(light.name);
    if (light.type == LightType::directional && light.mobility != Mobility::movable) suns.push_back(light.name);
    has_movable |= light.mobility == Mobility::movable && is_strong(light, surfaces);
  }
  for (const std::uint32_t instance : emitters) sources.push_back(scene.instances[instance].name);

  const bool dark_by_choice = settings.light_scale == 0 || settings.emission_scale == 0 || !settings.lights.empty();
  if (sources.empty() && !settings.sun && !dark_by_choice && !has_movable) {
    tell_of_daylight(scene, findings);
    return add_daylight(scene, settings);
  }
  if (sources.empty() && !settings.sun && !dark_by_choice) {
    findings.warnings.emplace_back(
        "every light is movable or animated, so the bake is black; make one static, or give --sky or --sun");
    return;
  }
  if (!settings.sun) {
    findings.notes.push_back(fmt::format(
        "{}, so it gets no default daylight; --sky and --sun add some",
        sources.empty() ? "the settings change the scene's lights" : "the scene is lit by " + list_names(sources)));
  }
  const auto is_dome = [&](std::uint32_t i) { return scene.instances[i].role == Role::backdrop; };
  if (!suns.empty() && std::ranges::none_of(emitters, is_dome)) {
    findings.notes.push_back(fmt::format("{} shines from a black sky, so shadows get only bounced light; {} adds a sky",
                                         list_names(suns), sky_flag()));
  }
  if (settings.sky_rotation != 0 || settings.sky_intensity != 1 || settings.sky_group)
    findings.warnings.emplace_back("there is no sky, so its rotation, intensity and group have no effect; give --sky");
}

}  // namespace lightkiln
