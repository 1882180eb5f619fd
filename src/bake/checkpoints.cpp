#include "bake/checkpoints.hpp"

#include <chrono>
#include <deque>

#include "lightkiln/error.hpp"

namespace lightkiln {
namespace {

/// Tiles that are stored as they reach the host, while the device goes on with the next.
class ArrivingTiles {
 public:
  explicit ArrivingTiles(Store* store) : store_(store) {}

  void add(const Key& key, TileDownload tile) { tiles_.emplace_back(key, std::move(tile)); }

  void store_arrived() {
    while (!tiles_.empty() && tiles_.front().second.hidden.has_arrived()) store_first();
  }

  void store_all() {
    while (!tiles_.empty()) store_first();
  }

 private:
  void store_first() {
    store_->save_bytes(tiles_.front().first, tiles_.front().second.bytes());
    tiles_.pop_front();
  }

  Store* store_;
  std::deque<std::pair<Key, TileDownload>> tiles_;
};

}  // namespace

Checkpoints Checkpoints::for_merge(Store& parts) {
  Checkpoints checkpoints(parts);
  checkpoints.is_merge_ = true;
  return checkpoints;
}

std::vector<std::size_t> Checkpoints::add_stored_tiles(const Integrator& integrator, const TracePlan& plan,
                                                       const Key& whole, const ReceivedLight& light) {
  std::vector<std::size_t> missing;
  for (std::size_t tile = 0; tile < integrator.tile_count(plan); ++tile) {
    // Every shard meets the same tiles in the same order, and takes its turn.
    if (tiles_met_++ % shard_.count != static_cast<std::uint64_t>(shard_.index)) continue;
    if (const auto stored = tiles_ != nullptr ? tiles_->load_bytes(key_of(whole, tile)) : std::nullopt) {
      integrator.add_tile(plan, tile, stored->span(), light);
    } else {
      missing.push_back(tile);
    }
  }
  if (is_merge_ && !missing.empty()) {
    throw Error(Failure::input,
                "the parts lack a tile, or it is damaged, or this machine rounds differently from theirs; bake the "
                "shards again, and merge on a machine like theirs");
  }
  return missing;
}

ReceivedLight Checkpoints::trace(Integrator& integrator, TracePlan plan, const Key& scene,
                                 const std::function<CacheLevels()>& build_cache, const Progress& progress) {
  const Key whole = tiles_ != nullptr ? key_of(scene, integrator.key(plan)) : Key{};
  ReceivedLight light = integrator.darkness(plan);
  light.is_complete = shard_.count == 1;
  const std::vector<std::size_t> missing = add_stored_tiles(integrator, plan, whole, light);
  if (missing.empty()) return light;
  plan.cache = build_cache();

  const auto start = std::chrono::steady_clock::now();
  ArrivingTiles arriving(tiles_);
  const auto report = [&](double done) {
    arriving.store_arrived();
    try {
      progress(done);
    } catch (...) {
      arriving.store_all();
      throw;
    }
  };
  integrator.add_tiles(plan, missing, light, report, [&](std::span<const std::size_t> sweep, const Lanes& lanes) {
    if (tiles_ == nullptr) return;
    for (std::size_t i = 0; TileDownload & tile : integrator.download(plan, sweep, lanes))
      arriving.add(key_of(whole, sweep[i++]), std::move(tile));
  });
  arriving.store_all();
  tracing_seconds_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return light;
}

}  // namespace lightkiln
