#include "render/culling.hpp"

#include <algorithm>

namespace lightkiln {
namespace {

void erase_triangles(World& world, const std::vector<bool>& erased) {
  std::vector<std::uint32_t> kept_before(erased.size() + 1, 0);
  for (std::size_t t = 0; t < erased.size(); ++t) {
    world.triangles[kept_before[t]] = world.triangles[t];
    world.charts[kept_before[t]] = world.charts[t];
    kept_before[t + 1] = kept_before[t] + (erased[t] ? 0 : 1);
  }
  world.triangles.resize(kept_before.back());
  world.charts.resize(kept_before.back());
  for (Shape& prototype : world.prototypes) {
    for (TriangleRange* range : {&prototype.opaque, &prototype.see_through, &prototype.untraced})
      range->first = kept_before[range->first];
  }
  world.first_see_through = kept_before[world.first_see_through];
  for (uvec3& run : world.runs) run.x = kept_before[run.x];
}

}  // namespace

World cull_back_faces(World world, const dvec3& eye) {
  std::vector<bool> culled(world.triangles.size(), false);
  // A prototype's triangle faces another way in each instance, so peel() passes over its back instead.
  const Shape flattened = world.geometry().flattened();
  for (std::uint32_t i = 0; i < flattened.count(); ++i) {
    const std::uint32_t t = flattened.triangle(i);
    const auto [a, b, c] = world.corners(t);
    const dvec3 normal = cross(dvec3(b) - dvec3(a), dvec3(c) - dvec3(a));
    culled[t] = !world.is_double_sided(t) && dot(normal, eye - world.origin - dvec3(a)) < 0;
  }
  if (!culled.empty() && std::ranges::count(culled, false) == 0) culled[0] = false;
  erase_triangles(world, culled);
  return world;
}

}  // namespace lightkiln
