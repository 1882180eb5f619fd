// Chooses a picture's camera, and makes its rays.
#pragma once

#include "lightkiln/render.hpp"
#include "render/fragments.hpp"

namespace lightkiln {

class Viewpoint {
 public:
  Viewpoint(const Camera& camera, const ivec2& size);

  /// Through a place in pixels from the picture's top left corner.
  [[nodiscard]] ViewRay ray(const vec2& place) const;
  /// The place in pixels where an offset from the eye shows, and in z how far ahead it lies.
  [[nodiscard]] vec3 project(const dvec3& offset) const;

  dvec3 eye;
  ivec2 size;
  float focal_length;  ///< In pixels.

 private:
  glm::dmat3 axes_;
};

Camera camera_looking(const dvec3& eye, const dvec3& direction, float vertical_fov);

/// The camera that the settings name or place, or else one that shows the scene's world well. Throws Failure::usage.
Camera choose_camera(const DeviceScene& device_scene, const RenderSettings& settings);

}  // namespace lightkiln
