#pragma once

#include <cmath>
#include <numbers>
#include <vector>

#include "scene/scene.hpp"

// Scenes made in memory, and closed forms for their light.

namespace lightkiln::test {

/// Three corners to a triangle.
using Soup = std::vector<vec3>;

inline constexpr float pi = std::numbers::pi_v<float>;
inline constexpr vec3 up{0, 1, 0};
inline const std::vector<vec3> axes{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {-1, 0, 0}, {0, -1, 0}, {0, 0, -1}};

/// With half-edges u and v, facing u x v.
inline Soup quad(vec3 center, vec3 u, vec3 v) {
  return {center - u - v, center + u - v, center + u + v, center - u - v, center + u + v, center - u + v};
}
inline Soup ground(float half = 2, vec3 center = vec3(0)) { return quad(center, {0, 0, half}, {half, 0, 0}); }
/// Faces down, with u along +X and v along +Z.
inline Soup overhead(float half, vec3 center) { return quad(center, {half, 0, 0}, {0, 0, half}); }

inline Soup box(vec3 low, vec3 high, bool inward = false) {
  const vec3 half = (high - low) / 2.F;
  Soup soup;
  for (int face = 0; face < 6; ++face) {
    const float side = (face < 3) == inward ? -1.F : 1.F;
    const Soup part =
        quad(low + half + axes[face] * half, axes[(face + 1) % 3] * half, axes[(face + 2) % 3] * half * side);
    soup.insert(soup.end(), part.begin(), part.end());
  }
  return soup;
}

inline Soup flipped(Soup soup) {
  for (std::size_t i = 0; i < soup.size(); i += 3) std::swap(soup[i + 1], soup[i + 2]);
  return soup;
}
inline Soup operator+(Soup soup, const Soup& more) {
  soup.insert(soup.end(), more.begin(), more.end());
  return soup;
}

/// Wound outward. With `rings` of 6 it is the upper half.
inline Soup sphere(float radius, vec3 center = vec3(0), int rings = 12) {
  const auto point = [&](int ring, int step) {
    const float down = static_cast<float>(ring) * pi / 12;
    const float round = static_cast<float>(step % 24) * pi / 12;
    const float across = ring % 12 == 0 ? 0 : std::sin(down);
    return center + radius * vec3(across * std::cos(round), std::cos(down), across * std::sin(round));
  };
  Soup soup;
  for (int i = 0; i < rings; ++i) {
    for (int j = 0; j < 24; ++j) {
      if (i > 0) soup.insert(soup.end(), {point(i, j), point(i, j + 1), point(i + 1, j + 1)});
      if (i < 11) soup.insert(soup.end(), {point(i, j), point(i + 1, j + 1), point(i + 1, j)});
    }
  }
  return soup;
}

/// The faces of a box that `faces` lists, in the order of `axes`.
inline Soup faces_of(const Soup& box, std::initializer_list<int> faces) {
  Soup soup;
  for (const int face : faces) soup.insert(soup.end(), box.begin() + 6 * face, box.begin() + 6 * face + 6);
  return soup;
}

/// A room of 4 x 2.5 x 4 m on the origin, wound inward, with a square window in the middle of its wall at +X.
inline Soup room(float window = 0) {
  Soup closed = box({-2, 0, -2}, {2, 2.5F, 2}, true);
  if (window == 0) return closed;
  const float half = window / 2;
  Soup soup = faces_of(closed, {1, 2, 3, 4, 5});
  for (const float side : {-1.F, 1.F}) {
    soup = soup + quad({2, 1.25F + side * (1.25F + half) / 2, 0}, {0, 0, 2}, {0, (1.25F - half) / 2, 0}) +
           quad({2, 1.25F, side * (2 + half) / 2}, {0, 0, (2 - half) / 2}, {0, half, 0});
  }
  return soup;
}
/// The pane for that window, facing in.
inline Soup pane(float window) { return quad({2, 1.25F, 0}, {0, 0, window / 2}, {0, window / 2, 0}); }

inline Material matte(vec3 albedo, float emission = 0) {
  return {.base_color = vec4(albedo, 1), .emission = vec3(emission)};
}
inline Material black(float emission = 0) { return matte(vec3(0), emission); }
inline Material two_sided(Material material) {
  material.double_sided = true;
  return material;
}

/// Every quad of the soup gets the unit square as its first UV set.
inline Mesh& add(Scene& scene, const Soup& soup, const Material& material = black()) {
  Mesh mesh{.positions = soup, .uv_sets = {{}}, .material = static_cast<std::uint32_t>(scene.materials.size())};
  const std::array<vec2, 6> square{{{0, 0}, {1, 0}, {1, 1}, {0, 0}, {1, 1}, {0, 1}}};
  for (std::uint32_t i = 0; i < soup.size(); ++i) mesh.uv_sets[0].push_back(square[i % 6]);
  for (std::uint32_t i = 0; i < soup.size(); i += 3) mesh.triangles.emplace_back(i, i + 1, i + 2);
  scene.materials.push_back(material);
  scene.instances.push_back({.mesh = static_cast<std::uint32_t>(scene.meshes.size())});
  return scene.meshes.emplace_back(mesh);
}

inline Texture add_texture(Scene& scene, int width, const std::vector<glm::u8vec4>& texels) {
  scene.images.emplace_back(width, static_cast<int>(texels.size()) / width).pixels = texels;
  return {.image = static_cast<std::uint32_t>(scene.images.size() - 1), .nearest = true};
}

inline Light& add_sun(Scene& scene, float lux = pi, vec3 direction = -up) {
  return scene.lights.emplace_back(
      Light{.type = LightType::directional, .direction = normalize(direction), .intensity = vec3(lux)});
}

inline Light& add_lamp(Scene& scene, vec3 position, float candela) {
  return scene.lights.emplace_back(Light{.position = position, .intensity = vec3(candela)});
}

/// Moves everything but the sky.
inline void transform(Scene& scene, const dmat4& matrix) {
  for (Instance& instance : scene.instances) instance.to_world = matrix * instance.to_world;
  for (Light& light : scene.lights) {
    light.position = matrix * glm::dvec4(light.position, 1);
    light.direction = normalize(dvec3(matrix * glm::dvec4(light.direction, 0)));
  }
}

/// Irradiance / pi from a point light.
inline float lamp_light(vec3 point, vec3 lamp, float candela, vec3 normal = up) {
  return candela * std::max(dot(normalize(lamp - point), normal), 0.F) / dot(lamp - point, lamp - point) / pi;
}

/// Lambert's formula, for triangles wholly above the horizon.
inline float form_factor(vec3 point, vec3 normal, const Soup& soup) {
  double total = 0;
  for (std::size_t first = 0; first < soup.size(); first += 3) {
    double sum = 0;
    for (std::size_t k = 0; k < 3; ++k) {
      const dvec3 a = normalize(dvec3(soup[first + k] - point));
      const dvec3 b = normalize(dvec3(soup[first + (k + 1) % 3] - point));
      sum += std::acos(dot(a, b)) * dot(normalize(cross(a, b)), dvec3(normal));
    }
    total += std::abs(sum);
  }
  return static_cast<float>(total) / (2 * pi);
}

}  // namespace lightkiln::test
