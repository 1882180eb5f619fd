#include "transport/integrator.hpp"

#include <chrono>
#include <utility>

#include "core/parallel.hpp"
#include "lightkiln/error.hpp"
#include "transport/tile_tracer.hpp"

namespace lightkiln {
namespace {

using kernel::group_size;
using kernel::points_per_receiver;

/// Fixed, since samples are shared out within a tile and the result must not depend on the device's memory.
constexpr std::size_t groups_per_tile = 1024;
/// Long bakes take smaller tiles, which still fill a GPU and give more checkpoints and more to share out.
constexpr std::uint32_t many_samples = 512;
constexpr std::size_t groups_per_small_tile = 256;
constexpr std::size_t runs_per_tile = 32;

/// Every tile takes runs from all over, so samples can move from the easy parts of a scene to the hard ones. The groups
/// of a run are neighbours, and so can pool their guides.
std::vector<std::vector<std::uint32_t>> cut_tiles(std::size_t groups, std::uint32_t samples) {
  const std::size_t size = samples < many_samples ? groups_per_tile : groups_per_small_tile;
  std::vector<std::vector<std::uint32_t>> tiles((groups + size - 1) / size);
  for (std::uint32_t group = 0; group < groups; ++group)
    tiles[group / (size / runs_per_tile) % tiles.size()].push_back(group);
  return tiles;
}

Key key_of_plan(const TracePlan& plan) {
  return key_of(plan.samples, plan.bounces, plan.seed, plan.sample_lights, plan.stationary_lights, plan.gather,
                plan.denoised, plan.basis, plan.visibility);
}

}  // namespace

Integrator::Integrator(const Stage& stage, ReceiverSource receivers)
    : stage_(stage), receivers_(std::move(receivers)), groups_(group_receivers(receivers_)) {}

void Integrator::load_tile(const std::vector<std::uint32_t>& groups) {
  Device& device = stage_.device();
  if (stage_.points_owner == this && loaded_groups_ == groups) return;
  stage_.points_owner = this;
  loaded_groups_ = groups;
  const std::size_t receivers = groups.size() * group_size;
  device.reserve(buffer::estimates, receivers);
  device.reserve(buffer::guide_moments, groups.size() * kernel::guide_bins);
  std::vector<ReceiverGroup> described;
  for (const std::uint32_t group : groups) described.push_back(groups_.groups[group]);
  device.write(buffer::guide_sources, groups.size(), [&](std::span<kernel::GuideSources> sources) {
    parallel_for(sources.size(), 64, [&](std::size_t i) { sources[i] = guide_sources(described, i); });
  });
  device.reserve(buffer::guide_pooled, groups.size() * kernel::guide_bins);
  device.reserve(buffer::guide_density, groups.size() * kernel::guide_bins);
  device.reserve(buffer::guide_cdf, groups.size() * kernel::guide_stride);
  device.write(buffer::points, receivers * points_per_receiver, [&](std::span<kernel::Point> points) {
    parallel_for(receivers, 256, [&](std::size_t i) {
      const std::uint32_t receiver = groups_.members[std::size_t{groups[i / group_size]} * group_size + i % group_size];
      std::array<kernel::Point, points_per_receiver> own;
      receivers_.place_points(receiver, own);
      for (std::size_t k = 0; k < own.size(); ++k)
        points[(i / group_size * own.size() + k) * group_size + i % group_size] = own[k];
    });
  });
}

void Integrator::trace(TracePlan plan, const TraceRun& run, const Sink& sink) {
  const std::vector<std::vector<std::uint32_t>> tiles = cut_tiles(groups_.groups.size(), plan.samples);
  // The groups tell of any difference that another machine's rounding made to the receivers.
  const Key whole = run.ledger != nullptr ? key_of(run.key, key_of_plan(plan), groups_.members) : Key{};
  bool prepared = !run.prepare;
  for (std::size_t tile = 0; tile < tiles.size(); ++tile) {
    const auto trace_now = [&] {
      if (run.ledger != nullptr && run.ledger->is_for_merge()) {
        throw Error(Failure::input,
                    "the parts lack a tile, or it is damaged, or this machine rounds differently from theirs; bake the "
                    "shards again, and merge on a machine like theirs");
      }
      if (!std::exchange(prepared, true)) plan.cache_levels = run.prepare();
      const auto start = std::chrono::steady_clock::now();
      load_tile(tiles[tile]);
      Traced traced = trace_tile(stage_, plan, groups_, tiles[tile], [&](double done) {
        // A finished tile is kept before a cancel is heard.
        if (done < 1) run.progress((static_cast<double>(tile) + done) / static_cast<double>(tiles.size()));
      });
      if (run.ledger != nullptr)
        run.ledger->tracing_seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
      return traced;
    };
    if (run.ledger != nullptr && !run.ledger->is_next_ours()) continue;
    const Traced traced =
        run.ledger != nullptr ? run.ledger->tiles().remember(key_of(whole, tile), trace_now) : trace_now();
    std::vector<std::uint32_t> receivers;
    for (const std::size_t group : tiles[tile]) {
      // Lanes past the last receiver only repeat others.
      for (std::size_t at = group * group_size; at < std::min((group + 1) * group_size, receivers_.count); ++at)
        receivers.push_back(groups_.members[at]);
    }
    sink(receivers, traced);
    run.progress(static_cast<double>(tile + 1) / static_cast<double>(tiles.size()));
  }
}

Traced Integrator::trace(const TracePlan& plan, const TraceRun& run) {
  const std::size_t moments = std::size_t{2} * moment_count(plan.basis);
  Traced all{std::vector<ReceivedLight>(receivers_.count), std::vector<vec3>(receivers_.count * moments, vec3(0))};
  trace(plan, run, [&](std::span<const std::uint32_t> receivers, const Traced& tile) {
    for (std::size_t i = 0; i < receivers.size(); ++i) {
      all.light[receivers[i]] = tile.light[i];
      std::copy_n(tile.moments.data() + i * moments, moments, all.moments.data() + receivers[i] * moments);
    }
  });
  return all;
}

}  // namespace lightkiln
