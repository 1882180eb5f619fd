#include "render/placed_triangles.hpp"

#include <utility>

namespace lightkiln {

World lone_triangle(const World& world, const shader::Hit& hit) {
  const shader::InstanceData& instance = world.instances[hit.instance];
  const glm::dmat3 to_normal = transpose(inverse(glm::dmat3(to_world(instance))));
  World lone{.triangles = {world.triangles[hit.triangle & ~shader::hit_back_face]}, .scene = world.scene};
  uvec3 vertices = std::exchange(lone.triangles[0].vertices, {0, 1, 2});
  if (instance.mirrored != 0) std::swap(vertices.y, vertices.z);
  for (int k = 0; k < 3; ++k) {
    lone.positions.emplace_back(shader::placed_point(instance, world.positions[vertices[k]]), 0);
    const dvec3 normal = to_normal * dvec3(world.normals[vertices[k]]);
    lone.normals.emplace_back(normal == dvec3(0) ? normal : normalize(normal));
    if (!world.normal_uvs.empty()) lone.normal_uvs.push_back(world.normal_uvs[vertices[k]]);
  }
  return lone;
}

std::vector<shader::Hit> spread_hits(const World& world, std::size_t count) {
  const Shape flattened = world.geometry().flattened();
  std::size_t total = flattened.count();
  for (const shader::InstanceData& instance : world.instances) total += world.prototypes[instance.prototype].count();
  const std::size_t step = total / count + 1;
  std::vector<shader::Hit> hits;
  std::size_t next = 0;
  const auto add = [&](const Shape& shape, std::uint32_t instance) {
    for (; next < shape.count(); next += step) hits.push_back({.triangle = shape.triangle(next), .instance = instance});
    next -= shape.count();
  };
  add(flattened, shader::none);
  for (std::uint32_t i = 0; i < world.instances.size(); ++i) add(world.prototypes[world.instances[i].prototype], i);
  return hits;
}

std::vector<dvec3> enclosing_points(const World& world) {
  std::vector<bool> flattened(world.positions.size(), false);
  std::vector<Bounds<dvec3>> boxes(world.prototypes.size());
  for (std::size_t prototype = 0; prototype < boxes.size(); ++prototype) {
    const Shape& shape = world.prototypes[prototype];
    for (std::uint32_t i = 0; i < shape.count(); ++i) {
      for (const vec3& corner : world.corners(shape.triangle(i))) boxes[prototype].grow(corner);
    }
  }
  const Shape shape = world.geometry().flattened();
  for (std::uint32_t i = 0; i < shape.count(); ++i) {
    for (int k = 0; k < 3; ++k) flattened[world.triangles[shape.triangle(i)].vertices[k]] = true;
  }

  std::vector<dvec3> points;
  for (std::size_t vertex = 0; vertex < flattened.size(); ++vertex) {
    if (flattened[vertex]) points.push_back(world.origin + dvec3(world.positions[vertex]));
  }
  for (const shader::InstanceData& instance : world.instances) {
    const Bounds<dvec3>& box = boxes[instance.prototype];
    for (int k = 0; k < 8; ++k) {
      const dvec3 corner = box.low + box.size() * dvec3(k & 1, (k >> 1) & 1, k >> 2);
      points.push_back(world.origin + transform_point(to_world(instance), corner));
    }
  }
  return points;
}

}  // namespace lightkiln
