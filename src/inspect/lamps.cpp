#include "inspect/lamps.hpp"

#include <fmt/core.h>

#include <map>

#include "core/parallel.hpp"
#include "inspect/surroundings.hpp"

namespace lightkiln {
namespace {

constexpr std::uint32_t lamp_rays = 128;
/// A light that no ray of its own proved is looked for from this many points of the scene.
constexpr std::uint32_t max_sun_points = 1U << 17U;
constexpr std::uint32_t max_lamp_points = 1U << 13U;

/// The cosine of the widest angle from its axis at which it shines.
float widest_cosine(const Light& lamp) {
  return lamp.type == LightType::spot ? lamp.cos_outer : lamp.type == LightType::point ? -1 : 0;
}

float reach_of(const Light& lamp) { return lamp.range > 0 ? lamp.range : shader::unlimited; }

vec3 ray_direction(const Light& lamp, std::uint32_t k) {
  const vec3 spiral = shader::spiral_direction(k, lamp_rays);
  const float cosine = 1 - (1 - spiral.z) / 2 * (1 - widest_cosine(lamp));
  return shader::from_frame({normalize(vec2(spiral)) * std::sqrt(1 - cosine * cosine), cosine},
                            shader::any_tangent(lamp.direction), lamp.direction);
}

/// Where a lamp's rays start. One that is placed exactly on a surface is not shadowed by it, and one with a size shines
/// from its outside.
vec3 ray_start(const RayCaster& caster, const Light& lamp, const vec3& direction) {
  const vec3 position = lamp.position - caster.surfaces().origin();
  const float rounding = 1e-5F * std::max(shader::max_component(abs(position)), caster.surfaces().size() / 10);
  return position + direction * std::max(lamp.type <= LightType::spot ? lamp.radius : 0, rounding);
}

/// Whether it is inside a solid whose double-sided faces take its light, where nobody sees it.
bool is_walled_in(const RayCaster& caster, const Light& lamp, const std::vector<RayHit>& hits) {
  if (std::ranges::any_of(hits, &RayHit::escaped) ||
      std::ranges::count(hits, true, &RayHit::back) * 2 < std::ssize(hits))
    return false;
  for (std::uint32_t k = 0; k < hits.size(); ++k) {
    const float least_width = least_room_width(caster.surfaces());
    if (hits[k].distance < least_width) continue;
    const vec3 midway =
        ray_start(caster, lamp, ray_direction(lamp, k)) + ray_direction(lamp, k) * hits[k].distance / 2.F;
    if (Surroundings(caster, midway, 16, Stop::light).width() > least_width) return false;
  }
  return true;
}

/// Looks from the surfaces to the light. `blocked` gets what stood in the way, as seen from the light.
bool lights_any_point(const RayCaster& caster, const Light& light, std::vector<RayHit>& blocked) {
  const bool is_sun = light.type == LightType::directional;
  for (std::uint32_t k = 0; k < (is_sun ? max_sun_points : max_lamp_points); ++k) {
    const SurfacePoint point = caster.surfaces().sample(k);
    const vec3 offset = point.position - vec3(light.position - caster.surfaces().origin());
    if (!is_sun && (offset == vec3(0) || length(offset) > reach_of(light))) continue;
    const vec3 direction = is_sun ? light.direction : normalize(offset);
    const vec3 side = dot(direction, point.normal) < 0 ? point.normal : -point.normal;
    const Instance& instance = caster.scene().instances[point.instance];
    if (side != point.normal && !caster.scene().material_of(instance).double_sided) continue;
    if (!is_sun && (dot(direction, light.direction) < widest_cosine(light) || instance.holds_lamp)) continue;
    if (!is_sun) {
      if (caster.is_clear(ray_start(caster, light, direction), point.beside(side), Stop::light, light.bulb_radius))
        return true;
      continue;
    }
    blocked.push_back(caster.cast(point.beside(side), -direction, Stop::light));
    if (blocked.back().escaped()) return true;
  }
  return false;
}

struct Verdict {
  bool works = false;
  std::uint32_t blocker = no_index;
};

Verdict judge(const RayCaster& caster, const Light& light) {
  std::vector<RayHit> hits;
  if (light.type != LightType::directional) {
    hits = cast_from_lamp(caster, light);
    if (is_walled_in(caster, light, hits)) return {false, most_met(hits)};
    const auto is_lit = [&](const RayHit& hit) {
      return hit.is_drawn(caster.scene()) && hit.distance < reach_of(light);
    };
    if (std::ranges::any_of(hits, is_lit)) return {true};
    std::erase_if(hits, [&](const RayHit& hit) { return hit.distance >= reach_of(light); });
  }
  if (lights_any_point(caster, light, hits)) return {true};
  return {false, most_met(hits)};
}

}  // namespace

std::vector<RayHit> cast_from_lamp(const RayCaster& caster, const Light& lamp) {
  std::vector<RayHit> hits;
  for (std::uint32_t k = 0; k < lamp_rays; ++k) {
    const vec3 direction = ray_direction(lamp, k);
    hits.push_back(
        caster.cast(ray_start(caster, lamp, direction), direction, Stop::light, shader::unlimited, lamp.bulb_radius));
  }
  return hits;
}

std::vector<bool> find_working_lights(const RayCaster& caster, Findings& findings) {
  const Scene& scene = caster.scene();
  std::vector<Verdict> verdicts(scene.lights.size());
  const auto is_baked = [&](std::size_t i) { return scene.lights[i].mobility != Mobility::movable; };
  parallel_for(verdicts.size(), 1, [&](std::size_t i) {
    if (is_baked(i)) verdicts[i] = judge(caster, scene.lights[i]);
  });

  std::vector<bool> works;
  std::map<std::uint32_t, std::vector<std::string>> idle;  // By what blocks them.
  for (std::size_t i = 0; i < verdicts.size(); ++i) {
    works.push_back(verdicts[i].works);
    if (is_baked(i) && !works.back()) idle[verdicts[i].blocker].push_back(scene.lights[i].name);
  }
  for (const auto& [blocker, lights] : idle) {
    if (blocker == no_index) {
      // It may still be meant for what moves.
      findings.notes.push_back(
          fmt::format("the light of {} falls on no static surface; check its direction and range", list_names(lights)));
      continue;
    }
    findings.warnings.push_back(
        fmt::format(R"(the light of {} reaches nothing, since "{}" is in its way; move the light, or give that node )"
                    R"("cast_shadows": false)",
                    list_names(lights), scene.instances[blocker].name));
  }
  return works;
}

}  // namespace lightkiln
