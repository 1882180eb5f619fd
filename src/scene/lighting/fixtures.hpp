// Makes the scene's lights from what its file, their extras and the settings say.
#pragma once

#include <numbers>

#include "lightkiln/observer.hpp"
#include "scene/files/light_files.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

/// glTF's default cone, 45 degrees from the axis.
inline constexpr float default_cos_outer = std::numbers::sqrt2_v<float> / 2;

/// A light as the scene file or --sun gives it, and what its extras say.
struct LightSource {
  Light light;
  std::string own_name;  ///< Of the glTF light, where Light::name is its node's.
  vec3 color{1};         ///< Light::intensity is this times `strength`, once the settings are applied.
  float strength = 1;
  float scale = 1;  ///< Multiplies what the scene file says, and not what the settings do.
  LightSettings extras;
};

/// Light::radius of a directional light that is so many degrees across.
inline float sun_radius(float angular_diameter) { return std::sin(glm::radians(angular_diameter) / 2); }

/// Puts the lights into the scene, changed by their extras and then by the settings, with those that the settings add.
/// Those that give no light are left out. Throws Failure::usage for a name that matches nothing.
void add_lights(std::vector<LightSource> sources, const Settings& settings, LightFiles& files, Scene& scene,
                Observer& observer);

}  // namespace lightkiln
