#include "atlas/atlas.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>

#include "atlas/arrangement.hpp"
#include "atlas/cut_at_walls.hpp"
#include "atlas/follow_light.hpp"
#include "core/decimal.hpp"
#include "core/parallel.hpp"
#include "lightkiln/error.hpp"

namespace lightkiln {
namespace {

constexpr double max_texels = 1U << 28U;
constexpr int min_page_cells = 8;
/// How many pages long the triangles may be at an even density, as the root of the sum of their squares. Only a scene
/// of slivers, whose area says nothing of its size, gets there.
constexpr double max_pages_long = 64;
/// The share of their pages that charts fill when they nest well.
constexpr double usual_fill = 0.92;

/// The least density, as a share of the even one that the budget would give.
constexpr double least_density_share = 1.0 / 8;
/// A player sees nothing finer than a centimetre. A model too small to walk in may have somewhat more than the even
/// one.
constexpr double most_density = 100;
constexpr double most_density_share = 1.5;
/// Longer regions than this share of a page leave gaps between them.
constexpr double max_region_share = 0.6;
/// About what alignment adds to a chart's side: half a block, and for PVRTC the blocks round it too.
constexpr double gutter_blocks = 0.5;
constexpr double pvrtc_gutter_blocks = 3.2;

PackingGrid grid_for(const AtlasOptions& options) {
  const int cell = 1 << options.mip_levels;
  const PackingGrid grid{cell, options.filter == Filter::bicubic ? 1 : 0, options.max_page_size / 4 * 4 / cell};
  if (grid.max_side < min_page_cells) {
    throw Error(Failure::usage,
                fmt::format("{} mip levels need pages of at least {} texels; raise --atlas-size or lower --mip-levels",
                            options.mip_levels, min_page_cells * cell));
  }
  return grid;
}

/// In texels, without its gutter.
double longest_chart(const PackingGrid& grid) { return (grid.max_chart_side() - 1 - 2 * grid.rings) * grid.cell; }

void refuse_past_limit(double texels, double texels_per_meter) {
  if (texels <= max_texels) return;
  throw Error(
      Failure::input,
      fmt::format("at {} texels a metre its lightmaps would have {} texels, and the limit is {}; use "
                  "--texels-per-meter {} or less, give its largest nodes a density_scale, or --units if "
                  "the file is not in metres",
                  decimal(texels_per_meter), texels < 1e15 ? with_separators(std::llround(texels)) : decimal(texels),
                  with_separators(std::llround(max_texels)),
                  decimal(0.7 * texels_per_meter * std::sqrt(max_texels / texels), 2)));
}

class AtlasBuilder {
 public:
  AtlasBuilder(const Scene& scene, const AtlasOptions& options, const Scout& scout, std::span<const float> weights)
      : scene_(scene),
        options_(options),
        scout_(scout),
        grid_(grid_for(options)),
        page_texels_(std::pow(grid_.max_side * grid_.cell, 2)),
        budget_(std::min(options.budget.value_or(page_texels_), max_texels)),
        families_(find_families(scene, scout.samples, weights)) {}

  Atlas build(Observer& observer) {
    if (families_.empty()) return {};
    double area = 0;
    double squared_lengths = 0;
    for (const Family& family : families_) {
      area += family.area * static_cast<double>(family.instances.size());
      squared_lengths += family.squared_lengths;
    }
    density_ = options_.texels_per_meter ? *options_.texels_per_meter
                                         : std::min(std::sqrt(usual_fill * budget_ / area),
                                                    max_pages_long * longest_chart(grid_) / std::sqrt(squared_lengths));
    const double even = density_;
    refuse_past_limit(area * even * even, even);
    make_charts();
    report_authored_uvs(observer);

    Atlas atlas;
    if (options_.texels_per_meter) {
      Arrangement arrangement(scene_, meshes_, families_, density_, grid_, options_.blocks);
      refuse_past_limit(arrangement.texels(), density_);
      atlas = arrangement.place(arrangement.pack());
    } else {
      atlas = fit_budget(even);
    }
    describe_density(atlas);
    for (UnwrappedMesh& mesh : meshes_) atlas.meshes.push_back(std::move(mesh.charted));
    return atlas;
  }

 private:
  [[nodiscard]] TexelPrice density_limits() const {
    return {.least_density = least_density_share * density_,
            .most_density = std::max(most_density, most_density_share * density_),
            .gutter = (1 + 2 * grid_.rings) * grid_.cell +
                      (options_.blocks.block - 1) * (options_.blocks.for_pvrtc ? pvrtc_gutter_blocks : gutter_blocks),
            .max_side = max_region_share * std::min(longest_chart(grid_), std::sqrt(budget_))};
  }

  [[nodiscard]] std::vector<bool> bound_triangles(const SharedMesh& shared) const {
    const Mesh& mesh = scene_.meshes[shared.source];
    // A vertex between two others has no joints that would keep it there.
    std::vector<bool> bound(mesh.triangles.size(), mesh.is_skinned);
    for (const Family* family : shared.families) {
      for (const std::uint32_t instance : family->instances) {
        for (std::uint32_t t = 0; t < bound.size(); ++t) bound[t] = bound[t] || scout_.is_bound(instance, t);
      }
    }
    return bound;
  }

  void make_charts() {
    const std::vector<SharedMesh> shared = share_meshes(families_);
    std::optional<LightFollower> follower;
    if (!options_.texels_per_meter && !scout_.samples.empty())
      follower.emplace(scene_, scout_.samples, shared, density_limits(), usual_fill * budget_);

    std::vector<FlatMesh> flat(shared.size());
    std::vector<std::vector<bool>> bound(shared.size());
    parallel_for(flat.size(), 1, [&](std::size_t i) {
      // Regions are cut to fit a page as they get their density.
      flat[i] = flatten_mesh(
          scene_.meshes[shared[i].source], shared[i].families[0]->to_metres,
          follower ? follower->density_of(i) : density_,
          follower ? std::numeric_limits<double>::infinity() : longest_chart(grid_) / shared[i].lengthening);
      bound[i] = bound_triangles(shared[i]);
      // Halving has lost track of which triangles those are.
      if (!flat[i].added.empty())
        bound[i].assign(flat[i].shape.triangles.size(), std::ranges::count(bound[i], true) > 0);
      for (Family* family : shared[i].families) family->chart_scales.assign(flat[i].flat.charts.size(), 1);
    });
    std::vector<ChartCutter> cutters;
    for (std::size_t i = 0; i < flat.size(); ++i) cutters.emplace_back(flat[i], bound[i]);
    if (follower) {
      wants_more_ = follower->spend(flat, cutters);
      density_ = 1;
    }

    meshes_.resize(flat.size());
    parallel_for(flat.size(), 1, [&](std::size_t i) {
      cut_at_walls(scene_, scout_, shared[i], density_, flat[i], cutters[i]);
      cutters[i].finish();
      meshes_[i] = assemble(std::move(flat[i]));
    });
    std::erase_if(families_, [&](const Family& family) { return meshes_[family.mesh].charted.chart_count == 0; });
  }

  void report_authored_uvs(Observer& observer) const {
    std::map<std::string, std::vector<std::string_view>> names;
    std::vector<bool> seen(meshes_.size(), false);
    for (const Family& family : families_) {
      const UnwrappedMesh& mesh = meshes_[family.mesh];
      if (seen[family.mesh]) continue;
      seen[family.mesh] = true;
      const std::string verdict = mesh.authored            ? "kept the charts of TEXCOORD_1"
                                  : mesh.rejection.empty() ? "made lightmap UVs, as there is no TEXCOORD_1"
                                                           : fmt::format("replaced TEXCOORD_1, as {}", mesh.rejection);
      names[verdict].push_back(scene_.instances[family.instances[0]].name);
    }
    for (const auto& [verdict, of] : names) {
      observer.note(
          fmt::format("{}: \"{}\"{}", verdict, of[0], of.size() > 1 ? fmt::format(" and {} more", of.size() - 1) : ""));
    }
  }

  /// Lowers all densities until the charts fit the budget, unless their gutters alone are too many for that.
  Atlas fit_budget(double even) {
    constexpr double most_fill = 0.95;
    const double least = density_ / 3;
    for (double step = 0.98;;) {
      const Arrangement arrangement(scene_, meshes_, families_, density_, grid_, options_.blocks);
      const double fill = arrangement.texels() / budget_;
      if (fill > most_fill && density_ > least) {
        density_ *= std::clamp(std::sqrt(usual_fill / fill), 0.6, step);
        continue;
      }
      refuse_past_limit(arrangement.texels(), even);
      const Packing packing = arrangement.pack();
      const bool fits = static_cast<double>(packing.pages.size()) <= std::ceil(budget_ / page_texels_) &&
                        arrangement.pixels(packing) <= budget_;
      if (fits || density_ <= least) {
        Atlas atlas = arrangement.place(packing);
        atlas.fit = !fits ? BudgetFit::over : wants_more_ ? BudgetFit::full : BudgetFit::ample;
        return atlas;
      }
      density_ *= step;
      step = std::max(step - 0.01, 0.9);
    }
  }

  /// By the texels that each density has.
  void describe_density(Atlas& atlas) const {
    std::vector<std::pair<float, double>> charts;
    double total = 0;
    for (const Family& family : families_) {
      for (std::uint32_t chart = 0; chart < family.chart_scales.size(); ++chart) {
        const double density = density_ * family.chart_scales[chart];
        const double area = family.area * meshes_[family.mesh].area_shares[chart];
        total += charts.emplace_back(density, area * density * density * static_cast<double>(family.instances.size()))
                     .second;
      }
    }
    if (charts.empty()) return;
    std::ranges::sort(charts);
    atlas.density_range = {charts.front().first, charts.back().first};
    for (double below = 0; const auto& [density, texels] : charts) {
      if (below <= total / 2) atlas.texels_per_meter = density;
      below += texels;
    }
  }

  const Scene& scene_;
  const AtlasOptions& options_;
  const Scout& scout_;
  PackingGrid grid_;
  double page_texels_;
  double budget_;
  std::vector<Family> families_;
  std::vector<UnwrappedMesh> meshes_;
  double density_ = 1;  ///< Of a chart whose scale is 1.
  bool wants_more_ = true;
};

}  // namespace

Atlas build_atlas(const Scene& scene, const AtlasOptions& options, Observer& observer, const Scout& scout,
                  std::span<const float> weights) {
  return AtlasBuilder(scene, options, scout, weights).build(observer);
}

}  // namespace lightkiln
