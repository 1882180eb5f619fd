// Tells when files have been saved, by their dates and sizes. Asking works alike on every system and on shares, and
// for editors that replace a file in place of writing to it.
#pragma once

#include <chrono>
#include <filesystem>
#include <map>
#include <mutex>
#include <optional>

namespace lightkiln {

/// Several threads may use it.
class SavedFiles {
 public:
  /// From now on. A file that it has already stays as it was last seen.
  void add(const std::filesystem::path& file);
  /// True once for each change, when all have then been left alone for a moment.
  bool poll();

 private:
  using Stamp = std::pair<std::filesystem::file_time_type, std::uintmax_t>;

  static Stamp stamp_of(const std::filesystem::path& file);

  std::mutex mutex_;
  std::map<std::filesystem::path, Stamp> stamps_;
  std::optional<std::chrono::steady_clock::time_point> changed_;
};

}  // namespace lightkiln
