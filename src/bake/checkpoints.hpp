// Decides for each tile whether it is traced here, taken from a store, or left to another shard.
#pragma once

#include "core/store.hpp"
#include "lightkiln/settings.hpp"
#include "transport/integrator.hpp"

namespace lightkiln {

class Checkpoints {
 public:
  /// Traces every tile, and keeps none.
  Checkpoints() = default;
  /// Traces the shard's tiles that `tiles` lacks, and keeps them there.
  explicit Checkpoints(Store& tiles, Shard shard = {}) : tiles_(&tiles), shard_(shard) {}
  /// Traces nothing: `parts` must hold every tile.
  static Checkpoints for_merge(Store& parts);

  /// `scene` is the key of the scene, its lighting and the receivers. `build_cache` is called if any tile needs
  /// tracing. A tile that has been traced is kept before a cancel is heard.
  [[nodiscard]] ReceivedLight trace(Integrator& integrator, TracePlan plan, const Key& scene,
                                    const std::function<CacheLevels()>& build_cache, const Progress& progress);

  /// Spent on tiles: the part of a bake that shards divide.
  [[nodiscard]] double tracing_seconds() const { return tracing_seconds_; }

 private:
  /// Returns the tiles that are left to trace.
  std::vector<std::size_t> add_stored_tiles(const Integrator& integrator, const TracePlan& plan, const Key& whole,
                                            const ReceivedLight& light);

  Store* tiles_ = nullptr;
  Shard shard_;
  bool is_merge_ = false;
  std::uint64_t tiles_met_ = 0;
  double tracing_seconds_ = 0;
};

}  // namespace lightkiln
