#include "inspect/air.hpp"

#include <utility>

#include "core/parallel.hpp"
#include "inspect/surroundings.hpp"
#include "scene/surface.hpp"

namespace lightkiln {
namespace {

/// A line is this broad for its length.
constexpr float line_breadth = 0.02F;
/// One ray may slip through a crack; two rarely do.
constexpr std::size_t least_escapes = 2;
/// A sealed space with no lamp or camera must be this many times the least width to pass for a room.
constexpr float sealed_room_widths = 2.5F;
constexpr std::uint32_t quick_lines = 8;
/// Enough to find a window that is a hundredth of a room's walls, from some of its viewpoints.
constexpr std::uint32_t careful_lines = 48;

/// Enough for every room of a level to get a few dozen.
std::uint32_t viewpoint_count(const Surfaces& surfaces) {
  return static_cast<std::uint32_t>(
      std::clamp<std::size_t>(8 * surfaces.sampled().size() + surfaces.distinct_triangles() / 128, 2048, 1U << 16U));
}

const Material& material_at(const RayCaster& caster, const SurfacePoint& point) {
  return caster.scene().material_of(caster.scene().instances[point.instance]);
}

}  // namespace

Air::Air(const RayCaster& caster, bool emitters_light) : caster_(caster) {
  strew_viewpoints();
  parallel_for(viewpoints_.size(), 64, [&](std::size_t i) { look_around(viewpoints_[i], emitters_light); });
  spread(Space::lit);
  // Small windows, and walls that cast no shadow.
  const float least_width = least_room_width(caster.surfaces());
  parallel_for(viewpoints_.size(), 16, [&](std::size_t i) {
    Viewpoint& viewpoint = viewpoints_[i];
    if (viewpoint.space != Space::closed || viewpoint.width < sealed_room_widths * least_width) return;
    const Stop stop = viewpoint.is_room ? Stop::light : Stop::sight;
    if (Surroundings(caster, viewpoint.position, careful_lines, stop).escapes() >= least_escapes)
      viewpoint.space = Space::lit;
  });
  spread(Space::lit);
  for (Viewpoint& viewpoint : viewpoints_) {
    if (viewpoint.space == Space::closed && viewpoint.is_room) viewpoint.space = Space::dark_room;
  }
  spread(Space::dark_room);

  std::vector<NearestPoints::Point> open;
  for (std::uint32_t i = 0; i < viewpoints_.size(); ++i) {
    if (viewpoints_[i].space != Space::closed) open.push_back({viewpoints_[i].position, i});
  }
  open_ = NearestPoints(std::move(open));
}

void Air::strew_viewpoints() {
  using Cause = Viewpoint::Cause;
  const Surfaces& surfaces = caster_.surfaces();
  const Scene& scene = caster_.scene();
  const auto add_midway = [&](const vec3& from, const vec3& direction, const RayHit& hit, Cause cause) {
    if (!hit.escaped()) viewpoints_.push_back({from + direction * (hit.distance / 2), cause});
  };
  const auto add_over = [&](const SurfacePoint& point, std::uint32_t seed, bool may_glow) {
    const bool back = material_at(caster_, point).double_sided && shader::hash(~seed) % 2 == 0;
    const vec3 side = back ? -point.normal : point.normal;
    if (side == vec3(0)) return;
    const Mesh& mesh = scene.meshes[scene.instances[point.instance].mesh];
    if (may_glow && surface_at(scene, mesh, mesh.triangles[point.triangle], point.weights).emission == vec3(0)) return;
    const vec3 direction = random_direction_over(side, seed);
    add_midway(point.beside(side), direction, caster_.cast(point.beside(side), direction, Stop::sight),
               !may_glow ? Cause::none
               : back    ? Cause::emitter_back
                         : Cause::emitter_front);
  };

  const std::uint32_t count = viewpoint_count(surfaces);
  for (std::uint32_t k = 0; k < count; ++k) add_over(surfaces.sample(k), k, false);

  constexpr std::uint32_t for_each_source = 12;
  for (const std::uint32_t instance : surfaces.instances()) {
    if (scene.material_of(scene.instances[instance]).emission == vec3(0)) continue;
    for (std::uint32_t k = 0; k < for_each_source && viewpoints_.size() < std::size_t{2} * count; ++k)
      add_over(surfaces.sample(instance, k), shader::hash(instance, k), true);
  }
  for (const Light& light : scene.lights) {
    const vec3 from = light.position - surfaces.origin();
    for (std::uint32_t k = 0; k < for_each_source && light.type != LightType::directional; ++k) {
      const vec3 direction = shader::spiral_direction(k, for_each_source);
      add_midway(from, direction, caster_.cast(from, direction, Stop::light, shader::unlimited, light.bulb_radius),
                 Cause::lamp);
    }
  }
  for (const Camera& camera : scene.cameras)
    viewpoints_.push_back({dvec3(camera.to_world[3]) - surfaces.origin(), Cause::camera});
}

void Air::look_around(Viewpoint& viewpoint, bool emitters_light) const {
  using Cause = Viewpoint::Cause;
  const Surroundings around(caster_, viewpoint.position, quick_lines, Stop::sight);
  viewpoint.width = around.width();
  if (around.escapes() >= least_escapes) viewpoint.space = Space::lit;
  const float least_width = least_room_width(caster_.surfaces());
  if (viewpoint.space == Space::lit || viewpoint.width < least_width) return;

  const bool is_large = viewpoint.width >= sealed_room_widths * least_width;
  // A glowing solid is no room, but a room may have a glowing ceiling that faces away.
  const auto has_walls_to_light = [&] {
    return around.share([&](const RayHit& hit) {
      return !hit.escaped() && material_at(caster_, hit.point).emission == vec3(0);
    }) > 0.3F;
  };
  const bool glows = viewpoint.cause == Cause::emitter_front ||
                     (viewpoint.cause == Cause::emitter_back && is_large && has_walls_to_light());
  if (viewpoint.cause == Cause::lamp || (glows && emitters_light)) viewpoint.space = Space::lit;
  // An inside-out solid has fronts all round too, but it is empty, and only one thing among others.
  const bool is_no_solid = around.instance_count() >= 3 || around.extent() > caster_.surfaces().size() / 2;
  viewpoint.is_room = glows || viewpoint.cause == Cause::camera ||
                      (is_large && ((around.front_share() > 0.6F && is_no_solid) || holds_furniture(caster_, around)));
}

void Air::spread(Space space) {
  std::vector<NearestPoints::Point> newest;
  for (std::uint32_t i = 0; i < viewpoints_.size(); ++i) {
    if (viewpoints_[i].space == space) newest.push_back({viewpoints_[i].position, i});
  }
  // Each round goes at least one corner farther.
  constexpr int max_rounds = 32;
  for (int round = 0; round < max_rounds && !newest.empty(); ++round) {
    const NearestPoints others(std::exchange(newest, {}));
    std::vector<std::uint8_t> joined(viewpoints_.size());
    parallel_for(joined.size(), 64, [&](std::size_t i) {
      joined[i] = viewpoints_[i].space == Space::closed && joined_to(others, viewpoints_[i].position) != no_index;
    });
    for (std::uint32_t i = 0; i < joined.size(); ++i) {
      if (joined[i] == 0) continue;
      viewpoints_[i].space = space;
      newest.push_back({viewpoints_[i].position, i});
    }
  }
}

std::uint32_t Air::joined_to(const NearestPoints& others, const vec3& position) const {
  for (const NearestPoints::Point& other : others.near(position)) {
    if (other.id == no_index || !caster_.is_clear(position, other.position, Stop::sight)) continue;
    const vec3 along = other.position - position;
    if (along == vec3(0)) return other.id;
    const auto has_room = [&](const vec3& aside) {
      return caster_.is_clear(position + aside, other.position + aside, Stop::sight) ||
             caster_.is_clear(position - aside, other.position - aside, Stop::sight);
    };
    const vec3 across = shader::any_tangent(normalize(along));
    if (has_room(across * (line_breadth * length(along))) && has_room(cross(across, along) * line_breadth))
      return other.id;
  }
  return no_index;
}

Space Air::before(const SurfacePoint& point, const vec3& side, float gap, std::uint32_t seed) const {
  if (side == vec3(0)) return Space::closed;
  const vec3 from = point.beside(side);
  const RayHit ahead = caster_.cast(from, side, Stop::surface);
  if (ahead.escaped()) return Space::lit;
  return ahead.distance < gap ? Space::closed : at(from + side * (ahead.distance / 2), seed);
}

Space Air::at(vec3 position, std::uint32_t seed) const {
  constexpr std::uint32_t steps = 2;
  constexpr std::uint32_t rays_per_step = 4;
  std::size_t escapes = 0;
  for (std::uint32_t step = 0;; ++step) {
    if (const std::uint32_t other = joined_to(open_, position); other != no_index) return viewpoints_[other].space;
    if (step == steps) return Space::closed;
    // Along the longest ray, which leads out of a nook.
    vec3 stride(0);
    for (std::uint32_t k = 0; k < rays_per_step; ++k) {
      const vec3 direction = random_direction(shader::hash(seed, step * rays_per_step + k));
      const RayHit hit = caster_.cast(position, direction, Stop::sight);
      if (hit.escaped() && ++escapes == least_escapes) return Space::lit;
      if (!hit.escaped() && hit.distance / 2 > length(stride)) stride = direction * (hit.distance / 2);
    }
    position += stride;
  }
}

}  // namespace lightkiln
