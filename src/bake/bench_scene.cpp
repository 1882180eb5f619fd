#include "bake/bench_scene.hpp"

#include <functional>

#include "backend/shader_types.hpp"

namespace lightkiln {
namespace {

using shader::pi;

constexpr vec3 hall{24, 6, 12};
constexpr int bays = 6;

/// A smooth grid over the unit square, which faces the way of its first axis crossed with its second.
Mesh sheet(const ivec2& cells, const std::function<vec3(vec2)>& place) {
  Mesh mesh;
  for (int y = 0; y <= cells.y; ++y) {
    for (int x = 0; x <= cells.x; ++x) {
      const vec2 at = vec2(x, y) / vec2(cells);
      constexpr float step = 1e-3F;
      mesh.positions.push_back(place(at));
      mesh.normals.push_back(normalize(cross(place(at + vec2(step, 0)) - place(at - vec2(step, 0)),
                                             place(at + vec2(0, step)) - place(at - vec2(0, step)))));
      if (x == 0 || y == 0) continue;
      const auto last = static_cast<std::uint32_t>(mesh.positions.size() - 1);
      const std::uint32_t below = last - cells.x - 1;
      mesh.triangles.insert(mesh.triangles.end(), {{below - 1, below, last}, {below - 1, last, last - 1}});
    }
  }
  return mesh;
}

Mesh panel(const vec3& corner, const vec3& u, const vec3& v) {
  return {.positions = {corner, corner + u, corner + u + v, corner + v}, .triangles = {{0, 1, 2}, {0, 2, 3}}};
}

Mesh column(const vec3& foot) {
  return sheet({8, 48}, [=](vec2 at) {
    const float angle = 2 * pi * at.y;
    const float radius = 0.35F - 0.06F * at.x + 0.015F * std::cos(12 * angle);
    return foot + vec3(radius * std::cos(angle), hall.y * at.x, radius * std::sin(angle));
  });
}

Mesh carved_ball(const vec3& center) {
  return sheet({56, 32}, [=](vec2 at) {
    // Short of the poles, where a grid has no normal.
    const vec2 angles(2 * pi * at.x, pi * (0.01F + 0.98F * at.y));
    const float radius = 0.8F + 0.05F * std::sin(7 * angles.x) * std::sin(6 * angles.y);
    return center + radius * vec3(std::sin(angles.y) * std::cos(angles.x), std::cos(angles.y),
                                  std::sin(angles.y) * std::sin(angles.x));
  });
}

}  // namespace

Scene make_bench_scene() {
  Scene scene;
  enum Paint : std::uint32_t { plaster, clay, copper, glow };
  scene.materials = {{.base_color = {0.7F, 0.68F, 0.62F, 1}},
                     {.base_color = {0.55F, 0.25F, 0.15F, 1}},
                     {.base_color = {0.15F, 0.45F, 0.4F, 1}},
                     {.base_color = {0, 0, 0, 1}, .emission = {6, 5, 3}}};
  const auto add = [&](Mesh mesh, Paint paint) {
    mesh.material = paint;
    scene.instances.push_back({.mesh = static_cast<std::uint32_t>(scene.meshes.size())});
    scene.meshes.push_back(std::move(mesh));
  };
  const vec3 x(hall.x, 0, 0);
  const vec3 y(0, hall.y, 0);
  const vec3 z(0, 0, hall.z);
  add(panel(vec3(0), z, x), clay);
  add(panel(vec3(0), x, y), plaster);
  add(panel(z, y, x), plaster);
  add(panel(vec3(0), y, z), plaster);
  add(panel(x, z, y), copper);
  add(panel({0.05F, 2, 4}, y / 3.F, z / 3.F), glow);
  const vec3 bay = x / float{bays};
  for (int i = 0; i < bays; ++i) {
    const vec3 start = bay * static_cast<float>(i);
    add(panel(start + y, bay * 0.8F, z), plaster);
    for (const float across : {0.25F, 0.75F}) add(column(start + bay * 0.4F + z * across), plaster);
    add(carved_ball(start + bay * 0.5F + z * 0.5F + vec3(0, 0.7F, 0)), i % 2 == 0 ? copper : plaster);
    scene.lights.push_back({.position = start + bay * 0.5F + y * 0.6F + z * 0.08F, .intensity = {4, 3, 2}});
  }
  scene.lights.push_back(
      {.type = LightType::directional, .direction = normalize(vec3(0.4F, -1, 0.3F)), .intensity = vec3(10)});
  scene.sky.color = {0.6F, 0.8F, 1.2F};
  return scene;
}

}  // namespace lightkiln
