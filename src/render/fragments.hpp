// The surfaces that a picture's rays meet.
#pragma once

#include "scene/surface.hpp"
#include "transport/device_scene.hpp"

namespace lightkiln {

struct ViewRay {
  dvec3 origin{0};
  vec3 direction{0, 0, -1};
  float reach = shader::unlimited;
};

/// A surface that a ray met.
struct Fragment {
  std::uint32_t ray = 0;
  float distance = 0;
  vec3 through{1};  ///< How much of its light the surfaces before it let pass.
  std::uint32_t instance = 0;
  uvec3 vertices{0};  ///< In its mesh.
  vec3 shares{0};
  shader::Site site{};  ///< On the side that the ray came from, and about the world's origin.
  shader::Site far_side{};
  SurfaceValues surface;
};

struct PeeledRays {
  std::vector<Fragment> fragments;  ///< Nearest first for each ray.
  std::vector<vec3> through;        ///< For each ray, how much it passes of what lies behind them all.
  std::vector<float> depths;        ///< Where each ray has lost half of its light, or else its reach.
};

enum class Blending { over, additive };

/// Follows each ray through all that lets light pass. Single-sided faces are not seen from behind, as in an engine, but
/// one hides a front that coincides with it unless cull_back_faces() has taken it out. The scene's world has no atlas.
PeeledRays peel(const DeviceScene& device_scene, std::span<const ViewRay> rays, Blending blending = Blending::over);

/// Every instance that is drawn at the finest level of detail, as a world. `scene` is left as it was.
World visible_world(Scene& scene);

}  // namespace lightkiln
