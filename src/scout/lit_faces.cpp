#include "scout/lit_faces.hpp"

#include <algorithm>
#include <map>

namespace lightkiln {

LitFaces::LitFaces(const Scene& scene, int lod)
    : surfaces_(scene, lod), caster_(surfaces_), second_sides_(scene.instances.size(), no_index), first_numbers_{0} {
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> fronts;
  for (std::uint32_t i = 0; i < scene.instances.size(); ++i) {
    const Instance& instance = scene.instances[i];
    const bool counts = instance.is_lightmapped() && std::ranges::binary_search(surfaces_.instances(), i);
    first_numbers_.push_back(first_numbers_.back() + (counts ? scene.meshes[instance.mesh].triangles.size() : 0));
    if (!instance.single_sided) continue;
    const auto [front, is_new] = fronts.try_emplace({instance.node, instance.mesh}, i);
    if (!is_new && instance.back) second_sides_[front->second] = i;
  }
  twins_ = find_twins(first_numbers_.back(), [&](std::uint32_t number) {
    const uvec2 own = numbered(number);
    std::array<vec3, 3> corners = surfaces_.corners(own.x, own.y);
    if (scene.instances[own.x].is_mirrored() != scene.instances[own.x].back) std::swap(corners[1], corners[2]);
    return corners;
  });
}

uvec2 LitFaces::numbered(std::uint32_t number) const {
  const auto first = std::prev(std::ranges::upper_bound(first_numbers_, number));
  return {first - first_numbers_.begin(), number - *first};
}

std::optional<uvec2> LitFaces::twin_of(std::uint32_t instance, std::uint32_t triangle) const {
  const std::uint32_t number = first_numbers_[instance] + triangle;
  if (number >= first_numbers_[instance + 1] || twins_[number].triangle == no_index) return std::nullopt;
  return numbered(twins_[number].triangle);
}

bool LitFaces::has_foreign_twin(std::uint32_t instance, std::uint32_t triangle) const {
  const std::optional<uvec2> twin = twin_of(instance, triangle);
  return twin && twin->x != instance;
}

FaceHit LitFaces::side_of(SurfacePoint point, const vec3& direction) const {
  const bool back = dot(direction, point.normal) > 0;
  if (back) point.normal = -point.normal;
  const std::uint32_t second_side = second_sides_[point.instance];
  const std::optional<uvec2> twin = twin_of(point.instance, point.triangle);
  FaceHit hit{0, point, true, second_side != no_index || twin};
  if (back == scene().instances[point.instance].back) return hit;
  hit.is_lit = hit.is_sheet;
  if (second_side != no_index) {
    hit.point.instance = second_side;
  } else if (twin) {
    const std::array<vec3, 3> own = surfaces_.corners(point.instance, point.triangle);
    hit.point.instance = twin->x;
    hit.point.triangle = twin->y;
    for (int k = 0; const vec3& corner : surfaces_.corners(twin->x, twin->y))
      hit.point.weights[k++] = point.weights[corner == own[0] ? 0 : corner == own[1] ? 1 : 2];
  }
  return hit;
}

FaceHit LitFaces::cast(const vec3& from, const vec3& direction, Stop stop, float reach) const {
  const RayHit met = caster_.cast(from, direction, stop, reach);
  if (met.escaped()) return {};
  FaceHit hit = side_of(met.point, direction);
  hit.distance = met.distance;
  return hit;
}

}  // namespace lightkiln
