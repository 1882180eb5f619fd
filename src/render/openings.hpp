// Finds the openings that light shafts come through.
#pragma once

#include "transport/device_scene.hpp"

namespace lightkiln {

/// A beam of sunlight, on a grid across its direction.
struct Opening {
  dvec3 corner{0};
  glm::dmat3 axes{1};  ///< One cell along x, one along y, and a metre along the light.
  Image<vec2> spans;   ///< How far along the light it starts and ends in each cell; both 0 outside it.

  [[nodiscard]] bool holds(const ivec2& cell) const {
    return spans.contains(cell.x, cell.y) && spans.at(cell.x, cell.y).y > spans.at(cell.x, cell.y).x;
  }
};

/// The brightest light that is baked at all, directional ones first; null if there is none.
const Light* main_light(const Scene& scene);

/// The beams through the instances marked `shaft` or, if there are none, through every hole that the sun shines into.
std::vector<Opening> find_openings(const DeviceScene& device_scene, const Light& sun);

}  // namespace lightkiln
