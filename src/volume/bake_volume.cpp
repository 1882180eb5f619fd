#include "volume/bake_volume.hpp"

#include <utility>

#include "core/parallel.hpp"
#include "scene/lighting/light_groups.hpp"
#include "scene/lighting/shadow_channels.hpp"
#include "settings/settings.hpp"
#include "volume/assemble.hpp"
#include "volume/brick_budget.hpp"
#include "volume/map_sun.hpp"
#include "volume/sparse_samples.hpp"
#include "volume/survey_probes.hpp"

namespace lightkiln {
namespace {

using shader::probe_faces;

constexpr std::uint32_t min_sky_samples = 8;
constexpr std::uint32_t max_sky_samples = 64;

ProbeSet plan_probes(const World& world, const VolumePlan& plan, const Settings& settings, const EarlierVolume& earlier,
                     StageClock& clock, BakedVolume& volume) {
  clock.start("probes");
  volume.grid = plan.grid;
  volume.detail_layers += has_shadowmask(world.scene->lights) ? 1 : 0;
  if (const Light* sun = sun_to_keep_apart(*world.scene)) {
    volume.sun = frame_sun(*sun, plan.grid, plan.bytes);
    const std::vector<std::string> groups = list_light_groups(*world.scene);
    while (!is_in_group(sun->group, groups[volume.sun_group])) ++volume.sun_group;
  }
  std::vector<PlannedBrick> bricks = earlier.merge_bricks(place_bricks(plan.grid, world, settings));
  drop_before_survey(plan, settings.probes, volume, bricks);
  if (earlier.volume() != nullptr) {
    volume.dropped.unvisited += earlier.volume()->dropped.unvisited;
    volume.dropped.over_budget += earlier.volume()->dropped.over_budget;
  }
  volume.kept.planned_bytes = plan.bytes;
  volume.kept.follows_haunts =
      earlier.volume() != nullptr ? earlier.volume()->kept.follows_haunts : !plan.visits.empty();
  assign_chunks(plan.grid, *world.scene, settings.probes, bricks);
  return {plan.grid, std::move(bricks)};
}

std::unordered_set<std::uint64_t> keys_of(std::span<const PlannedBrick> bricks) {
  std::unordered_set<std::uint64_t> keys;
  for (const Brick& brick : bricks) keys.insert(brick_key(brick));
  return keys;
}

/// The brightest probe goes near the top of RGB9E5's range, which leaves a billion to one below it. An earlier scale
/// that is about as good stays, and with it the bytes of the chunks that have not changed.
float choose_scale(std::span<const ProbeLight> probes, const BakedVolume* earlier) {
  constexpr float top = 65000;
  constexpr float most_waste = 32;
  float brightest = 1e-20F;
  for (const ProbeLight& light : probes) brightest = std::max(brightest, shader::max_component(light.sh[0]));
  const float held = earlier != nullptr ? brightest / earlier->grid.scale : 0;
  return held < top && held > top / most_waste ? earlier->grid.scale : std::ldexp(1.F, std::ilogb(brightest) - 14);
}

}  // namespace

VolumeBaker::VolumeBaker(const DeviceScene& device_scene, const VolumePlan& plan, const Settings& settings,
                         StageClock& clock, EarlierVolume earlier)
    : device_scene_(device_scene),
      settings_(settings),
      clock_(clock),
      earlier_(std::move(earlier)),
      set_(plan_probes(device_scene.world(), plan, settings, earlier_, clock, volume_)) {
  const std::vector<std::uint32_t> surveyed = earlier_.restore_places(set_);
  relocate_probes(device_scene, set_, surveyed);
  const std::vector<PlannedBrick> planned = set_.bricks;
  drop_buried_bricks(surveyed);
  const std::vector<PlannedBrick> unburied = set_.bricks;
  drop_after_survey(plan, settings.probes, volume_, set_);
  open_ = set_.open_probes();
  std::vector<std::uint32_t> unmapped;
  std::ranges::set_intersection(open_, surveyed, std::back_inserter(unmapped));
  map_depths(device_scene, set_, std::move(unmapped), [&](double done) { clock.progress(done); });
  keep_places(planned, unburied);

  std::ranges::copy_if(open_, std::back_inserter(traced_),
                       [&](std::uint32_t probe) { return earlier_.light_of(set_.probes[probe]) == no_index; });
  Hasher places;
  for (const std::uint32_t probe : traced_) places(set_.position(set_.probes[probe]), set_.cell_of(set_.probes[probe]));
  volume_.probe_places = places.key();
  integrator_ = integrator_for(probe_faces);
  if (std::ranges::count(settings.probes.exports, "samples") > 0)
    volume_.sample_places = place_samples(device_scene, plan.grid, settings.probes);
}

void VolumeBaker::keep_places(std::span<const PlannedBrick> planned, std::span<const PlannedBrick> unburied) {
  KeptProbes& kept = volume_.kept;
  const std::unordered_set<std::uint64_t> in_the_open = keys_of(unburied);
  for (const Brick& brick : set_.bricks) kept.bricks.push_back({brick});
  for (const Brick& brick : planned) {
    if (!in_the_open.contains(brick_key(brick))) kept.bricks.push_back({brick, BrickFate::buried});
  }
  for (const std::uint32_t probe : open_) kept.probes.push_back(set_.probes[probe]);
  std::ranges::copy_if(set_.probes, std::back_inserter(kept.probes), [](const ProbeSite& probe) {
    return probe.in_bounds && probe.placement.state == ProbeState::buried;
  });
}

std::vector<bool> VolumeBaker::settle(BrickFate fate, int level, std::vector<bool> flags,
                                      std::span<const std::uint32_t> probes) const {
  if (earlier_.volume() == nullptr) return flags;
  const std::vector<bool> has_child = find_parents(set_.bricks);
  const auto is_listed = [&](std::uint32_t probe) { return std::ranges::binary_search(probes, probe); };
  for (std::size_t i = 0; i < flags.size(); ++i) {
    const std::optional<BrickFate> earlier = earlier_.fate_of(set_.bricks[i]);
    if (set_.bricks[i].level == level && earlier && std::ranges::none_of(set_.probes_of(set_.bricks[i]), is_listed))
      flags[i] = earlier == fate && !has_child[i];
  }
  return flags;
}

void VolumeBaker::drop_buried_bricks(std::span<const std::uint32_t> surveyed) {
  for (int level = 0; level + 1 < volume_levels; ++level) {
    std::vector<bool> flags = find_parents(set_.bricks);
    for (std::size_t i = 0; i < flags.size(); ++i) {
      const auto count = [&](ProbeState state) {
        return std::ranges::count_if(set_.probes_of(set_.bricks[i]), [&](std::uint32_t probe) {
          return set_.probes[probe].placement.state == state && set_.probes[probe].in_bounds;
        });
      };
      flags[i] = !flags[i] && set_.bricks[i].level == level && !set_.bricks[i].forced && count(ProbeState::open) == 0 &&
                 count(ProbeState::buried) > 0;
    }
    volume_.dropped.buried += set_.drop(settle(BrickFate::buried, level, std::move(flags), surveyed), true);
  }
}

/// Of the first so many faces of each probe that is traced.
std::unique_ptr<Integrator> VolumeBaker::integrator_for(std::uint32_t faces) const {
  std::vector<shader::Point> points;
  for (const std::uint32_t probe : traced_) {
    for (int face = 0; face < static_cast<int>(faces); ++face) {
      const std::uint32_t normal = shader::pack_normal(glm::mat3(face < 3 ? 1 : -1)[face % 3]);
      points.push_back({set_.position(set_.probes[probe]) - device_scene_.world().origin, normal, vec3(0), normal});
    }
  }
  const auto cell = [&](std::uint32_t i) { return static_cast<float>(set_.cell_of(set_.probes[traced_[i / faces]])); };
  return std::make_unique<Integrator>(device_scene_, point_receivers(device_scene_.device(), points, cell));
}

std::vector<std::vector<Harmonics>> VolumeBaker::trace_spheres(const TracePlan& plan, const Trace& trace) {
  clock_.start("volume");
  Device& device = device_scene_.device();
  const ReceivedLight faces = trace(*integrator_, plan);
  std::vector<Download<vec4>> sums;
  for (const Layer& light_group : faces.layers) {
    for (const Term& moment : std::span(light_group.terms).subspan(1)) {
      device.bind(buffer::source_term, moment);
      const Term sum = device.allocate(buffer::target_term, traced_.size());
      device.run(pass::sum_faces, sum.size);
      sums.push_back(device.download(sum));
    }
  }
  std::vector spheres(faces.layers.size(), std::vector<Harmonics>(traced_.size()));
  for (std::size_t k = 0; k < sums.size(); ++k) {
    for (std::size_t i = 0; const vec4& sum : sums[k].wait())
      spheres[k / shader::probe_moments][i++][k % shader::probe_moments] = sum;
  }
  return spheres;
}

std::vector<std::vector<Harmonics>> VolumeBaker::trace_light(bool omits_sun, const Trace& trace) {
  return trace_spheres({.samples = (settings_.probes.samples.value_or(1) + probe_faces - 1) / probe_faces,
                        .bounces = settings_.bounces.value_or(most_default_bounces),
                        .seed = shader::hash(settings_.seed, probe_faces),
                        .omits_first_sun = omits_sun,
                        .basis = shader::basis_probe},
                       trace);
}

void VolumeBaker::trace_visibility(const Trace& trace) {
  const std::uint32_t samples = std::clamp<std::uint32_t>(settings_.probes.samples.value_or(1) / probe_faces / 4,
                                                          min_sky_samples, max_sky_samples);
  const std::vector<Harmonics> open = trace_spheres(
      {.quantity = Quantity::occlusion, .samples = samples, .seed = settings_.seed, .basis = shader::basis_probe},
      trace)[0];
  for (const Harmonics& sh : open) {
    // With the sky all round there is no mean direction, and up will do.
    const vec3 bent = vec3(sh[3].x, sh[1].x, sh[2].x) + vec3(0, 0.03F * sh[0].x + 1e-9F, 0);
    light_.shadows.push_back({vec4(normalize(bent) * std::min(sh[0].x, 1.F), 1), vec4(1)});
  }

  light_.sun_seen.assign(traced_.size(), vec3(0));
  const std::unique_ptr<Integrator> points = integrator_for(1);
  const auto trace_shadow = [&](std::uint32_t channel, std::size_t value, int component) {
    const TracePlan plan{.quantity = Quantity::shadow,
                         .samples = device_scene_.has(shader::feature_fixtures) ? 32U : 1U,
                         .seed = settings_.seed,
                         .channel = channel};
    const std::vector<vec4> seen = device_scene_.device().download(trace(*points, plan).layers[0].terms[0]).to_vector();
    for (std::size_t i = 0; i < seen.size(); ++i) light_.shadows[i][value][component] = shader::luminance(seen[i]);
    if (channel == shader::none) light_.sun_seen.assign(seen.begin(), seen.end());
  };
  if (device_scene_.has(shader::feature_suns)) trace_shadow(shader::none, 0, 3);
  for (int channel = 0; channel < mask_channels; ++channel) {
    if (std::ranges::count(device_scene_.world().scene->lights, channel, &Light::channel) > 0)
      trace_shadow(channel, 1, channel);
  }
}

TracedProbes VolumeBaker::with_earlier(TracedProbes fresh) const {
  if (earlier_.volume() == nullptr) return fresh;
  TracedProbes all{std::vector<std::vector<Harmonics>>(fresh.groups.size())};
  for (std::size_t next = 0; const std::uint32_t probe : open_) {
    const std::uint32_t earlier = earlier_.light_of(set_.probes[probe]);
    const TracedProbes& source = earlier == no_index ? fresh : earlier_.volume()->kept.traced;
    const std::size_t i = earlier == no_index ? next++ : earlier;
    for (std::size_t group = 0; group < all.groups.size(); ++group)
      all.groups[group].push_back(source.groups[group][i]);
    all.shadows.push_back(source.shadows[i]);
    all.sun_seen.push_back(source.sun_seen[i]);
  }
  return all;
}

ProbeLayers VolumeBaker::make_layers(const TracedProbes& light) const {
  const std::vector<std::vector<Harmonics>>& groups = light.groups;
  const std::size_t lit_layers = groups.size() == 1 ? 1 : 1 + groups.size();
  const std::size_t sunless_layers = volume_.sun ? std::min<std::size_t>(groups.size(), 2) : 0;
  ProbeLayers layers(lit_layers + sunless_layers, std::vector<ProbeLight>(set_.probes.size()));
  parallel_for(open_.size(), 256, [&](std::size_t i) {
    const std::uint32_t probe = open_[i];
    for (std::vector<ProbeLight>& layer : layers)
      layer[probe] = {.sky = light.shadows[i][0], .mask = light.shadows[i][1]};
    const auto add = [&](Harmonics sh, std::size_t whole, std::optional<std::size_t> own) {
      smooth_ringing(sh, settings_.probes.smoothing);
      layers[whole][probe].add({sh}, 1);
      if (own && groups.size() > 1) layers[*own][probe].sh = sh;
    };
    for (std::size_t group = 0; group < groups.size(); ++group) {
      Harmonics sh = groups[group][i];
      if (volume_.is_sun_group(group)) {
        // The map has one share for all colours, so what tinted glass lets through beyond that stays in the probes.
        const float share = std::min({light.sun_seen[i].x, light.sun_seen[i].y, light.sun_seen[i].z});
        add_parallel_light(sh, volume_.sun->direction, volume_.sun->lux * (light.sun_seen[i] - share));
        add(sh, layers.size() - 1, lit_layers);
        for (std::size_t layer = lit_layers; layer < layers.size(); ++layer) layers[layer][probe].sky.w = share;
        add_parallel_light(sh, volume_.sun->direction, volume_.sun->lux * share);
      } else if (volume_.sun) {
        add(sh, layers.size() - 1, std::nullopt);
      }
      add(sh, 0, 1 + group);
    }
  });
  return layers;
}

void VolumeBaker::drop_predicted_bricks(const ProbeLayers& layers) {
  const float tolerance = settings_.probes.tolerance;
  for (int level = 0; level + 1 < volume_levels && tolerance > 0; ++level) {
    volume_.dropped.predicted +=
        set_.drop(settle(BrickFate::predicted, level, find_predicted(set_, layers, level, tolerance), traced_), false);
  }
  const std::unordered_set<std::uint64_t> stored = keys_of(set_.bricks);
  for (KeptBrick& brick : volume_.kept.bricks) {
    if (brick.fate == BrickFate::stored && !stored.contains(brick_key(brick))) brick.fate = BrickFate::predicted;
  }
}

BakedVolume VolumeBaker::finish(std::vector<std::vector<Harmonics>> groups) {
  clock_.start("bricks");
  integrator_.reset();
  if (volume_.sun && earlier_.has_same_surfaces()) {
    volume_.sun = earlier_.volume()->sun;
  } else if (volume_.sun) {
    map_sun(device_scene_, set_.grid, *volume_.sun);
  }
  light_.groups = std::move(groups);
  volume_.kept.traced = with_earlier(std::exchange(light_, {}));
  ProbeLayers layers = make_layers(volume_.kept.traced);
  refill_probes(set_, open_, layers);
  set_.grid.scale = choose_scale(layers[0], earlier_.volume());
  drop_predicted_bricks(layers);
  volume_.grid = set_.grid;
  volume_.open_probes = open_.size();
  volume_.parts = assemble(set_, layers, true);
  volume_.kept.maps = std::move(set_.maps);
  return std::move(volume_);
}

}  // namespace lightkiln
