#include "transport/sweep.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/parallel.hpp"

namespace lightkiln {
namespace {

using shader::group_size;
using shader::points_per_receiver;

/// A group with this many traces a part of them early, and its guide learns from those for the rest. A larger part
/// would learn more, but itself follow the poorer guide.
constexpr std::uint32_t min_split_samples = 16;
constexpr std::uint32_t early_percent = 15;
/// What one of the pilot's unguided samples counts for in the result, where a guided one counts 1.
constexpr float pilot_worth = 0.5F;
/// About how much of a sweep is done when its paths are.
constexpr double paths_share = 0.9;

/// Whole sets of points weigh every part of a receiver alike, and two of them tell noise from shadow edges.
std::uint32_t in_whole_sets(std::uint32_t samples) {
  if (samples <= points_per_receiver / 2) return samples;
  return std::max<std::uint32_t>((samples + points_per_receiver / 2) / points_per_receiver, 2) * points_per_receiver;
}

}  // namespace

std::vector<std::uint32_t> list_lanes(const ReceiverGroups& all, std::span<const std::uint32_t> groups) {
  std::vector<std::uint32_t> lanes;
  lanes.reserve(groups.size() * group_size);
  for (const std::size_t group : groups)
    lanes.insert(lanes.end(), &all.members[group * group_size], &all.members[group * group_size] + group_size);
  return lanes;
}

void Sweep::load(std::vector<Tile> tiles, const PlacePoints& place_points) {
  if (tiles == tiles_) return;
  tiles_ = std::move(tiles);
  groups_.clear();
  for (const Tile& tile : tiles_) groups_.insert(groups_.end(), tile.begin(), tile.end());
  describe_groups();
  receivers_ = device_.upload(buffer::lane_receivers, list_lanes(all_, groups_));
  device_.reserve(buffer::points, points_, receivers_.size * points_per_receiver);
  place_points(receivers_.size);
}

void Sweep::describe_groups() {
  std::vector<shader::GroupData> data(groups_.size());
  std::vector<std::uint32_t> starts{0};
  for (const Tile& tile : tiles_) {
    std::vector<ReceiverGroup> own;
    for (const std::uint32_t group : tile) own.push_back(all_.groups[group]);
    parallel_for(own.size(), 256, [&](std::size_t i) {
      shader::GroupData& group = data[starts.back() + i] = describe_for_passes(own, i);
      group.guide_sources += starts.back();
      group.tile = static_cast<std::uint32_t>(starts.size() - 1);
    });
    starts.push_back(starts.back() + static_cast<std::uint32_t>(tile.size()));
  }
  group_data_ = device_.upload(buffer::groups, data);
  tile_starts_ = device_.upload(buffer::tile_starts, starts);
}

void Sweep::bind(std::uint32_t light_groups) {
  device_.bind(buffer::lane_receivers, receivers_);
  device_.bind(buffer::groups, group_data_);
  device_.bind(buffer::tile_starts, tile_starts_);
  device_.bind(buffer::points, points_);
  device_.reserve(buffer::pilot_estimates, pilot_, receivers_.size * light_groups);
  device_.reserve(buffer::light_levels, light_levels_, groups_.size() * light_groups);
  device_.reserve(buffer::guide_moments, guide_moments_, groups_.size() * shader::guide_bins * light_groups);
  device_.reserve(buffer::guide_pooled, guide_pooled_, groups_.size() * shader::guide_bins);
  device_.reserve(buffer::guide_density, guide_density_, groups_.size() * shader::guide_bins);
  device_.reserve(buffer::guide_cdf, guide_cdf_, groups_.size() * shader::guide_stride);
}

shader::Job Sweep::job(const TracePlan& plan, const Round& round, std::uint32_t group) const {
  const std::uint32_t stream =
      (round.sampling.first_light_group << 8U) + 2 * round.sampling.kind + (round.pilot_lanes ? 1 : 0);
  return {.group = group, .seed = shader::hash(shader::hash(plan.seed, stream), groups_[group])};
}

/// It follows the whole round that learned, since groups pool what they found.
void Sweep::update_guides(const Array<shader::Job>& learners, std::uint32_t light_groups) {
  device_.bind(buffer::jobs, learners);
  device_.run(pass::pool_guide, learners.size * shader::guide_bins,
              {static_cast<std::uint32_t>(groups_.size()), light_groups});
  device_.run(pass::blur_guide, learners.size * shader::guide_bins);
  device_.run(pass::sum_guide, learners.size);
}

Array<shader::Job> Sweep::run_pilot(const TracePlan& plan, const Sampling& sampling, std::uint32_t samples,
                                    const Progress& progress) {
  const Round round{.sampling = sampling, .pilot_lanes = receivers_.size, .learns = sampling.kind == Sampling::paths};
  std::vector<shader::Job> jobs;
  for (std::uint32_t group = 0; group < groups_.size(); ++group)
    jobs.emplace_back(job(plan, round, group)).samples = samples;
  return run_round(device_scene_, plan, round, std::move(jobs), [&](double) { progress(0); });
}

std::vector<Counts> Sweep::share_by_pilots(const TracePlan& plan, const SamplingRules& rules,
                                           std::span<const Sampling> samplings, const Progress& progress) {
  struct LightGroup {
    std::vector<std::size_t> samplings;
    std::optional<SampleSharing> sharing;
    Download<std::uint32_t> counts;
  };
  std::vector<LightGroup> light_groups(count_light_groups(plan, device_scene_));
  for (std::uint32_t k = 0; k < light_groups.size(); ++k) {
    std::vector<std::size_t>& own = light_groups[k].samplings;
    for (std::size_t i = 0; i < samplings.size(); ++i) {
      if (samplings[i].serves(k)) own.push_back(i);
    }
    if (own.empty()) continue;
    const shader::Budget budget{static_cast<std::uint32_t>(groups_.size()), static_cast<std::uint32_t>(own.size()),
                                samplings[own[0]].is_exact, static_cast<float>(plan.samples)};
    light_groups[k].sharing.emplace(device_, tiles_.size(), budget, k);
  }

  Array<shader::Job> jobs;
  for (const Sampling& sampling : samplings) {
    jobs = run_pilot(plan, sampling, rules.pilot_samples(sampling), progress);
    for (LightGroup& served : std::span(light_groups).subspan(sampling.first_light_group, sampling.light_groups))
      served.sharing->add_pilot(rules.pilot_samples(sampling));
  }
  for (LightGroup& own : light_groups) {
    if (!own.sharing) continue;
    // The host needs one number for each group, to cut batches of a size that it knows.
    own.counts = device_.download(own.sharing->share(rules.for_sharing(samplings[own.samplings.back()])));
    if (light_groups.size() > 1) own.sharing->store_light_levels();
  }
  if (samplings.back().kind == Sampling::paths) update_guides(jobs, samplings.back().light_groups);

  std::vector<Asks> asks(samplings.size());
  for (const LightGroup& own : light_groups) {
    for (std::size_t k = 0; k < own.samplings.size(); ++k)
      asks[own.samplings[k]].push_back(own.counts.wait().subspan(k * groups_.size(), groups_.size()));
  }
  return rules.grant(samplings, asks);
}

Counts Sweep::share_by_importance(const TracePlan& plan) const {
  Counts samples(groups_.size());
  std::ranges::transform(groups_, samples.begin(), [&](std::uint32_t group) {
    return std::ceil(static_cast<float>(plan.samples) * std::sqrt(all_.groups[group].importance));
  });
  return samples;
}

void Sweep::run_rounds(const TracePlan& plan, Round round, const Counts& samples, const Progress& progress) {
  const double total = std::accumulate(samples.begin(), samples.end(), 0.0);
  double done = 0;
  Counts traced(samples.size(), 0);
  for (bool early = round.is_guided && plan.refines_guides; traced != samples; early = false) {
    std::vector<shader::Job> jobs;
    double rows = 0;
    for (std::uint32_t group = 0; group < samples.size(); ++group) {
      const std::uint32_t left = samples[group] - traced[group];
      const std::uint32_t wanted = !early ? left : left < min_split_samples ? 0 : left * early_percent / 100;
      if (wanted == 0) continue;
      shader::Job& own = jobs.emplace_back(job(plan, round, group));
      own.first_sample = traced[group];
      own.samples = std::min(wanted, max_job_samples(round.sampling));
      own.share = static_cast<float>(own.samples) / static_cast<float>(samples[group]);
      traced[group] += own.samples;
      rows += own.samples;
    }
    if (jobs.empty()) continue;
    round.learns = round.is_guided && traced != samples;
    const Array<shader::Job> held = run_round(device_scene_, plan, round, std::move(jobs),
                                              [&](double part) { progress((done + part * rows) / total); });
    if (round.learns) update_guides(held, round.sampling.light_groups);
    done += rows;
    if (traced != samples) progress(done / total);
  }
}

Lanes Sweep::trace(const TracePlan& plan, const Progress& progress) {
  const LaneLayout layout(plan, device_scene_);
  bind(layout.light_groups);
  Lanes lanes{receivers_, device_.allocate_filled(buffer::lane_terms, receivers_.size * layout.stride(), 0),
              device_.allocate_filled(buffer::lane_hidden, receivers_.size, 0)};
  const std::vector<Sampling> samplings = list_samplings(plan, device_scene_);
  const SamplingRules rules(plan, std::max(all_.members.size(), plan.all_receivers));
  std::vector<Counts> counts = rules.adapts() ? share_by_pilots(plan, rules, samplings, progress)
                                              : std::vector(samplings.size(), share_by_importance(plan));

  // Paths go first, so that their pilot is mixed into their light alone, though a layer may hold all.
  for (std::size_t i = samplings.size(); i-- > 0;) {
    const Sampling& sampling = samplings[i];
    Counts& samples = counts[i];
    if (!sampling.scatters() && !sampling.is_exact) std::ranges::transform(samples, samples.begin(), in_whole_sets);
    const Round round{.sampling = sampling,
                      .basis_noise = rules.basis_noise(sampling),
                      .is_guided = rules.adapts() && sampling.kind == Sampling::paths};
    run_rounds(plan, round, samples,
               [&](double done) { progress(i + 1 == samplings.size() ? done * paths_share : paths_share); });

    // The pilot sets its own weight, by way of the samples, so an unbiased bake leaves it out. It has no moments.
    if (!round.is_guided || plan.cache.starts.empty() || plan.basis != shader::basis_none) continue;
    const Array<std::uint32_t> held = device_.upload(buffer::group_samples, samples);
    for (std::uint32_t k = 0; k < layout.light_groups; ++k) {
      device_.run(pass::mix_in_pilot, receivers_.size,
                  {layout.place_of(sampling, k), static_cast<std::uint32_t>(k * receivers_.size), plan.samples,
                   pilot_worth * static_cast<float>(rules.pilot_samples(sampling))});
    }
  }
  return lanes;
}

}  // namespace lightkiln
