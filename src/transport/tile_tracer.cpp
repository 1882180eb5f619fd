#include "transport/tile_tracer.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/parallel.hpp"
#include "transport/allocation.hpp"

#include "transport/wavefront.hpp"

namespace lightkiln {
namespace {

using kernel::group_size;
using kernel::points_per_receiver;

/// With fewer samples than this, a pilot would cost more than it saves.
constexpr std::uint32_t min_adaptive_samples = 6;
/// From here on, testing a lone sun at every point is too cheap to be worth adapting.
constexpr std::uint32_t min_full_sun_samples = 128;
constexpr std::uint32_t sun_pilot_samples = 4;
/// A group with this many traces some of them early, and its guide learns from those for the rest.
constexpr std::uint32_t min_split_samples = 16;
/// What one of the pilot's unguided samples counts for in the result, where a guided one counts 1.
constexpr float pilot_worth = 0.5F;
constexpr std::uint32_t min_samples_for_strips = 64;
/// Rounds end at about this many samples for each group, so that progress shows and a cancel is heard.
constexpr std::uint32_t samples_per_round = max_job_samples;

/// Means over one group of a pilot round.
struct GroupPilot {
  float light = 0;
  float sample_variance = 0;
  float hidden = 0;
};

/// One way of sampling all groups of a tile.
struct Stream {
  Round round;
  std::vector<GroupPilot> pilot;
  std::vector<std::uint32_t> samples;
  std::vector<kernel::Estimate> kept_pilot;  ///< By receiver; empty if the pilot is no part of the result.
};

class TileTracer {
 public:
  TileTracer(const Stage& stage, const TracePlan& plan, const ReceiverGroups& all,
             const std::vector<std::uint32_t>& groups, Traced& traced)
      : stage_(stage), plan_(plan), all_(all), groups_(groups), traced_(traced) {}

  void trace(const Progress& progress) {
    std::vector<Stream> streams = list_streams();
    if (plan_.samples >= min_adaptive_samples && !plan_.visibility) {
      for (Stream& stream : streams) run_pilot(stream);
      adapt(streams);
    }
    for (std::size_t i = 0; i < streams.size(); ++i) {
      // Gathering comes last, and takes most of the time.
      run_main(streams[i], [&](double done) { progress(i + 1 == streams.size() ? done : 0); });
      mix_in_pilot(streams[i]);
    }
  }

 private:
  /// A lone sun has no noise once every point of a receiver has been tested.
  [[nodiscard]] bool is_lone_sun(const Stream& stream) const {
    return stream.round.light_kind == kernel::feature_suns && stage_.has_lone_sun();
  }

  [[nodiscard]] static bool gathers(const Stream& stream) {
    return stream.round.light_kind == gathering || stream.round.light_kind == occlusion;
  }

  /// Even light that is the same all round is noisy once it is projected onto a basis. This is one sample's share.
  [[nodiscard]] float basis_noise(const Stream& stream) const {
    if (!gathers(stream) || plan_.basis == kernel::basis_none) return 0;
    return plan_.basis == kernel::basis_probe ? 1 : 0.1F;
  }

  [[nodiscard]] std::vector<Stream> list_streams() const {
    std::vector<Stream> streams;
    const auto add = [&](std::uint32_t kind) {
      streams.push_back({{kind, plan_.stationary_lights, plan_.bounces, plan_.cache_levels}, {}, {}, {}});
      for (const std::uint32_t group : groups_) {
        const float share = std::sqrt(all_.groups[group].importance);
        streams.back().samples.push_back(
            static_cast<std::uint32_t>(std::ceil(static_cast<float>(plan_.samples) * share)));
      }
    };
    if (plan_.visibility) {
      add(plan_.visibility->light_kind);
      streams.back().round.reach = plan_.visibility->reach;
      streams.back().round.channel = plan_.visibility->channel;
      return streams;
    }
    for (const std::uint32_t kind : {kernel::feature_suns, kernel::feature_lamps, kernel::feature_sky_sampling}) {
      if (plan_.sample_lights && stage_.has(kind)) add(kind);
    }
    if (plan_.gather) add(gathering);
    return streams;
  }

  [[nodiscard]] kernel::Job job(const Stream& stream, std::uint32_t slot, std::uint32_t first_sample,
                                std::uint32_t samples, bool pilot) const {
    const std::uint32_t seed =
        kernel::hash(kernel::hash(plan_.seed, 2 * stream.round.light_kind + (pilot ? 1 : 0)), groups_[slot]);
    return {all_.groups[groups_[slot]].tangent_axis, slot, 0, first_sample, samples, seed};
  }

  /// Runs `jobs`, then calls `use` with each of them and its group's estimates.
  template <class Use>
  void run(const Round& round, const std::vector<kernel::Job>& jobs, const Use& use) const {
    run_round(stage_, round, jobs);
    stage_.device().read(buffer::estimates, 0, groups_.size() * group_size,
                         [&](std::span<const kernel::Estimate> estimates) {
                           parallel_for(jobs.size(), 16, [&](std::size_t i) {
                             use(jobs[i], estimates.subspan(std::size_t{jobs[i].group} * group_size, group_size));
                           });
                         });
  }

  [[nodiscard]] std::uint32_t pilot_samples(const Stream& stream) const {
    return is_lone_sun(stream) ? sun_pilot_samples : std::clamp<std::uint32_t>(plan_.samples / 9, 2, 64);
  }

  void run_pilot(Stream& stream) const {
    const std::uint32_t samples = pilot_samples(stream);
    std::vector<kernel::Job> jobs;
    for (std::uint32_t slot = 0; slot < groups_.size(); ++slot) jobs.push_back(job(stream, slot, 0, samples, true));
    Round round = stream.round;
    round.learning = stream.round.guided = round.light_kind == gathering;
    stream.pilot.resize(groups_.size());
    // The pilot sets its own weight, by way of the samples, so an unbiased bake leaves it out. It has no moments.
    const bool keep = round.learning && !plan_.cache_levels.empty() && plan_.basis == kernel::basis_none;
    if (keep) stream.kept_pilot.resize(groups_.size() * group_size);
    run(round, jobs, [&](const kernel::Job& done, std::span<const kernel::Estimate> estimates) {
      if (keep) std::ranges::copy(estimates, &stream.kept_pilot[std::size_t{done.group} * group_size]);
      GroupPilot& pilot = stream.pilot[done.group];
      for (const kernel::Estimate& estimate : estimates) {
        pilot.light += kernel::luminance(estimate.mean) / group_size;
        pilot.sample_variance += estimate.variance * static_cast<float>(samples) / group_size;
        pilot.hidden += estimate.hidden / group_size;
      }
    });
  }

  /// Each group's light, with a floor that keeps near-black places from seeming infinitely noisy.
  [[nodiscard]] std::vector<float> brightness(const std::vector<Stream>& streams) const {
    std::vector<float> light(groups_.size(), 0);
    for (const Stream& stream : streams) {
      for (std::size_t slot = 0; slot < light.size(); ++slot) light[slot] += stream.pilot[slot].light;
    }
    std::vector<float> lit;
    std::ranges::copy_if(light, std::back_inserter(lit), [](float value) { return value > 0; });
    std::ranges::sort(lit);
    const float floor = lit.empty() ? 1 : 0.1F * lit[lit.size() / 2];
    for (float& value : light) value += floor;
    return light;
  }

  void adapt(std::vector<Stream>& streams) const {
    const std::vector<float> light = brightness(streams);
    // A denoiser does least for narrow strips, which have few neighbours. Once it has enough for the rest, they show
    // most.
    const float importance_power = plan_.denoised && plan_.samples >= min_samples_for_strips ? 0.2F : 1;
    const auto demand = [&](const Stream& stream, std::size_t slot) {
      const float seen = 1 - 0.9F * std::min(streams.back().pilot[slot].hidden, 1.F);
      return Demand{std::hypot(std::sqrt(stream.pilot[slot].sample_variance) / light[slot], basis_noise(stream)),
                    std::pow(all_.groups[groups_[slot]].importance, importance_power) * seen};
    };
    std::vector<Demand> demands;
    float budget = 0;
    for (const Stream& stream : streams) {
      if (is_lone_sun(stream)) continue;
      for (std::size_t slot = 0; slot < groups_.size(); ++slot) demands.push_back(demand(stream, slot));
      budget += static_cast<float>(plan_.samples - pilot_samples(stream)) * static_cast<float>(groups_.size());
    }
    const std::vector<std::uint32_t> shares =
        allocate_samples(demands, budget / static_cast<float>(demands.size()), plan_.samples);
    auto share = shares.begin();
    for (Stream& stream : streams) {
      for (std::size_t slot = 0; slot < groups_.size(); ++slot) {
        if (!is_lone_sun(stream)) {
          stream.samples[slot] = *share++;
        } else {
          const bool flat = plan_.samples < min_full_sun_samples && demand(stream, slot).relative_noise < 0.005F;
          stream.samples[slot] = flat ? sun_pilot_samples : points_per_receiver;
        }
      }
    }
  }

  void run_main(Stream& stream, const Progress& progress) const {
    stream.round.basis = plan_.basis;
    for (std::uint32_t& samples : stream.samples) {
      // Whole sets of points weigh every part of a receiver alike, and two of them tell noise from shadow edges.
      if (!gathers(stream) && !is_lone_sun(stream) && samples > points_per_receiver / 2) {
        samples =
            std::max<std::uint32_t>((samples + points_per_receiver / 2) / points_per_receiver, 2) * points_per_receiver;
      }
    }
    const std::uint32_t most = std::ranges::max(stream.samples);
    std::vector<std::uint32_t> traced(groups_.size(), 0);
    for (bool early = stream.round.guided; traced != stream.samples; early = false) {
      std::vector<kernel::Job> jobs;
      for (std::uint32_t slot = 0; slot < groups_.size(); ++slot) {
        const std::uint32_t left = stream.samples[slot] - traced[slot];
        const std::uint32_t count = std::min(!early                     ? left
                                             : left < min_split_samples ? 0
                                                                        : left * 3 / 20,
                                             samples_per_round);
        if (count > 0) jobs.push_back(job(stream, slot, traced[slot], count, false));
        traced[slot] += count;
      }
      if (jobs.empty()) continue;
      stream.round.learning = stream.round.guided && traced != stream.samples;
      run(stream.round, jobs, [&](const kernel::Job& done, std::span<const kernel::Estimate> estimates) {
        add_estimates(stream, done, estimates);
      });
      if (plan_.basis != kernel::basis_none) add_moments(stream, jobs);
      progress(traced == stream.samples ? 1 : std::min(static_cast<double>(std::ranges::max(traced)) / most, 0.99));
    }
  }

  /// A group that was given few samples does not trust its pilot the more, since that may have missed a small light.
  void mix_in_pilot(const Stream& stream) const {
    const float worth = pilot_worth * static_cast<float>(pilot_samples(stream));
    parallel_for(stream.kept_pilot.size(), 4096, [&](std::size_t i) {
      const float share = worth / (worth + static_cast<float>(std::max(stream.samples[i / group_size], plan_.samples)));
      Layer& layer = traced_.light[i].gathered;
      layer.light = mix(layer.light, stream.kept_pilot[i].mean, share);
      layer.variance = layer.variance * kernel::square(1 - share) + stream.kept_pilot[i].variance * share * share;
    });
  }

  void add_estimates(const Stream& stream, const kernel::Job& done, std::span<const kernel::Estimate> estimates) const {
    const float weight = static_cast<float>(done.samples) / static_cast<float>(stream.samples[done.group]);
    for (std::size_t lane = 0; lane < group_size; ++lane) {
      ReceivedLight& light = traced_.light[std::size_t{done.group} * group_size + lane];
      Layer& layer = stream.round.light_kind == gathering ? light.gathered : light.sampled;
      layer.light += estimates[lane].mean * weight;
      const float least = kernel::square(basis_noise(stream) * kernel::luminance(estimates[lane].mean)) /
                          static_cast<float>(done.samples);
      if (!is_lone_sun(stream)) layer.variance += std::max(estimates[lane].variance, least) * weight * weight;
      light.hidden += estimates[lane].hidden * weight;
    }
  }

  void add_moments(const Stream& stream, const std::vector<kernel::Job>& jobs) const {
    const std::size_t count = moment_count(plan_.basis);
    const std::size_t layer = stream.round.light_kind == gathering ? count : 0;
    stage_.device().read(buffer::moments, 0, traced_.light.size() * count, [&](std::span<const vec4> moments) {
      parallel_for(jobs.size(), 16, [&](std::size_t i) {
        const float weight = static_cast<float>(jobs[i].samples) / static_cast<float>(stream.samples[jobs[i].group]);
        for (std::size_t lane = 0, at = std::size_t{jobs[i].group} * group_size; lane < group_size; ++lane, ++at) {
          for (std::size_t k = 0; k < count; ++k)
            traced_.moments[2 * count * at + layer + k] += vec3(moments[count * at + k]) * weight;
        }
      });
    });
  }

  const Stage& stage_;
  const TracePlan& plan_;
  const ReceiverGroups& all_;
  const std::vector<std::uint32_t>& groups_;
  Traced& traced_;
};

}  // namespace

Traced trace_tile(const Stage& stage, const TracePlan& plan, const ReceiverGroups& all,
                  const std::vector<std::uint32_t>& groups, const Progress& progress) {
  const std::size_t receivers = groups.size() * group_size;
  Traced traced{std::vector<ReceivedLight>(receivers),
                std::vector<vec3>(receivers * 2 * moment_count(plan.basis), vec3(0))};
  stage.device().reserve(buffer::moments, receivers * moment_count(plan.basis));
  TileTracer(stage, plan, all, groups, traced).trace(progress);
  return traced;
}

}  // namespace lightkiln
