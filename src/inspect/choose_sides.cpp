#include <bit>
#include <cmath>

#include "core/parallel.hpp"
#include "core/twins.hpp"
#include "inspect/patches.hpp"
#include "inspect/sides.hpp"
#include "inspect/surroundings.hpp"

namespace lightkiln {
namespace {

/// A patch is tried at a number of points that grows with its size, and with how few patches the scene has.
constexpr double min_points = 2;
constexpr double max_points = 64;
constexpr double points_by_area = 40'000;
constexpr double points_by_patch = 20'000;

/// A surface nearer than this share of a patch's side covers it, as a wall does a poster's back.
constexpr float cover_share = 0.02F;

class SideJudge {
 public:
  SideJudge(const RayCaster& caster, const Air& air, std::size_t patch_count)
      : surfaces_(caster.surfaces()), air_(air), points_for_any_(points_by_patch / static_cast<double>(patch_count)) {}

  /// `area_scale` takes the patch's areas into the world.
  [[nodiscard]] LitSides judge(std::uint32_t instance, const SmoothPatch& patch, double area_scale) const {
    const double area = patch.areas.back() * area_scale;
    const auto points = static_cast<std::uint32_t>(std::clamp(
        std::max({points_for_any_, points_by_area * area / surfaces_.area(), std::sqrt(patch.triangles.size())}),
        min_points, max_points));
    const float gap = std::min(cover_share * static_cast<float>(std::sqrt(area)), least_room_width(surfaces_) / 6);
    const auto is_open = [&](float side) {
      for (std::uint32_t k = 0; k < points; ++k) {
        const std::uint32_t seed = shader::hash(patch.triangles[0], k);
        const std::uint32_t triangle = patch.triangles[pick_by_sums(patch.areas, shader::sobol2(k, 0).x)];
        const SurfacePoint point = surfaces_.point(instance, triangle, inner_weights(seed));
        if (air_.before(point, point.normal * side, gap, seed) != Space::closed) return true;
      }
      return false;
    };
    return !is_open(-1) ? LitSides::front : is_open(1) ? LitSides::both : LitSides::back;
  }

 private:
  const Surfaces& surfaces_;
  const Air& air_;
  double points_for_any_;
};

std::vector<LitSides> judge_instance(const SideJudge& judge, const Scene& scene, std::uint32_t index,
                                     const std::vector<SmoothPatch>& patches) {
  const Instance& instance = scene.instances[index];
  const Mesh& mesh = scene.meshes[instance.mesh];
  double own_area = 0;
  for (const SmoothPatch& patch : patches) own_area += patch.areas.back();
  const double area_scale = measure(mesh, instance.to_world).area / own_area;
  std::vector<LitSides> sides(mesh.triangles.size(), LitSides::front);
  parallel_for(patches.size(), 16, [&](std::size_t p) {
    const LitSides chosen = judge.judge(index, patches[p], area_scale);
    for (const std::uint32_t triangle : patches[p].triangles) sides[triangle] = chosen;
  });
  if (std::ranges::count(sides, LitSides::front) == std::ssize(sides)) return {};
  return sides;
}

/// The lightmapped triangles that may lie on one whose back is to be lit, those included, each as its instance and its
/// place in the mesh. Most scenes have few, and this finds them by one bit for each corner.
std::vector<uvec2> possible_twins(const Surfaces& surfaces, const SideChoices& choices) {
  // So that about one in this many other corners finds its bit set.
  constexpr std::size_t bits_per_corner = 16;
  const Scene& scene = surfaces.scene();
  std::size_t backs = 0;
  for (const std::uint32_t i : surfaces.instances())
    backs += choices[i].size() - std::ranges::count(choices[i], LitSides::front);
  std::vector<bool> has_corner(std::bit_ceil(3 * bits_per_corner * backs), false);
  const auto bit_of = [&](const vec3& corner) { return has_corner[hash_of_place(corner) & (has_corner.size() - 1)]; };
  for (const std::uint32_t i : surfaces.instances()) {
    for (std::uint32_t t = 0; t < choices[i].size(); ++t) {
      if (choices[i][t] == LitSides::front) continue;
      for (const vec3& corner : surfaces.corners(i, t)) bit_of(corner) = true;
    }
  }
  std::vector<uvec2> triangles;
  for (const std::uint32_t i : surfaces.instances()) {
    if (!scene.instances[i].is_lightmapped()) continue;
    const Mesh& mesh = scene.meshes[scene.instances[i].mesh];
    for (std::uint32_t t = 0; t < mesh.triangles.size(); ++t) {
      if (bit_of(surfaces.vertex(i, mesh.triangles[t].x))) triangles.emplace_back(i, t);
    }
  }
  return triangles;
}

/// Some exporters write each side as a face of its own, and still call both double-sided.
void leave_backs_to_twins(const Surfaces& surfaces, const std::vector<std::uint32_t>& judged, SideChoices& choices) {
  const Scene& scene = surfaces.scene();
  if (std::ranges::all_of(judged, [&](std::uint32_t i) { return choices[i].empty(); })) return;
  const std::vector<uvec2> triangles = possible_twins(surfaces, choices);
  const std::vector<Twin> twins = find_twins(triangles.size(), [&](std::uint32_t k) {
    std::array<vec3, 3> corners = surfaces.corners(triangles[k].x, triangles[k].y);
    if (scene.instances[triangles[k].x].is_mirrored()) std::swap(corners[1], corners[2]);
    return corners;
  });
  for (std::size_t k = 0; k < twins.size(); ++k) {
    std::vector<LitSides>& sides = choices[triangles[k].x];
    if (twins[k].triangle != no_index && !sides.empty() && sides[triangles[k].y] != LitSides::front)
      sides[triangles[k].y] = LitSides::front_of_twin;
  }
}

}  // namespace

bool has_sides_to_choose(const Scene& scene, const Instance& instance) {
  return instance.is_lightmapped() && instance.sides == Sides::automatic && scene.material_of(instance).double_sided;
}

void choose_lit_sides(const RayCaster& caster, const Air& air, int lod, SideChoices& choices) {
  const Scene& scene = caster.scene();
  std::vector<std::uint32_t> judged;
  std::vector<bool> is_used(scene.meshes.size(), false);
  for (const std::uint32_t i : caster.surfaces().instances()) {
    if (scene.instances[i].lod != lod || !has_sides_to_choose(scene, scene.instances[i])) continue;
    judged.push_back(i);
    is_used[scene.instances[i].mesh] = true;
  }
  std::vector<std::vector<SmoothPatch>> patches(scene.meshes.size());
  parallel_for(patches.size(), 1, [&](std::size_t mesh) {
    if (is_used[mesh]) patches[mesh] = find_patches(scene.meshes[mesh]);
  });
  std::size_t patch_count = 1;
  for (const std::uint32_t i : judged) patch_count += patches[scene.instances[i].mesh].size();

  const SideJudge judge(caster, air, patch_count);
  parallel_for(judged.size(), 1, [&](std::size_t k) {
    choices[judged[k]] = judge_instance(judge, scene, judged[k], patches[scene.instances[judged[k]].mesh]);
  });
  leave_backs_to_twins(caster.surfaces(), judged, choices);
}

}  // namespace lightkiln
