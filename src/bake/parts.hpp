// The folders that shards write and `merge` reads. Each holds its tiles, and the first also the atlas and the whole
// input.
#pragma once

#include "core/store.hpp"
#include "output/bake_folder.hpp"
#include "scene/load.hpp"

namespace lightkiln {

/// Passes tiles on to the checkpoints, and writes each into the shard's folder too.
class PartWriter final : public Store {
 public:
  PartWriter(BakeFolder& folder, Store& checkpoints) : folder_(folder), checkpoints_(checkpoints) {}

  std::optional<SharedBytes> load_bytes(const Key& key) override;
  void save_bytes(const Key& key, std::span<const std::byte> bytes) override;

 private:
  BakeFolder& folder_;
  Store& checkpoints_;
};

/// Makes `manifest` that of a shard.
void describe_part(BakeFolder& folder, const LoadedScene& input, const Shard& shard, OrderedJson& manifest);

/// The tiles of all shards of one bake.
class Parts final : public Store {
 public:
  /// Throws Failure::input for missing, repeated, mismatched or damaged parts. Notes a mix of processors.
  Parts(const std::vector<std::filesystem::path>& folders, Observer& observer);

  std::optional<SharedBytes> load_bytes(const Key& key) override;

  /// The one with index 0.
  [[nodiscard]] const StoredBake& first() const { return parts_[0]; }
  [[nodiscard]] std::filesystem::path input() const;
  [[nodiscard]] const std::vector<StoredBake>& all() const { return parts_; }

 private:
  std::vector<StoredBake> parts_;
  std::map<std::string, std::filesystem::path> files_;
};

}  // namespace lightkiln
