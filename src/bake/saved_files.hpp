// Tells when files have been saved, by their dates and sizes. Asking works alike on every system and on shares, and
// for editors that replace a file in place of writing to it.
#pragma once

#include <chrono>
#include <filesystem>
#include <map>
#include <mutex>
#include <optional>

#include "system/files.hpp"

namespace lightkiln {

/// Several threads may use it.
class SavedFiles {
 public:
  /// A file that it has already stays as it was last seen. Another counts as saved if it is dated after `read`.
  void add(const std::filesystem::path& file, std::chrono::system_clock::time_point read);
  /// True once for each change, when all have then been left alone for a moment.
  bool poll();

 private:
  std::mutex mutex_;
  std::map<std::filesystem::path, os::FileStamp> stamps_;
  std::optional<std::chrono::steady_clock::time_point> changed_;
};

}  // namespace lightkiln
