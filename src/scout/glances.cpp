#include "scout/glances.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "inspect/surroundings.hpp"

namespace lightkiln {
namespace {

constexpr float few_steps = 3;
/// Every so many glances go along a sun's light, since a tall thing's shadow can lie far from everything.
constexpr std::uint32_t glances_per_sunward = 8;
/// Every so many stop at glass, which has texels too.
constexpr std::uint32_t glances_per_glass = 4;
/// Out of doors most glances find the sky.
constexpr std::uint32_t max_rounds = 8;
/// A space this narrow, as a share of the viewing distance, has half its share of viewers.
constexpr float narrow_share = 0.25F;
/// As shares of the free way from a surface.
constexpr float nearest_eye = 0.15F;
constexpr float farthest_eye = 0.85F;

std::optional<Glance> try_glance(const LitFaces& faces, std::span<const vec3> suns, std::uint32_t index) {
  const std::uint32_t seed = shader::hash(index);
  const SurfacePoint point = faces.surfaces().sample(index);
  const Instance& instance = faces.scene().instances[point.instance];
  const bool is_turned = faces.side_of(point, point.normal).is_sheet ? seed % 2 == 0 : instance.back;
  const vec3 side = is_turned ? -point.normal : point.normal;
  if (side == vec3(0)) return std::nullopt;

  const float reach = viewing_distance(faces.surfaces());
  const vec3 away = random_direction_over(side, shader::hash(seed, 1));
  const FaceHit ahead = faces.cast(point.beside(side), away, Stop::surface, reach);
  if (!ahead.escaped() && !ahead.is_lit) return std::nullopt;
  const float room = std::min(ahead.distance, reach);
  const vec2 u = shader::to_unit2(shader::hash(seed, 2));
  if (u.x > shader::square(room) / (shader::square(room) + shader::square(narrow_share * reach))) return std::nullopt;
  const vec3 eye = point.beside(side) + away * (room * glm::mix(nearest_eye, farthest_eye, u.y));

  const bool is_sunward = !suns.empty() && seed / 2 % glances_per_sunward == 0;
  const FaceHit seen =
      faces.cast(eye, is_sunward ? suns[index % suns.size()] : random_direction(shader::hash(seed, 3)),
                 seed / (2 * glances_per_sunward) % glances_per_glass == 0 ? Stop::surface : Stop::sight);
  if (!seen.is_lit || seen.point.normal == vec3(0)) return std::nullopt;
  return Glance{eye, seen.point};
}

}  // namespace

float viewing_distance(const Surfaces& surfaces) { return std::min(few_steps, surfaces.size() / 2); }

std::vector<Glance> take_glances(const LitFaces& faces, std::size_t count) {
  std::vector<vec3> suns;
  for (const Light& light : faces.scene().lights) {
    if (light.type == LightType::directional && light.mobility != Mobility::movable) suns.push_back(light.direction);
  }
  std::vector<Glance> glances;
  std::vector<std::optional<Glance>> tried(count / 2 + 1);
  for (std::size_t round = 0; round < 2 * max_rounds && glances.size() < count && !faces.surfaces().sampled().empty();
       ++round) {
    parallel_for(tried.size(), 256, [&](std::size_t i) {
      tried[i] = try_glance(faces, suns, static_cast<std::uint32_t>(round * tried.size() + i));
    });
    for (const std::optional<Glance>& glance : tried) {
      if (glance && glances.size() < count) glances.push_back(*glance);
    }
  }
  return glances;
}

}  // namespace lightkiln
