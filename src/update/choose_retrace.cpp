#include "update/choose_retrace.hpp"

#include "core/parallel.hpp"
#include "scene/lighting/light_groups.hpp"
#include "transport/world.hpp"
#include "update/light_change.hpp"

namespace lightkiln {
namespace {

/// The most drift that is left untraced at standard quality: less than the 4 % that may show, since it is measured
/// roughly.
constexpr float usual_tolerance = 0.03F;
/// Of the tolerance, the most that the mean texel and the mean probe may be left with: far less than their noise.
constexpr float mean_texel_share = 1.F / 15;
constexpr float mean_probe_share = 1.F / 10;
constexpr float usual_tolerance_samples = 128;
/// With more samples it falls as their noise does, down to this share.
constexpr float least_tolerance_share = 0.25F;
/// Of the tolerance: the noise that pooling aims for, and a drift too small to remember.
constexpr float noise_share = 0.15F;
constexpr float forgotten_share = 0.01F;
/// In cells. A probe this near to a changed surface may see far more of it than the rest of its cell does.
constexpr double least_probe_distance = 1.5;
/// Where more of the surfaces than this have no lightmap, plots say too little about the light of probes.
constexpr double most_unmapped_share = 0.3;

enum Mark : std::uint8_t { unmarked, in_fringe, has_changed };

/// `width` values for each of `count` things, from those that were kept by their keys.
std::vector<Drift> recall(const Drifts& kept, std::size_t count, std::size_t width, const auto& key_of_one) {
  std::unordered_map<std::uint64_t, std::size_t> places;
  for (std::size_t i = 0; i < kept.keys.size(); ++i) places.emplace(kept.keys[i], i);
  std::vector<Drift> values(count * width, Drift(0));
  for (std::size_t i = 0; i < count && !places.empty(); ++i) {
    if (const auto found = places.find(key_of_one(i)); found != places.end())
      std::copy_n(&kept.values[found->second * width], width, &values[i * width]);
  }
  return values;
}

float largest(std::span<const Drift> values, std::size_t i, std::size_t width) {
  return size_of(std::ranges::max(values.subspan(i * width, width), {}, size_of));
}

Drifts remember(std::span<const Drift> values, std::size_t width, float tolerance, const auto& key_of_one) {
  Drifts kept;
  for (std::size_t i = 0; i < values.size() / width; ++i) {
    if (largest(values, i, width) < forgotten_share * tolerance) continue;
    kept.keys.push_back(key_of_one(i));
    kept.values.insert(kept.values.end(), &values[i * width], &values[i * width] + width);
  }
  return kept;
}

/// Those whose drift is past the tolerance, and the next largest until the mean of the rest is within its share of
/// that.
std::vector<std::size_t> find_drifted(std::span<const float> sizes, const auto& weight_of, float tolerance,
                                      float mean_share) {
  std::vector<std::size_t> drifted;
  std::vector<std::size_t> within;
  double allowed = 0;
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    (sizes[i] <= tolerance ? within : drifted).push_back(i);
    allowed += mean_share * tolerance * weight_of(i);
  }
  std::ranges::sort(within, {}, [&](std::size_t i) { return std::pair(sizes[i], i); });
  for (const std::size_t i : within) {
    allowed -= sizes[i] * weight_of(i);
    if (allowed < 0) drifted.push_back(i);
  }
  return drifted;
}

/// Measures one level of detail, and marks its plots.
class LevelMarker {
 public:
  LevelMarker(const RetraceInput& input, const EditedLevel& scene, const Drifts& earlier)
      : input_(input),
        scene_(scene),
        index_(scene.index),
        tree_(scene.shapes, index_.size()),
        groups_(input.groups.size()),
        drifts_(recall(earlier, index_.size(), groups_, [&](std::size_t plot) { return index_[plot].key(); })),
        marks_(index_.size(), unmarked) {}

  void add(const LightChange& change, std::size_t group) {
    std::vector<NoisyDrift> measured;
    for (std::size_t plot = 0; const PlotChange& own : change.plots)
      measured.push_back({change.drift_of(plot++, own.sum), own.variance, !(own.contrast <= scene_.tolerance)});
    const std::vector<Drift> pooled = tree_.pool(measured, noise_share * scene_.tolerance);
    std::vector<float> sizes;
    for (std::size_t plot = 0; plot < index_.size(); ++plot)
      sizes.push_back(measured[plot].is_sharp ? shader::unlimited
                                              : size_of(drifts_[plot * groups_ + group] += pooled[plot]));
    const std::vector<std::size_t> drifted = find_drifted(
        sizes, [&](std::size_t plot) { return scene_.shapes[plot].texels; }, scene_.tolerance, mean_texel_share);
    // A plot at the edge of a shadow is bright on the whole, but its dark part has changed as its neighbour has.
    for (const std::size_t plot : drifted) {
      marks_[plot] = has_changed;
      index_.for_each_beside(plot, [&](std::uint32_t other) {
        const float brighter = shader::luminance(change.baseline(other)) / shader::luminance(change.baseline(plot));
        if (brighter > 2 && sizes[other] * brighter > scene_.tolerance) marks_[other] = has_changed;
      });
    }
  }

  LevelRetrace finish(int lod, Drifts& untraced) {
    const Atlas& atlas = input_.atlas;
    std::vector<const Placement*> owners(atlas.charts.size(), nullptr);
    for (const Placement& placement : atlas.placements)
      std::fill_n(owners.begin() + placement.first_chart, atlas.chart_count(placement), &placement);
    const auto instance_of = [&](std::size_t plot) { return owners[index_[plot].chart]->instance; };
    const Version& after = input_.edit.after;
    for (std::size_t plot = 0; plot < index_.size(); ++plot) {
      if (after.instances[instance_of(plot)] != Change::none &&
          after.scene().instances[instance_of(plot)].shown_at(lod))
        marks_[plot] = has_changed;
    }
    fill_gaps();
    add_fringe();

    LevelRetrace retrace;
    for (std::size_t plot = 0; plot < index_.size(); ++plot) {
      const bool is_baked = after.scene().instances[instance_of(plot)].lod == lod;
      retrace.texels.level_texels += is_baked ? index_.pixels_of(plot) : 0;
      if (marks_[plot] == unmarked) continue;
      if (is_baked) retrace.texels.all.add(index_[plot]);
      retrace.traced_pixels += is_baked ? index_.pixels_of(plot) : 0;
      if (marks_[plot] == in_fringe) continue;
      std::fill_n(&drifts_[plot * groups_], groups_, Drift(0));
      retrace.cells.add(index_[plot]);
      if (is_baked) retrace.texels.changed.add(index_[plot]);
      pixels += is_baked ? index_.pixels_of(plot) : 0;
    }
    untraced = remember(drifts_, groups_, scene_.tolerance, [&](std::size_t plot) { return index_[plot].key(); });
    return retrace;
  }

  std::size_t pixels = 0;  ///< That have changed.

 private:
  /// Gives `mark` to the plots beside those that have at least `from`.
  void grow(Mark from, Mark mark, bool only_gutters) {
    const std::vector<std::uint8_t> before = marks_;
    for (std::size_t plot = 0; plot < before.size(); ++plot) {
      if (before[plot] < from) continue;
      index_.for_each_beside(plot, [&](std::uint32_t other) {
        if (!only_gutters || scene_.shapes[other].area == 0)
          marks_[other] = std::max<std::uint8_t>(marks_[other], mark);
      });
    }
  }

  /// A plot amid changed ones was most likely missed by chance, and would be traced as their fringe anyway.
  void fill_gaps() {
    const std::vector<std::uint8_t> before = marks_;
    for (std::size_t plot = 0; plot < before.size(); ++plot) {
      int lead = 0;
      index_.for_each_beside(plot, [&](std::uint32_t other) { lead += before[other] == has_changed ? 1 : -1; });
      if (lead > 0) marks_[plot] = has_changed;
    }
  }

  void add_fringe() {
    const int gutter_rings = 1 + input_.gutter / plot_side;
    for (int ring = 0; ring < gutter_rings; ++ring) grow(has_changed, has_changed, true);
    const std::vector<std::uint32_t> across_seams = tree_.find_near(index_, marks_);
    grow(has_changed, in_fringe, false);
    for (const std::uint32_t plot : across_seams) marks_[plot] = std::max<std::uint8_t>(marks_[plot], in_fringe);
    for (int ring = 0; ring < gutter_rings; ++ring) grow(in_fringe, in_fringe, true);
  }

  const RetraceInput& input_;
  const EditedLevel& scene_;
  const PlotIndex& index_;
  PlotTree tree_;
  std::size_t groups_;
  std::vector<Drift> drifts_;
  std::vector<std::uint8_t> marks_;
};

void add_bounds(const Version& version, Change change, std::vector<Bounds<dvec3>>& boxes) {
  const Scene& scene = version.scene();
  for (std::size_t i = 0; i < scene.instances.size(); ++i) {
    if (version.instances[i] == change)
      boxes.push_back(measure(scene.meshes[scene.instances[i].mesh], scene.instances[i].to_world).bounds);
  }
}

/// Adds up the probes' drifts over the light groups' measurements.
class ProbeMarker {
 public:
  ProbeMarker(const RetraceInput& input, const Drifts& earlier)
      : kept_(input.volume->kept),
        width_(input.groups.size() * faces_per_probe),
        drifts_(recall(earlier, kept_.open_count(), width_, [&](std::size_t i) { return kept_.probes[i].key(); })),
        contrasts_(kept_.open_count(), 0) {
    std::vector<Bounds<dvec3>> boxes;
    add_bounds(input.edit.before, Change::form, boxes);
    for (const Change change : {Change::form, Change::look}) add_bounds(input.edit.after, change, boxes);
    const VolumeGrid& grid = input.volume->grid;
    parallel_for(contrasts_.size(), 1024, [&](std::size_t i) {
      const auto is_near = [&, &probe = kept_.probes[i]](const Bounds<dvec3>& box) {
        return box.distance_to(probe.position(grid)) < least_probe_distance * probe.cell(grid);
      };
      if (std::ranges::any_of(boxes, is_near)) contrasts_[i] = shader::unlimited;
    });
  }

  void add(const ProbeTally& tally, std::size_t group) {
    for (std::size_t i = 0; i < tally.size(); ++i) {
      for (std::size_t face = 0; face < faces_per_probe; ++face)
        drifts_[i * width_ + group * faces_per_probe + face] += tally.drift(i, face);
      contrasts_[i] = std::max(contrasts_[i], tally.contrast(i));
    }
  }

  std::vector<bool> finish(float tolerance, bool marks_all, Drifts& untraced) {
    std::vector<float> sizes;
    for (std::size_t i = 0; i < contrasts_.size(); ++i)
      sizes.push_back(marks_all || !(contrasts_[i] <= tolerance) ? shader::unlimited : largest(drifts_, i, width_));
    std::vector<bool> marks(sizes.size(), false);
    for (const std::size_t i : find_drifted(
             sizes, [](std::size_t) { return 1.F; }, tolerance, mean_probe_share)) {
      marks[i] = true;
      std::fill_n(&drifts_[i * width_], width_, Drift(0));
    }
    untraced = remember(drifts_, width_, tolerance, [&](std::size_t i) { return kept_.probes[i].key(); });
    return marks;
  }

 private:
  const KeptProbes& kept_;
  std::size_t width_;
  std::vector<Drift> drifts_;
  std::vector<float> contrasts_;
};

VolumeEdit bound_edit(const Edit& edit) {
  VolumeEdit bounded;
  add_bounds(edit.after, Change::form, bounded.additions);
  bounded.surfaces = bounded.additions;
  add_bounds(edit.before, Change::form, bounded.surfaces);
  for (const std::uint32_t i : edit.after.changed_lights) {
    const Light& light = edit.after.scene().lights[i];
    if (light.type != LightType::directional) bounded.additions.push_back({light.position, light.position});
  }
  return bounded;
}

bool is_untouched(const Version& version) {
  return version.changed_lights.empty() &&
         std::ranges::count(version.instances, Change::none) == std::ssize(version.instances);
}

}  // namespace

RetracePlan choose_retrace(const RetraceInput& input, const Untraced& untraced, StageClock& clock) {
  const Edit& edit = input.edit;
  const int lods = count_lods(edit.after.scene());
  RetracePlan plan{std::vector<LevelRetrace>(lods), bound_edit(edit), 0, untraced};
  if (input.volume != nullptr) plan.volume.has_changed.assign(input.volume->kept.open_count(), false);
  if (input.volume == nullptr) plan.untraced.probes = {};
  if (is_untouched(edit.before) && is_untouched(edit.after)) return plan;
  plan.untraced.levels.resize(lods);

  const float tolerance =
      usual_tolerance *
      std::clamp(std::sqrt(usual_tolerance_samples / static_cast<float>(input.samples)), least_tolerance_share, 1.F);
  const std::vector<Measure> measures =
      measure_instances(edit.after.scene(), [](const Instance& it) { return it.is_scenery(); });
  dvec3 origin(0);
  dvec3 sums(1e-30, 0, 0);
  for (std::size_t i = 0; i < measures.size(); ++i) {
    if (!(measures[i].area > 0)) continue;
    origin += measures[i].bounds.center() * static_cast<double>(measures[i].triangles);
    sums += dvec3(measures[i].triangles, measures[i].area,
                  edit.after.scene().instances[i].receive_lightmap ? 0 : measures[i].area);
  }
  origin /= sums.x;

  const PlotIndex index(input.atlas);
  const SplitSky sky(input.sky);
  std::optional<ProbeMarker> probes;
  if (input.volume != nullptr) probes.emplace(input, untraced.probes);
  double pixels = 0;
  for (int lod = 0; lod < lods; ++lod) {
    const ScenePart lasting(edit.after, ScenePart::lasting, lod, input.atlas, origin);
    const ScenePart gone(edit.before, ScenePart::changed, lod, {}, origin);
    const ScenePart come(edit.after, ScenePart::changed, lod, input.atlas, origin);
    const PlotShapes shapes(index, lasting, come);
    const EditedLevel scene{edit,     origin, lasting, gone, come, index, shapes, input.bounces, input.occlusion_reach,
                            tolerance};
    LevelMarker marker(input, scene, plan.untraced.levels[lod]);
    for (std::size_t group = 0; group < input.groups.size(); ++group) {
      const std::string& name = input.groups[group];
      LightChange change(scene, input.pages, lod == 0 ? input.volume : nullptr, group, name,
                         is_in_group(input.sky.group, name) ? &sky : nullptr);
      for (const auto step : {add_lamp_change, add_photons, spread_change}) {
        clock.progress(static_cast<double>(lod * input.groups.size() + group) /
                       static_cast<double>(lods * input.groups.size()));
        step(change);
      }
      marker.add(change, group);
      if (change.probes) probes->add(*change.probes, group);
    }
    plan.levels[lod] = marker.finish(lod, plan.untraced.levels[lod]);
    pixels += static_cast<double>(marker.pixels);
  }
  if (probes)
    plan.volume.has_changed = probes->finish(tolerance, sums.z > most_unmapped_share * sums.y, plan.untraced.probes);
  double owned = 1e-30;
  for (std::size_t plot = 0; plot < index.size(); ++plot) owned += index.pixels_of(plot);
  plan.texel_share = pixels / owned;
  return plan;
}

}  // namespace lightkiln
