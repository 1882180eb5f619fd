#pragma once

#include <functional>
#include <random>

#include "support/scenes.hpp"

namespace lightkiln::test {

/// A smooth, indexed grid over the unit square, which is also its first UV set.
inline Mesh& add_surface(Scene& scene, ivec2 cells, const std::function<vec3(float, float)>& point) {
  Mesh& mesh = add(scene, {});
  const auto columns = static_cast<std::uint32_t>(cells.x + 1);
  for (int y = 0; y <= cells.y; ++y) {
    for (int x = 0; x <= cells.x; ++x) {
      const vec2 uv = vec2(x, y) / vec2(cells);
      const auto here = static_cast<std::uint32_t>(mesh.positions.size());
      // Rounded, so that the ends of a closed surface meet exactly.
      mesh.positions.push_back(round(point(uv.x, uv.y) * 16384.F) / 16384.F);
      const vec3 normal = cross(point(uv.x + 1e-3F, uv.y) - point(uv.x - 1e-3F, uv.y),
                                point(uv.x, uv.y + 1e-3F) - point(uv.x, uv.y - 1e-3F));
      mesh.normals.push_back(length(normal) > 1e-9F ? normalize(normal) : vec3(0));
      mesh.uv_sets[0].push_back(uv);
      if (x == 0 || y == 0) continue;
      mesh.triangles.emplace_back(here - columns - 1, here - columns, here);
      mesh.triangles.emplace_back(here - columns - 1, here, here - 1);
    }
  }
  return mesh;
}

inline vec3 around(float turns, float radius, float height) {
  return {radius * std::cos(2 * pi * turns), height, -radius * std::sin(2 * pi * turns)};
}

inline Mesh& add_sphere(Scene& scene) {
  return add_surface(scene, {32, 16}, [](float u, float v) { return around(u, std::sin(pi * v), -std::cos(pi * v)); });
}

inline Mesh& add_cylinder(Scene& scene) {
  return add_surface(scene, {24, 3}, [](float u, float v) { return around(u, 0.5F, 2 * v); });
}

/// One of everything that makes unwrapping hard.
inline Scene menagerie(unsigned seed) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<float> any(-1, 1);
  Scene scene;
  add_sphere(scene);
  add_cylinder(scene);
  add_surface(scene, {24, 12},
              [](float u, float v) { return around(u, 1 + 0.3F * std::cos(2 * pi * v), 0.3F * std::sin(2 * pi * v)); });
  add_surface(scene, {72, 2}, [](float u, float v) { return around(3 * u, 1 - 0.5F * v, u); });
  for (vec3& point : add_surface(scene, {20, 20}, [](float u, float v) { return vec3(u, v, 0); }).positions)
    point.z += 0.03F * any(random);
  scene.meshes.back().normals.clear();
  Soup loose = box(vec3(0), vec3(1.3F, 0.4F, 0.02F));
  for (int i = 0; i < 90; ++i) loose.push_back(vec3(any(random), any(random), any(random)) * (i < 45 ? 0.5F : 0.02F));
  loose.insert(loose.end(), {loose[0], loose[1], loose[2], loose[0], loose[2], loose[1], vec3(0), vec3(0), vec3(1)});
  add(scene, loose);
  return scene;
}

}  // namespace lightkiln::test
