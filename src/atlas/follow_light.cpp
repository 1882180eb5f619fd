#include "atlas/follow_light.hpp"

#include <numeric>
#include <optional>

#include "core/parallel.hpp"

namespace lightkiln {
namespace {

/// Texels would not show, and are left unspent, if a whole budget like them would save less mean error than this.
constexpr double negligible_error = 5e-4;
constexpr double most_price = 1e6;
constexpr int price_halvings = 16;
/// Where gutters alone take most of the texels, the light still gets this much more than they take.
constexpr double least_over_gutters = 1.25;

double median(std::vector<float> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

}  // namespace

LightFollower::LightFollower(const Scene& scene, std::span<const DetailSample> samples,
                             std::span<const SharedMesh> shared, const TexelPrice& limits, double texels)
    : shared_(shared),
      samples_(shared.size()),
      limits_(limits),
      texels_(texels),
      texels_per_sample_(texels / static_cast<double>(samples.size())) {
  std::vector<uvec2> family_of(scene.instances.size(), uvec2(no_index));
  for (std::uint32_t mesh = 0; mesh < shared.size(); ++mesh) {
    for (std::uint32_t family = 0; family < shared[mesh].families.size(); ++family) {
      for (const std::uint32_t instance : shared[mesh].families[family]->instances)
        family_of[instance] = {mesh, family};
    }
  }
  std::vector<float> areas;
  for (const DetailSample& sample : samples) {
    if (const uvec2 own = family_of[sample.instance]; own.x != no_index)
      samples_[own.x].push_back({&sample, own.y, scene.instances[sample.instance].density_scale});
    usual_.roughness += sample.roughness / static_cast<double>(samples.size());
    areas.push_back(sample.area);
  }
  usual_.area = median(std::move(areas));
}

double LightFollower::density_of(std::size_t mesh) const {
  std::vector<float> areas{static_cast<float>(usual_.area)};
  for (const MeshSample& own : samples_[mesh]) areas.push_back(own.sample->area);
  return std::clamp(std::sqrt(texels_per_sample_ / median(std::move(areas))), limits_.least_density,
                    limits_.most_density);
}

bool LightFollower::spend(std::span<FlatMesh> meshes, std::span<ChartCutter> cutters) const {
  std::vector<std::optional<RegionTrees>> trees(meshes.size());
  parallel_for(trees.size(), 1, [&](std::size_t i) { trees[i].emplace(meshes[i], shared_[i], samples_[i], usual_); });
  TexelPrice price = limits_;
  const auto texels_at = [&](double tried) {
    price.price = tried;
    std::vector<double> sums(trees.size());
    parallel_for(sums.size(), 1, [&](std::size_t i) { sums[i] = trees[i]->texels(price); });
    return std::accumulate(sums.begin(), sums.end(), 0.0);
  };

  const double texels = std::max(texels_, least_over_gutters * texels_at(most_price));
  const double least_price = negligible_error / texels_per_sample_;
  const bool wants_more = texels_at(least_price) > texels;
  dvec2 bounds(least_price, wants_more ? most_price : least_price);
  for (int i = 0; i < price_halvings && wants_more; ++i) {
    const double middle = std::sqrt(bounds.x * bounds.y);
    (texels_at(middle) > texels ? bounds.x : bounds.y) = middle;
  }
  price.price = bounds.y;
  parallel_for(trees.size(), 1, [&](std::size_t i) { trees[i]->cut(price, cutters[i]); });
  return wants_more;
}

}  // namespace lightkiln
