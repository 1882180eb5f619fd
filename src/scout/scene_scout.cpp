#include "scout/scene_scout.hpp"

#include "scout/detail.hpp"
#include "scout/walls.hpp"

namespace lightkiln {
namespace {

constexpr double texels_per_sample = 8;
constexpr double min_samples = 1U << 12U;
/// Past this, the samples' memory and time would show.
constexpr double max_samples = 1U << 20U;

}  // namespace

SceneScout::SceneScout(const Scene& scene) : scene_(scene) {
  for (int lod = 0; lod < count_lods(scene); ++lod) levels_.push_back(std::make_unique<LitFaces>(scene, lod));
}

void SceneScout::sample_detail(Device& device, double texels, const Progress& progress) {
  const auto count = static_cast<std::size_t>(std::clamp(texels / texels_per_sample, min_samples, max_samples));
  for (int lod = 0; lod < std::ssize(levels_); ++lod) {
    // A coarser level is seen from farther away.
    std::vector<Glance> glances = take_glances(*levels_[lod], count >> std::min(lod, 4));
    World world = glances.empty() ? World{} : build_world(scene_, {}, lod);
    if (world.triangles.empty()) continue;
    Observer told_by_the_bake;
    DeviceScene device_scene(device, std::move(world), told_by_the_bake);
    measure_detail(*levels_[lod], std::move(glances), lod, device_scene, progress, samples);
  }
}

void SceneScout::find_walls(std::uint32_t instance, const SkimLine& line, std::vector<WallCrossing>& found) const {
  find_walls_along(*levels_[scene_.instances[instance].lod], line, found);
}

bool SceneScout::is_bound(std::uint32_t instance, std::uint32_t triangle) const {
  return levels_[scene_.instances[instance].lod]->has_foreign_twin(instance, triangle);
}

}  // namespace lightkiln
