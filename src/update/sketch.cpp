#include "update/sketch.hpp"

#include <utility>

#include "core/parallel.hpp"
#include "core/srgb.hpp"
#include "update/match.hpp"

namespace lightkiln {
namespace {

using Pixels = Image<glm::u8vec4>;

constexpr int thumbnail_side = 64;
/// Sides are judged by a few random rays, so small patches come and go by chance. More than this of newly seen
/// surface, in square metres or as a share of its instance, is no chance.
constexpr double least_seen_area = 0.25;
constexpr double least_seen_share = 0.2;

/// Picking pixels keeps the share of a cut-out that is open, but could miss the few that glow; those are averaged.
Pixels thumbnail(const Pixels& image, bool glows) {
  Pixels small(std::min(image.width, thumbnail_side), std::min(image.height, thumbnail_side));
  const auto corner = [&](int x, int y) {
    return ivec2(x * image.width / small.width, y * image.height / small.height);
  };
  const std::vector<float>& linear = srgb_table();
  for (int y = 0; y < small.height; ++y) {
    for (int x = 0; x < small.width; ++x) {
      const ivec2 low = corner(x, y);
      const ivec2 end = corner(x + 1, y + 1);
      small.at(x, y) = image.at((low.x + end.x) / 2, (low.y + end.y) / 2);
      if (!glows) continue;
      vec4 sum(0);
      for (int row = low.y; row < end.y; ++row) {
        for (const glm::u8vec4& pixel : std::span(&image.at(low.x, row), end.x - low.x))
          sum += vec4(linear[pixel.x], linear[pixel.y], linear[pixel.z], 1);
      }
      for (int c = 0; c < 3; ++c) small.at(x, y)[c] = srgb_code(sum[c] / sum.w);
    }
  }
  return small;
}

bool shows_more(const Mesh& mesh, const dmat4& to_world, const std::vector<LitSides>& before,
                const std::vector<LitSides>& now) {
  const auto lit = [](const std::vector<LitSides>& sides, std::size_t t) {
    const LitSides own = sides.empty() ? LitSides::front : sides[t];
    return glm::bvec2(own != LitSides::back, own == LitSides::back || own == LitSides::both);
  };
  double whole = 0;
  double more = 0;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const double area = length(doubled_area_vector(mesh.positions, mesh.triangles[t]));
    whole += area;
    more += any(lit(now, t) && not_(lit(before, t))) ? area : 0;
  }
  return more > least_seen_share * whole || more * measure(mesh, to_world).area > least_seen_area * whole;
}

}  // namespace

Sketch sketch_scene(const Scene& scene, SideChoices sides) {
  Sketch sketch{
      {std::vector<Pixels>(scene.images.size()), scene.materials, scene.meshes, scene.instances, scene.lights},
      std::move(sides)};
  std::vector<bool> glows(scene.images.size(), false);
  for (const Material& material : scene.materials) {
    if (material.emission_texture && material.emission != vec3(0)) glows[material.emission_texture->image] = true;
  }
  parallel_for(glows.size(), 1, [&](std::size_t i) { sketch.scene.images[i] = thumbnail(scene.images[i], glows[i]); });
  return sketch;
}

Sketch cut_by_sides(Sketch sketch) {
  Findings told_by_the_bake;
  split_by_sides(sketch.scene, std::exchange(sketch.sides, {}), told_by_the_bake);
  return sketch;
}

void keep_sides(const Sketch& earlier, const Scene& scene, SideChoices& sides) {
  const std::vector<Match> matches = match_instances(earlier.scene, scene);
  for (std::size_t i = 0; i < matches.size(); ++i) {
    const Instance& instance = scene.instances[i];
    const std::uint32_t before = matches[i].earlier;
    if (before == no_index || !has_sides_to_choose(scene, instance) ||
        !has_sides_to_choose(earlier.scene, earlier.scene.instances[before]) || sides[i] == earlier.sides[before])
      continue;
    if (!shows_more(scene.meshes[instance.mesh], instance.to_world, earlier.sides[before], sides[i]))
      sides[i] = earlier.sides[before];
  }
}

}  // namespace lightkiln
