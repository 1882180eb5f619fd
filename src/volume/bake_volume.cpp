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

ProbeSet plan_probes(const World& world, const VolumePlan& plan, const Settings& settings, StageClock& clock,
                     BakedVolume& volume) {
  clock.start("probes");
  volume.grid = plan.grid;
  volume.detail_layers += has_shadowmask(world.scene->lights) ? 1 : 0;
  if (const Light* sun = sun_to_keep_apart(*world.scene)) {
    volume.sun = frame_sun(*sun, plan.grid, plan.bytes);
    const std::vector<std::string> groups = list_light_groups(*world.scene);
    while (!is_in_group(sun->group, groups[volume.sun_group])) ++volume.sun_group;
  }
  std::vector<PlannedBrick> bricks = place_bricks(plan.grid, world, settings);
  drop_before_survey(plan, settings.probes, volume, bricks);
  assign_chunks(plan.grid, *world.scene, settings.probes, bricks);
  return {plan.grid, std::move(bricks)};
}

}  // namespace

VolumeBaker::VolumeBaker(const DeviceScene& device_scene, const VolumePlan& plan, const Settings& settings,
                         StageClock& clock)
    : device_scene_(device_scene),
      settings_(settings),
      clock_(clock),
      set_(plan_probes(device_scene.world(), plan, settings, clock, volume_)) {
  relocate_probes(device_scene, set_);
  drop_buried_bricks();
  drop_after_survey(plan, settings.probes, volume_, set_);
  map_depths(device_scene, set_, [&](double done) { clock.progress(done); });
  traced_ = set_.open_probes();
  Hasher places;
  for (const std::uint32_t probe : traced_) places(set_.position(set_.probes[probe]), set_.cell_of(set_.probes[probe]));
  volume_.probe_places = places.key();
  integrator_ = integrator_for(probe_faces);
  if (std::ranges::count(settings.probes.exports, "samples") > 0)
    volume_.sample_places = place_samples(device_scene, plan.grid, settings.probes);
}

void VolumeBaker::drop_buried_bricks() {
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
    volume_.dropped.buried += set_.drop(flags, true);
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
    shadows_.push_back({vec4(normalize(bent) * std::min(sh[0].x, 1.F), 1), vec4(1)});
  }

  const std::unique_ptr<Integrator> points = integrator_for(1);
  const auto trace_shadow = [&](std::uint32_t channel, std::size_t value, int component) {
    const TracePlan plan{.quantity = Quantity::shadow,
                         .samples = device_scene_.has(shader::feature_fixtures) ? 32U : 1U,
                         .seed = settings_.seed,
                         .channel = channel};
    const std::vector<vec4> seen = device_scene_.device().download(trace(*points, plan).layers[0].terms[0]).to_vector();
    for (std::size_t i = 0; i < seen.size(); ++i) shadows_[i][value][component] = shader::luminance(seen[i]);
    if (channel == shader::none) sun_seen_.assign(seen.begin(), seen.end());
  };
  if (device_scene_.has(shader::feature_suns)) trace_shadow(shader::none, 0, 3);
  for (int channel = 0; channel < 4; ++channel) {
    if (std::ranges::count(device_scene_.world().scene->lights, channel, &Light::channel) > 0)
      trace_shadow(channel, 1, channel);
  }
}

ProbeLayers VolumeBaker::make_layers(const std::vector<std::vector<Harmonics>>& groups) const {
  const std::size_t lit_layers = groups.size() == 1 ? 1 : 1 + groups.size();
  const std::size_t sunless_layers = volume_.sun ? std::min<std::size_t>(groups.size(), 2) : 0;
  ProbeLayers layers(lit_layers + sunless_layers, std::vector<ProbeLight>(set_.probes.size()));
  parallel_for(traced_.size(), 256, [&](std::size_t i) {
    const std::uint32_t probe = traced_[i];
    for (std::vector<ProbeLight>& layer : layers) layer[probe] = {.sky = shadows_[i][0], .mask = shadows_[i][1]};
    const auto add = [&](Harmonics sh, std::size_t whole, std::optional<std::size_t> own) {
      smooth_ringing(sh, settings_.probes.smoothing);
      layers[whole][probe].add({sh}, 1);
      if (own && groups.size() > 1) layers[*own][probe].sh = sh;
    };
    for (std::size_t group = 0; group < groups.size(); ++group) {
      Harmonics sh = groups[group][i];
      if (volume_.is_sun_group(group)) {
        // The map has one share for all colours, so what tinted glass lets through beyond that stays in the probes.
        const float share = std::min({sun_seen_[i].x, sun_seen_[i].y, sun_seen_[i].z});
        add_parallel_light(sh, volume_.sun->direction, volume_.sun->lux * (sun_seen_[i] - share));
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

BakedVolume VolumeBaker::finish(std::vector<std::vector<Harmonics>> groups) {
  clock_.start("bricks");
  integrator_.reset();
  if (volume_.sun) map_sun(device_scene_, set_.grid, *volume_.sun);
  ProbeLayers layers = make_layers(std::exchange(groups, {}));
  refill_probes(set_, traced_, layers);

  // The brightest probe goes near the top of RGB9E5's range, which leaves a billion to one below it.
  float brightest = 1e-20F;
  for (const ProbeLight& light : layers[0]) brightest = std::max(brightest, shader::max_component(light.sh[0]));
  set_.grid.scale = std::ldexp(1.F, std::ilogb(brightest) - 14);

  for (int level = 0; level + 1 < volume_levels && settings_.probes.tolerance > 0; ++level)
    volume_.dropped.predicted += set_.drop(find_predicted(set_, layers, level, settings_.probes.tolerance), false);
  volume_.grid = set_.grid;
  volume_.traced_probes = traced_.size();
  volume_.parts = assemble(set_, layers, true);
  return std::move(volume_);
}

}  // namespace lightkiln
