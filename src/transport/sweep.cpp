#include "transport/sweep.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/parallel.hpp"
#include "transport/sample_sharing.hpp"

namespace lightkiln {
namespace {

using shader::group_size;
using shader::points_per_receiver;

/// With fewer samples than this, a pilot would cost more than it saves.
constexpr std::uint32_t min_adaptive_samples = 6;
/// A pilot takes one in so many samples. It needs two to show noise, and past 64 it learns little more.
constexpr std::uint32_t samples_per_pilot_sample = 9;
/// Where groups stop early, many need little more than their pilot, so that is smaller.
constexpr std::uint32_t samples_per_small_pilot_sample = 21;
constexpr std::uint32_t min_pilot_samples = 2;
constexpr std::uint32_t max_pilot_samples = 64;
/// One in each quarter of a texel, which shows whether a shadow's edge is near.
constexpr std::uint32_t sun_pilot_samples = 4;
/// From here on, testing a lone sun at every point is too cheap to be worth adapting. Where groups stop early,
/// they take about half as many.
constexpr std::uint32_t min_full_sun_samples = 128;
/// A group with this many traces a part of them early, and its guide learns from those for the rest. A larger part
/// would learn more, but itself follow the poorer guide.
constexpr std::uint32_t min_split_samples = 16;
constexpr std::uint32_t early_percent = 15;
/// What one of the pilot's unguided samples counts for in the result, where a guided one counts 1.
constexpr float pilot_worth = 0.5F;
/// A denoiser does least for narrow strips, which have few neighbours. Once it has this many samples for the rest,
/// strips show most, and so their small importance counts less.
constexpr std::uint32_t min_samples_for_strips = 64;
constexpr float importance_power_for_strips = 0.5F;
/// The relative error that the denoiser takes out of a flat surface, with these samples and in an atlas this fine.
/// At 0.3 the mean error is hardly higher, but plain walls look mottled.
constexpr float usual_smoothed_error = 0.12F;
constexpr float usual_samples = 128;
constexpr float usual_texels = 1e6F;
/// A smaller atlas has little time to save, and its shorter rounds would not fill a GPU.
constexpr std::size_t min_texels_to_stop = 1U << 18U;

/// About how much of a sweep is done when its paths are.
constexpr double paths_share = 0.9;

bool is_adaptive(const TracePlan& plan) {
  return plan.samples >= min_adaptive_samples && plan.quantity <= Quantity::gathered_light;
}

bool stops_early(const TracePlan& plan, std::size_t texels) { return plan.denoised && texels >= min_texels_to_stop; }

std::uint32_t pilot_samples(const TracePlan& plan, std::size_t texels) {
  const std::uint32_t one_in = stops_early(plan, texels) ? samples_per_small_pilot_sample : samples_per_pilot_sample;
  return std::clamp(plan.samples / one_in, min_pilot_samples, max_pilot_samples);
}

/// With fewer texels the light differs more from one to the next, and the denoiser can average fewer. With more samples
/// a cleaner result is wanted.
float smoothed_error(const TracePlan& plan, std::size_t texels) {
  if (!stops_early(plan, texels)) return 0;
  return usual_smoothed_error * std::sqrt(std::min(static_cast<float>(texels) / usual_texels, 1.F) *
                                          std::min(usual_samples / static_cast<float>(plan.samples), 1.F));
}

/// Even light that is the same all round is noisy once it is projected onto a basis. This is one sample's share.
float basis_noise(const TracePlan& plan, Sampling sampling) {
  if (!scatters(sampling) || plan.basis == shader::basis_none) return 0;
  return plan.basis == shader::basis_probe ? 1 : 0.1F;
}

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
  bind();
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

void Sweep::bind() {
  device_.bind(buffer::lane_receivers, receivers_);
  device_.bind(buffer::groups, group_data_);
  device_.bind(buffer::tile_starts, tile_starts_);
  device_.reserve(buffer::points, points_, receivers_.size * points_per_receiver);
  device_.reserve(buffer::pilot_estimates, pilot_, receivers_.size);
  device_.reserve(buffer::guide_moments, guide_moments_, groups_.size() * shader::guide_bins);
  device_.reserve(buffer::guide_pooled, guide_pooled_, groups_.size() * shader::guide_bins);
  device_.reserve(buffer::guide_density, guide_density_, groups_.size() * shader::guide_bins);
  device_.reserve(buffer::guide_cdf, guide_cdf_, groups_.size() * shader::guide_stride);
}

shader::Job Sweep::job(const TracePlan& plan, const Round& round, std::uint32_t group) const {
  const std::uint32_t stream = 2 * static_cast<std::uint32_t>(round.sampling) + (round.layer ? 0 : 1);
  return {.group = group, .seed = shader::hash(shader::hash(plan.seed, stream), groups_[group])};
}

Array<std::uint32_t> Sweep::run_pilots(const TracePlan& plan, std::span<const Sampling> samplings,
                                       const Progress& progress) {
  SampleSharing sharing(device_, tiles_.size(),
                        {static_cast<std::uint32_t>(groups_.size()), static_cast<std::uint32_t>(samplings.size()),
                         is_exact(samplings[0], device_scene_), static_cast<float>(plan.samples)});
  for (const Sampling sampling : samplings) {
    const Round round{.sampling = sampling, .learns = sampling == Sampling::paths};
    const std::uint32_t samples =
        is_exact(sampling, device_scene_) ? sun_pilot_samples : pilot_samples(plan, all_.members.size());
    std::vector<shader::Job> jobs;
    for (std::uint32_t group = 0; group < groups_.size(); ++group)
      jobs.emplace_back(job(plan, round, group)).samples = samples;
    run_round(device_scene_, plan, round, std::move(jobs), [&](double) { progress(0); });
    sharing.add_pilot(samples);
  }
  return sharing.share(
      {.mean_samples = static_cast<float>(plan.samples - pilot_samples(plan, all_.members.size())),
       .basis_noise = basis_noise(plan, samplings.back()),
       .importance_power = plan.denoised && plan.samples >= min_samples_for_strips ? importance_power_for_strips : 1,
       .even_sun_samples = plan.samples < min_full_sun_samples * (stops_early(plan, all_.members.size()) ? 2 : 1)
                               ? sun_pilot_samples
                               : points_per_receiver,
       .smoothed_error = smoothed_error(plan, all_.members.size())});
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
      own.samples = std::min(wanted, max_job_samples);
      own.share = static_cast<float>(own.samples) / static_cast<float>(samples[group]);
      traced[group] += own.samples;
      rows += own.samples;
    }
    if (jobs.empty()) continue;
    round.learns = round.is_guided && traced != samples;
    run_round(device_scene_, plan, round, std::move(jobs),
              [&](double part) { progress((done + part * rows) / total); });
    done += rows;
    if (traced != samples) progress(done / total);
  }
}

Lanes Sweep::trace(const TracePlan& plan, const Progress& progress) {
  bind();
  const std::vector<Sampling> samplings = list_samplings(plan, device_scene_);
  const LaneLayout layout(plan, samplings);
  Lanes lanes{receivers_, device_.allocate_filled(buffer::lane_terms, receivers_.size * layout.stride(), 0),
              device_.allocate_filled(buffer::lane_hidden, receivers_.size, 0)};
  const bool adapts = is_adaptive(plan);
  const Array<std::uint32_t> shared = adapts ? run_pilots(plan, samplings, progress) : Array<std::uint32_t>{};
  // The host needs one number for each group, to cut batches of a size that it knows.
  const Download<std::uint32_t> counts = adapts ? device_.download(shared) : Download<std::uint32_t>{};

  // Paths go first, so that their pilot is mixed into their light alone, though a layer may hold all.
  for (std::size_t i = samplings.size(); i-- > 0;) {
    const Sampling sampling = samplings[i];
    Counts samples(groups_.size());
    if (adapts) {
      std::ranges::copy(counts.wait().subspan(i * samples.size(), samples.size()), samples.begin());
    } else {
      std::ranges::transform(groups_, samples.begin(), [&](std::uint32_t group) {
        return std::ceil(static_cast<float>(plan.samples) * std::sqrt(all_.groups[group].importance));
      });
    }
    if (!scatters(sampling) && !is_exact(sampling, device_scene_))
      std::ranges::transform(samples, samples.begin(), in_whole_sets);
    const Round round{sampling, layout.place_of(sampling), basis_noise(plan, sampling),
                      adapts && sampling == Sampling::paths};
    run_rounds(plan, round, samples,
               [&](double done) { progress(i + 1 == samplings.size() ? done * paths_share : paths_share); });

    // The pilot sets its own weight, by way of the samples, so an unbiased bake leaves it out. It has no moments.
    if (round.is_guided && !plan.cache.starts.empty() && plan.basis == shader::basis_none) {
      device_.run(pass::mix_in_pilot, receivers_.size,
                  {*round.layer, static_cast<std::uint32_t>(i * groups_.size()), plan.samples,
                   pilot_worth * static_cast<float>(pilot_samples(plan, all_.members.size()))});
    }
  }
  return lanes;
}

}  // namespace lightkiln
