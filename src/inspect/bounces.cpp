#include "inspect/bounces.hpp"

#include <fmt/core.h>

#include "core/parallel.hpp"
#include "inspect/surroundings.hpp"
#include "scene/surface.hpp"
#include "settings/settings.hpp"

namespace lightkiln {
namespace {

constexpr std::uint32_t pilot_paths = 2048;
/// A lone long path is luck, and a few are a room.
constexpr std::size_t least_endless_paths = 4;

struct PathEnd {
  int bounces = 0;
  SurfacePoint point;
  vec3 side{0};
};

/// The most of any colour that goes on from there.
float albedo_at(const Scene& scene, const SurfacePoint& point) {
  const Instance& instance = scene.instances[point.instance];
  if (!instance.contribute_bounces) return 0;
  const Mesh& mesh = scene.meshes[instance.mesh];
  const std::optional<vec3>& given = scene.material_of(instance).bounce_albedo;
  return shader::max_component(
      given ? *given : surface_at(scene, mesh, mesh.triangles[point.triangle], point.weights).base_color);
}

PathEnd follow_path(const RayCaster& caster, std::uint32_t index) {
  const Scene& scene = caster.scene();
  PathEnd end{0, caster.surfaces().sample(index)};
  const bool from_back = scene.material_of(scene.instances[end.point.instance]).double_sided && index / 2 % 2 == 0;
  end.side = from_back ? -end.point.normal : end.point.normal;
  for (; end.bounces < most_default_bounces && end.side != vec3(0); ++end.bounces) {
    const std::uint32_t seed = shader::hash(index, end.bounces);
    const RayHit hit = caster.cast(end.point.beside(end.side), random_direction_over(end.side, seed), Stop::sight);
    if (!hit.is_drawn(scene) || shader::to_unit(shader::hash(~seed)) >= albedo_at(scene, hit.point)) break;
    end.point = hit.point;
    end.side = hit.back ? -hit.point.normal : hit.point.normal;
  }
  return end;
}

}  // namespace

int count_bounces(const RayCaster& caster, const std::function<const Air&()>& air, Findings& findings) {
  std::vector<PathEnd> ends(pilot_paths);
  parallel_for(ends.size(), 64, [&](std::size_t i) { ends[i] = follow_path(caster, static_cast<std::uint32_t>(i)); });

  int bounces = least_default_bounces;
  std::vector<std::uint32_t> endless;
  for (std::uint32_t i = 0; i < ends.size(); ++i) {
    const PathEnd& end = ends[i];
    // The inside of a white box keeps paths going too, but has no light to lose.
    if (end.bounces <= least_default_bounces || air().before(end.point, end.side, 0, i) != Space::lit) continue;
    bounces = std::max(bounces, end.bounces);
    if (end.bounces == most_default_bounces) endless.push_back(end.point.instance);
  }
  if (endless.size() >= least_endless_paths) {
    findings.notes.push_back(
        fmt::format("the light between {} has not converged after {} bounces, and stops there; they are nearly pure "
                    "white and let no light out, so give them a base colour of 0.8 or less, or set --bounces",
                    list_names(caster.scene(), endless), most_default_bounces));
  }
  return bounces;
}

}  // namespace lightkiln
