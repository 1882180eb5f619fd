#include <algorithm>
#include <map>

#include "inspect/daylight.hpp"
#include "inspect/surroundings.hpp"
#include "transport/glow.hpp"

namespace lightkiln {
namespace {

/// The mean irradiance / pi from which a scene counts as lit: about a dim room's share of the default daylight.
constexpr double least_light = 0.01;
/// Authors give leaves and sky-lit walls a glow below this many cd/m2, to fake the light that a bake brings.
constexpr float faintest_lamp = 0.3F;
/// Emission above 1 takes an extension, so it is meant as a lamp, however much dark ground lies around.
constexpr float brightest_plain = 1.001F;
constexpr double max_area_around_lamps = 2000;
constexpr std::uint32_t rays = 4096;

/// A part of a mesh that glows about evenly.
struct Spot {
  std::uint32_t triangle;
  vec3 weights;  ///< Of its middle.
};

struct GlowingMesh {
  std::vector<Spot> spots;
  std::vector<double> powers;  ///< Running sums of radiance times area, for a mesh of area 1.
};

GlowingMesh find_spots(const Scene& scene, const Mesh& mesh, GlowFinder& finder, float faintest) {
  const Material& material = scene.materials[mesh.material];
  std::vector<GlowingTriangle> triangles;
  double area = 0;
  for (const uvec3& v : mesh.triangles) {
    GlowingTriangle& triangle = triangles.emplace_back();
    area += triangle.area = length(doubled_area_vector(mesh.positions, v));
    for (int k = 0; k < 3 && material.emission_texture; ++k)
      triangle.uvs[k] =
          material.emission_texture->transform * vec3(mesh.uv_sets[material.emission_texture->uv_set][v[k]], 1);
  }
  GlowingMesh found;
  double power = 0;
  for (const GlowCell& cell : finder.divide(material, triangles)) {
    if (cell.first_half != no_index || !(cell.radiance > faintest) || !(triangles[cell.triangle].area > 0)) continue;
    const vec2 middle = (cell.corners[0] + cell.corners[1] + cell.corners[2]) / 3.F;
    found.spots.push_back({cell.triangle, {1 - middle.x - middle.y, middle}});
    found.powers.push_back(power += cell.radiance * cell.share() * triangles[cell.triangle].area / area);
  }
  return found;
}

/// The share of an instance's light that falls on a surface. That of a lone glowing thing leaves the scene.
double share_received(const RayCaster& caster, std::uint32_t instance, const GlowingMesh& glow, std::uint32_t count) {
  const bool double_sided = caster.scene().material_of(caster.scene().instances[instance]).double_sided;
  std::uint32_t received = 0;
  for (std::uint32_t k = 0; k < count; ++k) {
    const Spot& spot = glow.spots[pick_by_sums(glow.powers, shader::sobol2(k, instance).x)];
    const SurfacePoint point = caster.surfaces().point(instance, spot.triangle, spot.weights);
    for (int back = 0; back <= (double_sided ? 1 : 0) && point.normal != vec3(0); ++back) {
      const vec3 side = back == 0 ? point.normal : -point.normal;
      const RayHit hit = caster.cast(point.beside(side), random_direction_over(side, k), Stop::light);
      // A solid's inside gets all of its own light, for nobody to see.
      received += !hit.escaped() && (hit.point.instance != instance || !hit.back) ? 1 : 0;
    }
  }
  return static_cast<double>(received) / count;
}

}  // namespace

std::vector<std::uint32_t> find_lighting_emitters(const RayCaster& caster) {
  const Scene& scene = caster.scene();
  const auto emits = [&](const Instance& it) {
    return it.mobility != Mobility::movable && it.shown_at(0) && scene.material_of(it).emission != vec3(0);
  };
  std::vector<std::uint32_t> emitters;
  for (std::uint32_t i = 0; i < scene.instances.size(); ++i) {
    if (emits(scene.instances[i])) emitters.push_back(i);
  }
  const std::vector<Measure> measures = measure_instances(scene, emits);

  GlowFinder finder(scene);
  std::map<std::pair<std::uint32_t, bool>, GlowingMesh> meshes;
  std::map<std::uint32_t, double> light;
  double total = 0;
  for (const std::uint32_t i : emitters) {
    const Instance& instance = scene.instances[i];
    const Mesh& mesh = scene.meshes[instance.mesh];
    const bool is_sky = instance.role == Role::backdrop;
    const auto [entry, is_new] = meshes.try_emplace({instance.mesh, is_sky});
    if (is_new) entry->second = find_spots(scene, mesh, finder, is_sky ? 0 : faintest_lamp);
    const GlowingMesh& glow = entry->second;
    if (glow.spots.empty()) continue;
    const bool is_lamp = shader::max_component(scene.material_of(instance).emission) > brightest_plain;
    const double lit_area =
        is_lamp ? std::min(caster.surfaces().area(), max_area_around_lamps) : caster.surfaces().area();
    const auto count = static_cast<std::uint32_t>(std::clamp<std::size_t>(rays / emitters.size(), 4, 256));
    total += light[i] =
        glow.powers.back() * (is_sky ? 1 : measures[i].area * share_received(caster, i, glow, count) / lit_area);
  }
  if (!(total >= least_light)) return {};
  std::erase_if(emitters, [&](std::uint32_t i) { return !(light[i] > 0); });
  std::ranges::stable_sort(emitters, std::greater{}, [&](std::uint32_t i) { return light[i]; });
  return emitters;
}

}  // namespace lightkiln
