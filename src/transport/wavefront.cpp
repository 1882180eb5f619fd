#include "transport/wavefront.hpp"

namespace lightkiln {
namespace {

using kernel::Params;

/// How much a bin of a guide takes from those beside it.
constexpr float guide_blur = 0.25F;

constexpr Params open_rays{.count = 1, .first = kernel::none, .mode = 0};
constexpr Params open_shadows{.count = 1, .first = kernel::none, .mode = 1};

/// A run of jobs, and the slots of their samples.
struct Batch {
  std::uint32_t first_job = 0;
  std::uint32_t jobs = 0;
  std::uint32_t first_row = 0;
  std::uint32_t slots = 0;

  [[nodiscard]] Params params(std::uint32_t count, std::uint32_t mode, float strength = 0,
                              std::uint32_t basis = kernel::basis_none) const {
    return {
        .count = count, .first = first_job, .first_row = first_row, .mode = mode, .width = basis, .strength = strength};
  }
};

void resolve(Commands& commands, const Round& round, const Batch& batch, std::uint32_t mode) {
  const Params params = batch.params(batch.jobs * kernel::group_size, mode, 0, round.basis);
  commands.dispatch(Kernel::resolve, params);
  if (round.basis != kernel::basis_none) commands.dispatch(Kernel::resolve_moments, params);
}

void sample_lights(Commands& commands, const Stage& stage, const Round& round, const Batch& batch) {
  if (round.light_kind == masking || round.light_kind == unshadowed) {
    Params params = batch.params(batch.slots, round.channel);
    params.source = round.channel == kernel::none ? std::min(stage.sun_count(), 1U) : stage.fixture_count();
    commands.dispatch(round.light_kind == masking ? Kernel::spawn_mask : Kernel::sum_stationary, params);
  } else {
    commands.dispatch(Kernel::spawn_light,
                      batch.params(batch.slots, round.light_kind, round.stationary_lights ? 1 : 0, round.basis));
  }
  commands.dispatch(Kernel::open_queue, open_shadows);
  commands.dispatch(Kernel::trace_shadow, {});
  resolve(commands, round, batch, 0);
}

/// Each turn traces the paths that are still alive, packed into one half of the queue, and packs the next in the other.
void follow_paths(Commands& commands, const Round& round, std::uint32_t half) {
  for (int depth = 0;; ++depth) {
    const std::size_t level = std::min<std::size_t>(depth, round.cache_levels.size() - 1);
    Params params{.source = depth % 2 == 0 ? 0 : half,
                  .target = depth % 2 == 0 ? half : 0,
                  .depth = static_cast<std::uint32_t>(depth),
                  .bounces_left = static_cast<std::uint32_t>(round.bounces - depth),
                  .cache_level = round.cache_levels.empty() ? kernel::none : round.cache_levels[level]};
    commands.dispatch(Kernel::trace_closest, params);
    commands.dispatch(Kernel::shade, params);
    if (depth == round.bounces) return;
    commands.dispatch(Kernel::open_queue, open_rays);
    if (!commands.rays_may_remain()) return;
    params.source = params.target;
    ++params.depth;
    commands.dispatch(Kernel::scatter, params);
    commands.dispatch(Kernel::open_queue, open_shadows);
    commands.dispatch(Kernel::trace_shadow, {});
  }
}

void gather(Commands& commands, const Round& round, const Batch& batch, std::uint32_t half) {
  const std::uint32_t mode = kernel::mode_stratified | (round.guided ? 0 : kernel::mode_unguided);
  commands.dispatch(Kernel::spawn_gather, batch.params(batch.slots, mode, round.reach, round.basis));
  commands.dispatch(Kernel::open_queue, {.count = 1, .first = batch.slots});
  if (round.light_kind == occlusion) {
    commands.dispatch(Kernel::trace_closest, {.cache_level = kernel::none});
    commands.dispatch(Kernel::shade_open, {});
  } else {
    follow_paths(commands, round, half);
  }
  resolve(commands, round, batch, mode);
  if (round.learning) commands.dispatch(Kernel::learn_guide, batch.params(batch.jobs * kernel::guide_bins, mode));
}

/// Comes after every batch has learned, since groups pool what they found.
void update_guides(Device& device, std::size_t jobs) {
  device.run({"guides", jobs, [](std::size_t job) { return job * kernel::guide_bins; },
              [](Commands& commands, std::size_t begin, std::size_t end) {
                const Batch batch{static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(end - begin)};
                commands.dispatch(Kernel::pool_guide, batch.params(batch.jobs * kernel::guide_bins, 0));
                commands.dispatch(Kernel::blur_guide, batch.params(batch.jobs * kernel::guide_bins, 0, guide_blur));
                commands.dispatch(Kernel::sum_guide, batch.params(batch.jobs, 0));
              }});
}

}  // namespace

void run_round(const Stage& stage, const Round& round, std::vector<kernel::Job> jobs) {
  std::vector<std::uint32_t> row_jobs;
  for (std::uint32_t job = 0; job < jobs.size(); ++job) {
    jobs[job].first_row = static_cast<std::uint32_t>(row_jobs.size());
    row_jobs.insert(row_jobs.end(), jobs[job].samples, job);
  }
  Device& device = stage.device();
  device.upload(buffer::jobs, jobs);
  device.upload(buffer::row_jobs, row_jobs);

  const auto slots_before = [&](std::size_t job) {
    return (job < jobs.size() ? jobs[job].first_row : row_jobs.size()) * kernel::group_size;
  };
  const bool gathers = round.light_kind == gathering || round.light_kind == occlusion;
  device.run(
      {gathers ? "gather " + std::to_string(std::min(round.bounces, 8)) : "lights " + std::to_string(round.light_kind),
       jobs.size(), slots_before, [&](Commands& commands, std::size_t begin, std::size_t end) {
         const Batch batch{static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(end - begin),
                           jobs[begin].first_row, static_cast<std::uint32_t>(slots_before(end) - slots_before(begin))};
         if (gathers) return gather(commands, round, batch, device.batch_capacity());
         sample_lights(commands, stage, round, batch);
       }});
  if (round.learning) update_guides(device, jobs.size());
}

}  // namespace lightkiln
