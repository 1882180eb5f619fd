#include "transport/wavefront.hpp"

#include <fmt/core.h>

#include "transport/lanes.hpp"

namespace lightkiln {
namespace {

using shader::group_size;

/// Without a cache, Russian roulette has ended most paths by this depth, even in a pale room.
constexpr std::uint32_t depth_of_few_paths = 8;

/// The passes for a run of jobs.
struct BatchRecorder {
  const DeviceScene& device_scene;
  const TracePlan& plan;
  const Round& round;
  const LaneLayout& layout;
  Commands& commands;
  shader::JobBatch batch;
  std::size_t jobs;
  std::uint32_t samples;

  [[nodiscard]] bool has_moments() const { return !round.pilot_lanes && plan.basis != shader::basis_none; }

  void record() const {
    if (round.sampling.scatters()) {
      gather();
    } else if (round.sampling.kind == Sampling::unshadowed) {
      commands.dispatch(pass::sum_stationary, {batch, plan.channel, device_scene.fixture_count()}, samples);
    } else {
      sample_lights();
    }
    resolve();
    if (round.learns) commands.dispatch(pass::learn_guide, {batch, round.is_guided}, jobs * shader::guide_bins);
  }

  void sample_lights() const {
    const std::uint32_t shadows = commands.new_queue();
    if (round.sampling.kind == Sampling::shadow) {
      const std::uint32_t lights = plan.channel == shader::none ? (device_scene.has(shader::feature_suns) ? 1 : 0)
                                                                : device_scene.fixture_count();
      commands.dispatch(pass::spawn_mask, {batch, shadows, plan.channel, lights}, samples);
    } else {
      commands.dispatch(
          pass::spawn_light,
          {batch, shadows, round.sampling.source, plan.stationary_lights, plan.omits_first_sun, has_moments()},
          samples);
    }
    commands.dispatch(pass::trace_shadow, {shadows});
  }

  void gather() const {
    const std::uint32_t queue = commands.new_queue();
    commands.dispatch(pass::spawn_gather, {batch, queue, samples, round.is_guided, has_moments(), plan.reach}, samples);
    if (round.sampling.kind == Sampling::paths) return follow_paths(queue);
    commands.dispatch(pass::trace_closest, {.queue = queue, .stop = shader::stop_by_chance});
    commands.dispatch(pass::shade_open, {}, samples);
  }

  [[nodiscard]] shader::PathStep step_at(std::uint32_t depth) const {
    const std::vector<std::uint32_t>& levels = plan.cache.starts;
    return {depth, plan.bounces - depth,
            levels.empty() ? shader::none : levels[std::min<std::size_t>(depth, levels.size() - 1)], plan.cache.width};
  }

  /// Each turn traces the paths that are still alive, packed into one half of `rays`, and packs the next in the other.
  void follow_paths(std::uint32_t queue) const {
    const std::uint32_t half = device_scene.device().batch_capacity();
    // Nearly all paths end in a cache at their first hit.
    const bool end_early = !plan.cache.starts.empty();
    const std::uint32_t tail_depth = !commands.prefers_one_tail() ? shader::none : end_early ? 1 : depth_of_few_paths;
    for (std::uint32_t depth = 0, first = 0; static_cast<int>(depth) <= plan.bounces && !commands.is_known_empty(queue);
         first = half - first) {
      const shader::PathStep step = step_at(depth);
      const std::uint32_t next = commands.new_queue();
      if (depth >= tail_depth) {
        shader::FollowTail tail{queue, first, next, half - first, step};
        for (std::uint32_t k = 1; k < shader::kept_cache_levels; ++k)
          tail.deeper_levels[k - 1] = step_at(depth + k).cache_level;
        commands.dispatch(pass::follow_tail, tail);
        depth += shader::tail_bounces;
      } else {
        if (depth > 0) scatter(queue, first, depth);
        commands.dispatch(pass::trace_closest, {queue, first, shader::stop_by_chance, depth, step.bounces_left});
        commands.dispatch(pass::shade, {queue, first, next, half - first, step});
        ++depth;
      }
      queue = next;
    }
  }

  void scatter(std::uint32_t queue, std::uint32_t first, std::uint32_t depth) const {
    const std::uint32_t shadows = commands.new_queue();
    commands.dispatch(pass::scatter, {queue, first, shadows, depth});
    if (device_scene.has(shader::sampled_lights)) commands.dispatch(pass::trace_shadow, {shadows});
  }

  void resolve() const {
    const bool in_strata = round.sampling.scatters();
    const std::size_t lanes = jobs * group_size;
    for (std::uint32_t result = 0; result < batch.light_groups; ++result) {
      const std::uint32_t light_group = round.sampling.first_light_group + result;
      if (round.pilot_lanes) {
        commands.dispatch(pass::resolve_pilot, {batch, result, light_group * *round.pilot_lanes, in_strata}, lanes);
      } else {
        commands.dispatch(pass::resolve,
                          {batch, result, layout.place_of(round.sampling, light_group), in_strata,
                           round.sampling.is_exact, plan.basis, round.basis_noise},
                          lanes);
      }
    }
  }
};

/// Names the work for the pacer. What a slot costs depends on how far its path may go.
std::string kind_of(const TracePlan& plan, const Sampling& sampling) {
  if (sampling.kind != Sampling::paths) return fmt::format("sampling {}", static_cast<int>(sampling.kind));
  return fmt::format("paths of {} light groups {}", sampling.light_groups,
                     plan.cache.starts.empty() ? fmt::format("through {} bounces", plan.bounces) : "into the cache");
}

}  // namespace

Array<shader::Job> run_round(const DeviceScene& device_scene, const TracePlan& plan, const Round& round,
                             std::vector<shader::Job> jobs, const Progress& progress) {
  std::vector<std::uint32_t> row_jobs;
  for (std::uint32_t job = 0; job < jobs.size(); ++job) {
    jobs[job].first_row = static_cast<std::uint32_t>(row_jobs.size());
    row_jobs.insert(row_jobs.end(), jobs[job].samples, job);
  }
  Device& device = device_scene.device();
  Array<shader::Job> held_jobs = device.upload(buffer::jobs, jobs);
  const Array<std::uint32_t> held_rows = device.upload(buffer::row_jobs, row_jobs);

  const auto samples_before = [&](std::size_t job) {
    return (job < jobs.size() ? jobs[job].first_row : row_jobs.size()) * group_size;
  };
  const auto slots_before = [&](std::size_t job) { return samples_before(job) * round.sampling.light_groups; };
  const LaneLayout layout(plan, device_scene);
  const auto record = [&](Commands& commands, std::size_t begin, std::size_t end) {
    const shader::JobBatch batch{static_cast<std::uint32_t>(begin), jobs[begin].first_row, round.sampling.light_groups};
    const auto samples = static_cast<std::uint32_t>(samples_before(end) - samples_before(begin));
    BatchRecorder{device_scene, plan, round, layout, commands, batch, end - begin, samples}.record();
  };
  device.run({kind_of(plan, round.sampling), jobs.size(), slots_before, record, progress});
  return held_jobs;
}

}  // namespace lightkiln
