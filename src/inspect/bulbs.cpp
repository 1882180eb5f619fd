#include <fmt/core.h>

#include <map>

#include "inspect/lamps.hpp"
#include "inspect/patches.hpp"
#include "inspect/surroundings.hpp"
#include "scene/surface.hpp"

namespace lightkiln {
namespace {

/// How far a bulb's mesh may reach from its lamp, in least room widths: if it glows, as a tube may, and if not.
constexpr float max_glowing_reach = 2.5F;
constexpr float max_plain_reach = 0.4F;
/// A lamp is shut in if less than this share of its rays get away. A glowing mesh is meant to give light, so it need
/// not close as tightly.
constexpr float least_free_in_glowing = 0.25F;
constexpr float least_free_in_plain = 0.05F;
/// A filament, its glass and a globe around that.
constexpr int max_shells = 3;

class BulbFinder {
 public:
  BulbFinder(const RayCaster& caster, Scene& scene)
      : caster_(caster), scene_(scene), near_(least_room_width(caster.surfaces())) {}

  /// Opens the innermost shell around the lamp, and says whether there was one.
  bool open_shell(Light& lamp) {
    const std::vector<RayHit> hits = cast_from_lamp(caster_, lamp);
    std::vector<float> distances;
    for (const RayHit& hit : hits) distances.push_back(hit.distance);
    std::ranges::sort(distances);
    // Light that leaves by the top of a shade is free, though the ceiling may be near.
    const float past_shade = std::min(3 * distances[distances.size() / 2], near_);
    const auto share = [&](const auto& test) {
      return static_cast<float>(std::ranges::count_if(hits, test)) / static_cast<float>(hits.size());
    };
    const auto leaves_shade = [&](const RayHit& hit) {
      return hit.distance > near_ || (hit.distance > past_shade && !glows(hit.point));
    };
    const auto goes_far = [&](const RayHit& hit) { return hit.distance > near_; };
    return (share(leaves_shade) < least_free_in_glowing && open(lamp, hits, true)) ||
           (share(goes_far) < least_free_in_plain && open(lamp, hits, false));
  }

 private:
  [[nodiscard]] bool glows(const SurfacePoint& point) const {
    const Mesh& mesh = scene_.meshes[scene_.instances[point.instance].mesh];
    return scene_.materials[mesh.material].unlit ||
           surface_at(scene_, mesh, mesh.triangles[point.triangle], point.weights).emission != vec3(0);
  }

  const Pieces& pieces_of(std::uint32_t mesh) {
    const auto [entry, is_new] = pieces_.try_emplace(mesh);
    if (is_new) entry->second = find_pieces(scene_.meshes[mesh]);
    return entry->second;
  }

  bool open(Light& lamp, const std::vector<RayHit>& hits, bool glowing) {
    std::map<std::pair<std::uint32_t, std::uint32_t>, float> farthest;  // Of the hits, by instance and piece.
    for (const RayHit& hit : hits) {
      if (hit.distance > near_ || scene_.instances[hit.point.instance].role != Role::automatic) continue;
      if (glowing && !glows(hit.point)) continue;
      const Pieces& pieces = pieces_of(scene_.instances[hit.point.instance].mesh);
      float& own = farthest[{hit.point.instance, pieces.of_triangle[hit.point.triangle]}];
      own = std::max(own, hit.distance);
    }
    bool opened = false;
    for (const auto& [piece, farthest_hit] : farthest) {
      Instance& instance = scene_.instances[piece.first];
      float reach = 0;
      for (const vec3& vertex : pieces_of(instance.mesh).vertices[piece.second])
        reach = std::max<float>(reach, distance(transform_point(instance.to_world, vertex), lamp.position));
      if (reach > (glowing ? max_glowing_reach : max_plain_reach) * near_) {
        // A bulb that is one mesh with its whole fitting ends about where the rays found it to.
        if (!glowing || farthest_hit > max_plain_reach * near_) continue;
        reach = farthest_hit;
      }
      instance.holds_lamp = opened = true;
      lamp.bulb_radius = std::max(lamp.bulb_radius, 1.05F * reach);
    }
    return opened;
  }

  const RayCaster& caster_;
  Scene& scene_;
  float near_;
  std::map<std::uint32_t, Pieces> pieces_;  ///< By mesh.
};

}  // namespace

void find_bulbs(const RayCaster& caster, Scene& scene, Findings& findings) {
  BulbFinder finder(caster, scene);
  std::vector<std::string> lamps;
  for (Light& lamp : scene.lights) {
    if (lamp.type == LightType::directional || lamp.mobility == Mobility::movable) continue;
    int shells = 0;
    while (shells < max_shells && finder.open_shell(lamp)) ++shells;
    if (shells > 0) lamps.push_back(lamp.name);
  }
  std::vector<std::uint32_t> bulbs;
  for (std::uint32_t i = 0; i < scene.instances.size(); ++i) {
    if (scene.instances[i].holds_lamp) bulbs.push_back(i);
  }
  if (bulbs.empty()) return;
  findings.notes.push_back(fmt::format(
      R"(taken for a bulb, which lets out the light of the lamp inside it: {}, around {}; "role": "object" on a node )"
      "makes it block that light",
      list_names(scene, bulbs), list_names(lamps)));
}

}  // namespace lightkiln
