#include "transport/integrator.hpp"

#include <numeric>

namespace lightkiln {
namespace {

using shader::group_size;

/// Fixed, since samples are shared out within a tile and the result must not depend on the device's memory.
constexpr std::size_t groups_per_tile = 1024;
/// Long bakes take smaller tiles, which give more places to stop at and more to divide among machines.
constexpr std::uint32_t many_samples = 512;
constexpr std::size_t groups_per_small_tile = 256;
constexpr std::size_t runs_per_tile = 32;
/// The device waits once in a sweep, which is nothing beside this many full batches.
constexpr std::size_t batches_per_sweep = 32;
/// A sweep takes no more than one in so many bytes of the budget, since a bake holds a few at once.
constexpr std::size_t sweeps_per_budget = 8;

std::size_t tile_size(const TracePlan& plan) {
  return plan.samples < many_samples ? groups_per_tile : groups_per_small_tile;
}

template <class Element>
std::span<const Element> elements_in(std::span<const std::byte> bytes) {
  return {reinterpret_cast<const Element*>(bytes.data()), bytes.size() / sizeof(Element)};
}

}  // namespace

Bytes TileDownload::bytes() const {
  Bytes all;
  all.reserve(terms.wait().size_bytes() + hidden.wait().size_bytes());
  for (const std::span part : {std::as_bytes(terms.wait()), std::as_bytes(hidden.wait())})
    all.insert(all.end(), part.begin(), part.end());
  return all;
}

Integrator::Integrator(const DeviceScene& device_scene, const Receivers& receivers)
    : device_scene_(device_scene),
      index_end_(receivers.index_end),
      place_points_(receivers.place_points),
      groups_(group_receivers(receivers)),
      sweep_(device_scene, groups_) {}

std::size_t Integrator::tile_count(const TracePlan& plan) const {
  return list_samplings(plan, device_scene_).empty() ? 0
                                                     : (groups_.groups.size() + tile_size(plan) - 1) / tile_size(plan);
}

/// Every tile takes runs from all over, so samples can move from the easy parts of a scene to the hard ones. The groups
/// of a run are neighbours, and so can pool their guides.
Tile Integrator::cut_tile(const TracePlan& plan, std::size_t tile) const {
  const std::size_t run = tile_size(plan) / runs_per_tile;
  const std::size_t step = run * tile_count(plan);
  Tile groups;
  for (std::size_t first = tile * run; first < groups_.groups.size(); first += step) {
    for (std::size_t group = first; group < std::min(first + run, groups_.groups.size()); ++group)
      groups.push_back(static_cast<std::uint32_t>(group));
  }
  return groups;
}

std::size_t Integrator::tiles_per_sweep(const TracePlan& plan) const {
  const Device& device = device_scene_.device();
  // The CPU is as busy with one, whose points stay nearer to its caches.
  if (device.info().backend == Backend::cpu) return 1;
  const std::size_t term_bytes = sizeof(vec4) * group_size * LaneLayout(plan, device_scene_).stride();
  const std::size_t largest_bytes = std::max(Sweep::point_bytes, term_bytes);
  const std::size_t groups =
      std::min<std::uint64_t>({batches_per_sweep * device.batch_capacity() / group_size / plan.samples,
                               device.info().max_buffer_bytes / largest_bytes,
                               device.memory_budget() / sweeps_per_budget / (Sweep::point_bytes + largest_bytes)});
  return std::max<std::size_t>(groups / tile_size(plan), 1);
}

Key Integrator::key(const TracePlan& plan) const {
  return key_of(plan.quantity, plan.samples, plan.bounces, plan.seed, plan.stationary_lights, plan.omits_first_sun,
                plan.denoised, plan.refines_guides, plan.basis, plan.reach, plan.channel, plan.all_receivers,
                groups_.members);
}

ReceivedLight Integrator::darkness(const TracePlan& plan) const {
  Device& device = device_scene_.device();
  const LaneLayout layout(plan, device_scene_);
  ReceivedLight light{.layers = std::vector<Layer>(std::size_t{layout.light_groups} * layout.layers),
                      .hidden = device.allocate_filled(buffer::hidden_shares, index_end_, 0),
                      .light_groups = layout.light_groups};
  for (Layer& layer : light.layers) {
    layer.is_noisy = layout.layers == 1;
    for (std::uint32_t term = 0; term < layout.terms; ++term)
      layer.terms.push_back(device.allocate_filled(buffer::target_term, index_end_, 0));
  }
  for (const Sampling& sampling : list_samplings(plan, device_scene_)) {
    for (std::uint32_t k = 0; k < sampling.light_groups && !sampling.is_exact; ++k)
      light.layers[layout.layer_of(sampling, sampling.first_light_group + k)].is_noisy = true;
  }
  return light;
}

void Integrator::add_tiles(const TracePlan& plan, std::span<const std::size_t> tiles, const ReceivedLight& light,
                           const Progress& progress, const SweepListener& listener) {
  // Sweeps of one size leave no small one at the end.
  const std::size_t sweeps = (tiles.size() + tiles_per_sweep(plan) - 1) / tiles_per_sweep(plan);
  for (std::size_t i = 0; i < sweeps; ++i) {
    const std::size_t first = i * tiles.size() / sweeps;
    const std::span own = tiles.subspan(first, (i + 1) * tiles.size() / sweeps - first);
    const auto report = [&](double done) { progress((static_cast<double>(i) + done) / static_cast<double>(sweeps)); };
    std::vector<Tile> cut;
    for (const std::size_t tile : own) cut.push_back(cut_tile(plan, tile));
    sweep_.load(std::move(cut), place_points_);
    const Lanes lanes = sweep_.trace(plan, report);
    lanes.deliver(device_scene_.device(), light);
    if (listener) listener(own, lanes);
    report(1);
  }
}

std::vector<TileDownload> Integrator::download(const TracePlan& plan, std::span<const std::size_t> tiles,
                                               const Lanes& lanes) const {
  Device& device = device_scene_.device();
  const std::size_t stride = lanes.terms.size / lanes.receivers.size;
  std::vector<TileDownload> downloads;
  std::size_t first = 0;
  for (const std::size_t tile : tiles) {
    const std::size_t count = cut_tile(plan, tile).size() * group_size;
    downloads.push_back(
        {device.download(lanes.terms, first * stride, count * stride), device.download(lanes.hidden, first, count)});
    first += count;
  }
  return downloads;
}

void Integrator::add_tile(const TracePlan& plan, std::size_t tile, std::span<const std::byte> bytes,
                          const ReceivedLight& light) const {
  Device& device = device_scene_.device();
  const std::vector<std::uint32_t> receivers = list_lanes(groups_, cut_tile(plan, tile));
  const std::size_t hidden_bytes = receivers.size() * sizeof(float);
  const Lanes lanes{device.upload(buffer::lane_receivers, receivers),
                    device.upload(buffer::lane_terms, elements_in<vec4>(bytes.first(bytes.size() - hidden_bytes))),
                    device.upload(buffer::lane_hidden, elements_in<float>(bytes.last(hidden_bytes)))};
  lanes.deliver(device, light);
}

ReceivedLight Integrator::trace(const TracePlan& plan, const Progress& progress) {
  ReceivedLight light = darkness(plan);
  std::vector<std::size_t> tiles(tile_count(plan));
  std::iota(tiles.begin(), tiles.end(), 0);
  add_tiles(plan, tiles, light, progress);
  return light;
}

}  // namespace lightkiln
