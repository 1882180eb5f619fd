// The triangles that a device traces: most where they lie, and those that repeat once, under many instances.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include "backend/shader_types.hpp"

namespace lightkiln {

/// Consecutive entries of Geometry::triangles.
struct TriangleRange {
  std::uint32_t first = 0;
  std::uint32_t count = 0;

  [[nodiscard]] std::uint32_t end() const { return first + count; }
};

/// The triangles that share one space: a prototype's own, or the world's.
struct Shape {
  TriangleRange opaque;
  TriangleRange see_through;
  TriangleRange untraced;

  [[nodiscard]] std::uint32_t traced_count() const { return opaque.count + see_through.count; }
  [[nodiscard]] std::uint32_t count() const { return traced_count() + untraced.count; }
  /// Its `i`th triangle, counted through the three ranges in turn.
  [[nodiscard]] std::uint32_t triangle(std::size_t i) const {
    const auto index = static_cast<std::uint32_t>(i);
    if (index < opaque.count) return opaque.first + index;
    return index < traced_count() ? see_through.first + index - opaque.count : untraced.first + index - traced_count();
  }
};

/// What it points to must outlive the device's use of it.
struct Geometry {
  std::span<const vec4> positions;
  /// In three runs: opaque, see-through and untraced. Each holds the flattened triangles, then each prototype's.
  std::span<const shader::Triangle> triangles;
  std::uint32_t first_see_through = 0;
  std::uint32_t untraced = 0;         ///< The last so many triangles are reached only by way of their twins.
  std::span<const Shape> prototypes;  ///< Each has a traced triangle.
  std::span<const shader::InstanceData> instances;

  /// The triangles that are in the world's space. There may be none, if there are instances.
  [[nodiscard]] Shape flattened() const {
    const auto end = static_cast<std::uint32_t>(triangles.size());
    const std::uint32_t first_untraced = end - untraced;
    const Shape next = prototypes.empty() ? Shape{{first_see_through}, {first_untraced}, {end}} : prototypes.front();
    return {{0, next.opaque.first},
            {first_see_through, next.see_through.first - first_see_through},
            {first_untraced, next.untraced.first - first_untraced}};
  }
  /// In the space of its shape.
  [[nodiscard]] std::array<vec3, 3> corners(std::size_t triangle) const {
    const uvec3 vertices = triangles[triangle].vertices;
    return {positions[vertices.x], positions[vertices.y], positions[vertices.z]};
  }
};

/// From its prototype's space to the world's.
inline dmat4 to_world(const shader::InstanceData& instance) {
  return transpose(dmat4(instance.to_world[0], instance.to_world[1], instance.to_world[2], glm::dvec4(0, 0, 0, 1)));
}

/// A box that holds `box` after `matrix`.
inline Bounds<dvec3> transform_box(const dmat4& matrix, const Bounds<dvec3>& box) {
  const dvec3 center = transform_point(matrix, box.center());
  const dvec3 half = glm::dmat3(abs(dvec3(matrix[0])), abs(dvec3(matrix[1])), abs(dvec3(matrix[2]))) * box.size() / 2.0;
  return {center - half, center + half};
}

}  // namespace lightkiln
