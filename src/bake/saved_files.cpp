#include "bake/saved_files.hpp"

#include <utility>

namespace lightkiln {

void SavedFiles::add(const std::filesystem::path& file, std::chrono::system_clock::time_point read) {
  const std::scoped_lock lock(mutex_);
  if (stamps_.contains(file)) return;
  stamps_[file] = os::stamp_of(file);
  if (stamps_[file].written > read) changed_ = std::chrono::steady_clock::now();
}

bool SavedFiles::poll() {
  // An exporter writes its files one after the other.
  constexpr std::chrono::milliseconds settling(80);
  const std::scoped_lock lock(mutex_);
  const auto now = std::chrono::steady_clock::now();
  for (auto& [file, stamp] : stamps_) {
    const os::FileStamp fresh = os::stamp_of(file);
    if (std::exchange(stamp, fresh) != fresh) changed_ = now;
  }
  if (!changed_ || now - *changed_ < settling) return false;
  changed_.reset();
  return true;
}

}  // namespace lightkiln
