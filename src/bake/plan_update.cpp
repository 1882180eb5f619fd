#include "bake/plan_update.hpp"

#include <map>
#include <utility>

#include "atlas/revise_atlas.hpp"
#include "bake/lay_out.hpp"
#include "lightmap/blend_pages.hpp"
#include "scene/lighting/light_groups.hpp"
#include "scout/scene_scout.hpp"
#include "settings/settings.hpp"

namespace lightkiln {
namespace {

/// Of the surface, the most that may be new in a layout that follows the light, and in one of an even density.
constexpr double most_new_in_budget = 0.5;
constexpr double most_new_at_density = 0.9;
/// What new objects may take at most, as a share of the budget and as a multiple of the texels that they replace.
constexpr double most_added_share = 0.25;
constexpr double most_regrowth = 2;
/// Past these, tracing all costs about as much as measuring and then tracing a part.
constexpr double most_retraced_share = 0.6;
constexpr std::size_t most_changed_lights = 64;
constexpr std::size_t most_changed_triangles = 1U << 21U;
/// Changed surfaces with the area of more usual plots would get too few photons for each.
constexpr double most_changed_plots = 1U << 14U;

/// An array has all of a node on one page, so where a part of one needs new texels, the rest goes with it.
void renew_whole_nodes(Edit& edit) {
  const std::vector<Instance>& instances = edit.after.scene().instances;
  std::unordered_set<std::uint32_t> nodes;
  for (std::size_t i = 0; i < instances.size(); ++i) {
    if (instances[i].is_lightmapped() && edit.predecessors[i] == no_index) nodes.insert(instances[i].node);
  }
  for (std::size_t i = 0; i < instances.size(); ++i) {
    if (edit.predecessors[i] == no_index || !nodes.contains(instances[i].node)) continue;
    edit.before.instances[std::exchange(edit.predecessors[i], no_index)] = edit.after.instances[i] = Change::form;
  }
}

class UpdatePlanner {
 public:
  UpdatePlanner(const BakeContext& context, const Scene& scene, const Settings& settings, const Record& earlier,
                const Record& now)
      : context_(context),
        scene_(scene),
        settings_(settings),
        earlier_(earlier),
        now_(now),
        edit_(compare_scenes(earlier.sketch, now.sketch)),
        options_(written_atlas_options(scene, settings)),
        measures_(measure_instances(scene, [](const Instance& it) { return it.is_lightmapped(); })) {}

  UpdatePlan plan() {
    UpdateSummary summary;
    edit_.describe(summary);
    if (earlier_.options.sky != now_.options.sky) summary.lights.emplace_back("the sky");
    if (options_.blocks.as_array) renew_whole_nodes(edit_);
    summary.afresh = inherit_layout();
    if (!summary.afresh.empty()) return {summary};
    summary.kept_layout = true;
    summary.afresh = inherit_light();
    if (!summary.afresh.empty()) return {summary, Inheritance{{std::move(inherited_.lit.atlas)}}};
    return {summary, std::move(inherited_)};
  }

 private:
  /// Each of the two returns why it cannot, or nothing.
  std::string inherit_layout() {
    if (earlier_.options.layout != now_.options.layout)
      return "the options of the layout or the formats' blocks have changed";
    dvec2 areas(0);
    for (std::size_t i = 0; i < measures_.size(); ++i)
      areas += dvec2(edit_.predecessors[i] == no_index ? 1 : 0, 1) * measures_[i].area;
    if (!(areas.x < (options_.budget ? most_new_in_budget : most_new_at_density) * areas.y))
      return "most of the surfaces are new";
    std::optional<Atlas> atlas = context_.results.load<Atlas>(earlier_.stored.atlas.value_or(Key{}));
    std::optional<Lightmaps> lightmaps = context_.results.load<Lightmaps>(earlier_.stored.lightmaps.value_or(Key{}));
    if (!atlas || !lightmaps) return "a part of its cache is gone or damaged";

    const std::vector<float> weights = weigh_new_instances(*atlas, *lightmaps);
    forget_charts(keep_placements(*atlas, scene_, edit_.predecessors), *atlas, *lightmaps);
    const double pixels_before = atlas->pixel_count();
    if (!add_placements(*atlas, unwrap_new(weights), scene_, options_))
      return "a new object is too large for the pages of the array";
    if ((settings_.lightmap_pages || settings_.lightmap_memory_mb) &&
        atlas->pixel_count() > std::max(pixels_before, options_.budget.value_or(0)))
      context_.observer.warn(
          "new objects take a page beyond the lightmaps' budget; a bake without --update fits them in");
    fit_pages(*atlas, lightmaps->pages);
    inherited_.lit = {std::move(*atlas), std::move(*lightmaps)};
    return {};
  }

  std::string inherit_light() {
    if (!now_.options.samples_like(earlier_.options)) return "the options of the light have changed";
    if (earlier_.options.makeup != now_.options.makeup)
      return "the light groups, the shadowmask's channels or the levels of detail have changed";
    if (earlier_.options.sky != now_.options.sky) return "the sky has changed";
    const double plot_area = std::pow(plot_side / inherited_.lit.atlas.texels_per_meter, 2);
    for (const Version* version : {&edit_.before, &edit_.after}) {
      Measure changed;
      for (std::size_t i = 0; i < version->instances.size() && changed.triangles <= most_changed_triangles; ++i) {
        const Instance& instance = version->scene().instances[i];
        if (version->instances[i] != Change::none)
          changed.add(measure(version->scene().meshes[instance.mesh], instance.to_world));
      }
      if (changed.triangles > most_changed_triangles || changed.area > most_changed_plots * plot_area ||
          version->changed_lights.size() > most_changed_lights)
        return "too much of the scene has changed";
    }
    LitScene& lit = inherited_.lit;
    lit.volume = inherit_volume();
    context_.clock.start("measure");
    inherited_.retrace = choose_retrace({edit_, scene_.sky, list_light_groups(scene_), lit.atlas, lit.lightmaps.pages,
                                         lit.volume ? &*lit.volume : nullptr, settings_.samples.value_or(1),
                                         settings_.bounces.value_or(most_default_bounces),
                                         occlusion_reach(settings_).value_or(0), 2 * filter_reach(settings_)},
                                        earlier_.untraced, context_.clock);
    return inherited_.retrace->texel_share > most_retraced_share ? "most of the light has changed" : "";
  }

  /// Empty if the grid would be another, or every probe's sun.
  [[nodiscard]] std::optional<BakedVolume> inherit_volume() const {
    if (!settings_.volume || !earlier_.stored.volume || earlier_.options.volume != now_.options.volume)
      return std::nullopt;
    for (const Version* version : {&edit_.before, &edit_.after}) {
      for (const std::uint32_t light : version->changed_lights) {
        if (version->scene().lights[light].type == LightType::directional) return std::nullopt;
      }
    }
    std::optional<BakedVolume> volume = context_.results.load<BakedVolume>(*earlier_.stored.volume);
    if (!volume || !settings_.probes.bounds.empty()) return volume;
    const Bounds<dvec3> grid = volume->grid.bounds();
    for (std::size_t i = 0; i < scene_.instances.size(); ++i) {
      const Instance& instance = scene_.instances[i];
      if (edit_.after.instances[i] != Change::form || !instance.is_scenery()) continue;
      const Bounds<dvec3> own = measure(scene_.meshes[instance.mesh], instance.to_world).bounds;
      if (!own.empty() && std::max(grid.distance_to(own.low), grid.distance_to(own.high)) > volume->grid.cell / 2)
        return std::nullopt;
    }
    return volume;
  }

  /// For build_atlas() at one texel a metre, or at the density that is given. In a budget, a new object gets the usual
  /// density, or that of the one with its name if that was higher.
  [[nodiscard]] std::vector<float> weigh_new_instances(const Atlas& earlier, const Lightmaps& lightmaps) const {
    std::vector<float> weights(measures_.size(), 0);
    for (std::size_t i = 0; i < weights.size(); ++i)
      weights[i] = edit_.predecessors[i] == no_index && measures_[i].area > 0 ? 1 : 0;
    if (!options_.budget) return weights;

    const Scene& before = edit_.before.scene();
    const std::unordered_set<std::uint32_t> kept(edit_.predecessors.begin(), edit_.predecessors.end());
    std::map<std::string, dvec2> freed;  // Texels, and the area that they would cover at one a metre.
    double allowed = most_added_share * *options_.budget;
    for (const Placement& placement : earlier.placements) {
      if (kept.contains(placement.instance)) continue;
      const Instance& instance = before.instances[placement.instance];
      const auto first = lightmaps.chart_texels.begin() + placement.first_chart;
      const double texels = std::accumulate(first, first + earlier.chart_count(placement), 0.0);
      freed[instance.name] += dvec2(
          texels, measure(before.meshes[instance.mesh], instance.to_world).area * std::pow(instance.density_scale, 2));
      allowed += most_regrowth * texels;
    }
    double wanted = 0;
    for (std::size_t i = 0; i < weights.size(); ++i) {
      const Instance& instance = scene_.instances[i];
      const dvec2 own = freed.contains(instance.name) ? freed[instance.name] : dvec2(0, 1);
      weights[i] *= std::clamp(static_cast<float>(std::sqrt(own.x / own.y)), earlier.texels_per_meter,
                               std::max(earlier.density_range.y, earlier.texels_per_meter));
      wanted += measures_[i].area * std::pow(weights[i] * instance.density_scale, 2);
    }
    for (float& weight : weights) weight *= static_cast<float>(std::sqrt(allowed / std::max(wanted, allowed)));
    return weights;
  }

  [[nodiscard]] Atlas unwrap_new(std::span<const float> weights) const {
    if (std::ranges::count(weights, 0.F) == std::ssize(weights)) return {};
    context_.clock.start("unwrap");
    AtlasOptions even = options_;
    even.texels_per_meter = options_.texels_per_meter.value_or(1);
    even.budget.reset();
    return build_atlas(scene_, even, context_.observer, SceneScout(scene_), weights);
  }

  /// Those from `first_free` on, and those that no placement has.
  static void forget_charts(std::uint32_t first_free, const Atlas& atlas, Lightmaps& lightmaps) {
    std::vector<std::uint32_t> texels(first_free, 0);
    for (const Placement& own : atlas.placements)
      std::copy_n(lightmaps.chart_texels.begin() + own.first_chart, atlas.chart_count(own),
                  texels.begin() + own.first_chart);
    lightmaps.chart_texels = std::move(texels);
    for (KeptCache& cache : lightmaps.caches) cache.map.rectangles.resize(first_free);
  }

  const BakeContext& context_;
  const Scene& scene_;
  const Settings& settings_;
  const Record& earlier_;
  const Record& now_;
  Edit edit_;
  AtlasOptions options_;
  std::vector<Measure> measures_;  ///< Of the instances that have lightmaps.
  Inheritance inherited_;
};

}  // namespace

UpdatePlan plan_update(const BakeContext& context, const Scene& scene, const Settings& settings, const Record& earlier,
                       const Record& now) {
  context.clock.start("compare");
  return UpdatePlanner(context, scene, settings, earlier, now).plan();
}

}  // namespace lightkiln
