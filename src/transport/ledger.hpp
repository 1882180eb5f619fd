#pragma once

#include "core/store.hpp"
#include "lightkiln/settings.hpp"

namespace lightkiln {

/// Where traced tiles are kept, as checkpoints or as a shard's work, and which of them this run is to trace.
class Ledger {
 public:
  /// `for_merge` says that the store should already hold every tile.
  explicit Ledger(Store& tiles, Shard shard = {}, bool for_merge = false)
      : tiles_(tiles), shard_(shard), for_merge_(for_merge) {}

  [[nodiscard]] Store& tiles() const { return tiles_; }
  [[nodiscard]] bool is_for_merge() const { return for_merge_; }
  [[nodiscard]] bool is_partial() const { return shard_.count > 1; }

  /// Every shard meets the same tiles in the same order, and takes its turn.
  bool is_next_ours() { return met_++ % shard_.count == static_cast<std::uint64_t>(shard_.index); }

  double tracing_seconds = 0;  ///< Spent on tiles: the part of a bake that shards divide.

 private:
  Store& tiles_;
  Shard shard_;
  bool for_merge_;
  std::uint64_t met_ = 0;
};

}  // namespace lightkiln
