#include "bake/saved_files.hpp"

#include <utility>

namespace lightkiln {

SavedFiles::Stamp SavedFiles::stamp_of(const std::filesystem::path& file) {
  // Both have a value of their own for a file that is missing.
  std::error_code ignored;
  return {std::filesystem::last_write_time(file, ignored), std::filesystem::file_size(file, ignored)};
}

void SavedFiles::add(const std::filesystem::path& file) {
  const std::scoped_lock lock(mutex_);
  if (!stamps_.contains(file)) stamps_[file] = stamp_of(file);
}

bool SavedFiles::poll() {
  // An exporter writes its files one after the other.
  constexpr std::chrono::milliseconds settling(80);
  const std::scoped_lock lock(mutex_);
  const auto now = std::chrono::steady_clock::now();
  for (auto& [file, stamp] : stamps_) {
    const Stamp fresh = stamp_of(file);
    if (std::exchange(stamp, fresh) != fresh) changed_ = now;
  }
  if (!changed_ || now - *changed_ < settling) return false;
  changed_.reset();
  return true;
}

}  // namespace lightkiln
