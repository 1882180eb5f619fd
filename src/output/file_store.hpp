// Cached stages and checkpoints as files with checksums.
#pragma once

#include <filesystem>
#include <set>

#include "core/store.hpp"

namespace lightkiln {

/// An entry as a file holds it: its bytes, then their checksum.
Bytes seal(std::span<const std::byte> bytes);
/// Empty if the file is missing or damaged.
std::optional<SharedBytes> unseal(const std::filesystem::path& file);

/// Keeps each entry as a file named by its kind and its key, in a folder that is made when first needed. Several
/// processes may share one.
class FileStore final : public Store {
 public:
  FileStore(std::filesystem::path folder, std::string kind)
      : folder_(std::move(folder)), prefix_(std::move(kind) + "-") {}

  std::optional<SharedBytes> load_bytes(const Key& key) override;
  void save_bytes(const Key& key, std::span<const std::byte> bytes) override;
  void keep(const Key& key) override { path_of(key); }

  /// Removes one entry, whoever has used it.
  void discard(const Key& key);
  /// Removes the entries of this kind that this run has asked for, or those that it has not, or both.
  void remove(bool used, bool unused) const;

 private:
  std::filesystem::path path_of(const Key& key);

  std::filesystem::path folder_;
  std::string prefix_;
  std::set<std::string> used_;
};

}  // namespace lightkiln
