#include "volume/bake_volume.hpp"

#include <map>

#include "core/parallel.hpp"
#include "settings/settings.hpp"
#include "volume/assemble.hpp"
#include "volume/grid.hpp"
#include "volume/sparse_samples.hpp"
#include "volume/survey_probes.hpp"
#include "volume/textures.hpp"

namespace lightkiln {
namespace {

using shader::probe_faces;

constexpr std::uint32_t min_sky_samples = 8;
constexpr std::uint32_t max_sky_samples = 64;
/// Atlases are boxes, and so have a few places to spare.
constexpr double usable_share = 0.97;

bool has_shadowmask(const Scene& scene) {
  return std::ranges::any_of(scene.lights, [](const Light& light) { return light.channel >= 0; });
}

double budget_bytes(const VolumeGrid& grid, const VolumeSettings& settings) {
  return (settings.memory_mb * megabyte - 4.0 * static_cast<double>(volume_of(grid.bricks()))) * usable_share;
}

/// Leaves out at once the bricks that would be over the budget even with no depth maps.
ProbeSet plan_probes(const World& world, const VolumeGrid& grid, const Settings& settings, StageClock& clock,
                     BakedVolume& volume) {
  clock.start("probes");
  volume.detail_layers += has_shadowmask(*world.scene) ? 1 : 0;
  std::vector<PlannedBrick> bricks = place_bricks(grid, world, settings);
  const auto coarsest = static_cast<std::size_t>(std::ranges::count(bricks, volume_levels - 1, &Brick::level));
  const auto fitting = static_cast<std::size_t>(budget_bytes(grid, settings.probes) /
                                                static_cast<double>(brick_bytes(volume.detail_layers)));
  const std::size_t kept = std::clamp(fitting, coarsest, bricks.size());
  volume.dropped.over_budget = bricks.size() - kept;
  bricks.resize(kept);
  assign_chunks(grid, *world.scene, settings.probes, bricks);
  return {grid, std::move(bricks)};
}

}  // namespace

VolumeBaker::VolumeBaker(const DeviceScene& device_scene, const VolumeGrid& grid, const Settings& settings,
                         StageClock& clock)
    : device_scene_(device_scene),
      settings_(settings),
      clock_(clock),
      set_(plan_probes(device_scene.world(), grid, settings, clock, volume_)) {
  relocate_probes(device_scene, set_);
  drop_buried_bricks();
  keep_budget();
  map_depths(device_scene, set_, [&](double done) { clock.progress(done); });
  traced_ = set_.open_probes();
  Hasher places;
  for (const std::uint32_t probe : traced_) places(set_.position(set_.probes[probe]), set_.cell_of(set_.probes[probe]));
  volume_.probe_places = places.key();
  integrator_ = integrator_for(probe_faces);
  if (std::ranges::count(settings.probes.exports, "samples") > 0)
    volume_.sample_places = place_samples(device_scene, grid, settings.probes);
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

void VolumeBaker::keep_budget() {
  double left = budget_bytes(set_.grid, settings_.probes);
  std::map<std::string_view, std::unordered_set<std::uint32_t>> mapped;  // By chunk, since each has its own maps.
  std::vector<bool> flags;
  for (const PlannedBrick& brick : set_.bricks) {
    left -= static_cast<double>(brick_bytes(volume_.detail_layers));
    for (const std::uint32_t probe : set_.probes_of(brick)) {
      const ProbeSite& site = set_.probes[probe];
      if (site.near_geometry && site.placement.state == ProbeState::open && mapped[brick.chunk].insert(probe).second)
        left -= sizeof(DepthMap);
    }
    flags.push_back(left < 0 && brick.level + 1 < volume_levels);
  }
  volume_.dropped.over_budget += set_.drop(flags, false);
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

std::vector<Harmonics> VolumeBaker::trace_spheres(const TracePlan& plan, const Trace& trace) {
  clock_.start("volume");
  Device& device = device_scene_.device();
  const ReceivedLight faces = trace(*integrator_, plan);
  std::vector<Download<vec4>> sums;
  for (const Term& moment : std::span(faces.layers[0].terms).subspan(1)) {
    device.bind(buffer::source_term, moment);
    const Term sum = device.allocate(buffer::target_term, traced_.size());
    device.run(pass::sum_faces, sum.size);
    sums.push_back(device.download(sum));
  }
  std::vector<Harmonics> spheres(traced_.size());
  for (std::size_t k = 0; k < sums.size(); ++k) {
    for (std::size_t i = 0; const vec4& sum : sums[k].wait()) spheres[i++][k] = sum;
  }
  return spheres;
}

std::vector<Harmonics> VolumeBaker::trace_light(const Trace& trace) {
  return trace_spheres({.samples = (settings_.probes.samples.value_or(1) + probe_faces - 1) / probe_faces,
                        .bounces = settings_.bounces.value_or(most_default_bounces),
                        .seed = shader::hash(settings_.seed, probe_faces),
                        .basis = shader::basis_probe},
                       trace);
}

void VolumeBaker::trace_visibility(const Trace& trace) {
  const std::uint32_t samples = std::clamp<std::uint32_t>(settings_.probes.samples.value_or(1) / probe_faces / 4,
                                                          min_sky_samples, max_sky_samples);
  const std::vector<Harmonics> open = trace_spheres(
      {.quantity = Quantity::occlusion, .samples = samples, .seed = settings_.seed, .basis = shader::basis_probe},
      trace);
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
  };
  if (device_scene_.sun_count() > 0) trace_shadow(shader::none, 0, 3);
  for (int channel = 0; channel < 4; ++channel) {
    if (std::ranges::count(device_scene_.world().scene->lights, channel, &Light::channel) > 0)
      trace_shadow(channel, 1, channel);
  }
}

BakedVolume VolumeBaker::finish(std::vector<std::vector<Harmonics>> groups) {
  clock_.start("bricks");
  integrator_.reset();
  ProbeLayers layers(groups.size() == 1 ? 1 : 1 + groups.size(), std::vector<ProbeLight>(set_.probes.size()));
  parallel_for(traced_.size(), 256, [&](std::size_t i) {
    for (std::size_t group = 0; group < groups.size(); ++group) {
      smooth_ringing(groups[group][i], settings_.probes.smoothing);
      layers[0][traced_[i]].add({groups[group][i]}, 1);
      if (groups.size() > 1) layers[1 + group][traced_[i]].sh = groups[group][i];
    }
    for (std::vector<ProbeLight>& layer : layers) {
      layer[traced_[i]].sky = shadows_[i][0];
      layer[traced_[i]].mask = shadows_[i][1];
    }
  });
  groups = {};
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
