// What std::filesystem lacks, or gets wrong on Windows for long paths, network shares and links.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace lightkiln::os {

/// Whether a path can be made of these bytes. On Windows they must be UTF-8.
bool can_name_file(std::string_view name);

std::filesystem::path absolute_path(const std::filesystem::path& path);
/// The absolute path with no links in it, if it leads to anything.
std::optional<std::filesystem::path> real_path(const std::filesystem::path& path);
bool is_link(const std::filesystem::path& path);
bool is_pipe_or_device(const std::filesystem::path& path);

/// In no order, and none if the folder cannot be read.
std::vector<std::string> names_in(const std::filesystem::path& folder);
/// Where this user's programs keep what they can make again; empty if there is no such place.
std::filesystem::path user_cache_folder();

/// `durable` waits until the bytes are on the disk.
std::error_code write_pieces(const std::filesystem::path& file, std::span<const std::span<const std::byte>> pieces,
                             bool durable);

/// What keeps a file from being replaced or removed. Only Windows has either.
enum class Hold : std::uint8_t { none, open_elsewhere, read_only };
/// Waits a moment for a file that is open, since virus scanners and indexers look at every new one.
Hold hold_on(const std::filesystem::path& file);

/// Renames a file over any other, or a folder to a free name. It waits as hold_on() does.
std::error_code move_over(const std::filesystem::path& from, const std::filesystem::path& to);
/// Follows no links. What is not there is no error.
std::error_code remove_tree(const std::filesystem::path& path);

/// Keeps others who ask for it out of a folder, for as long as it and its process live.
class FolderLock {
 public:
  FolderLock() = default;
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock() { release(); }

  /// Gives std::errc::device_or_resource_busy if another has it.
  std::error_code take(const std::filesystem::path& folder);
  void release() noexcept;
  [[nodiscard]] bool is_held() const { return handle_ != no_handle; }

 private:
  static constexpr std::intptr_t no_handle = -1;
  std::intptr_t handle_ = no_handle;
};

/// All zero for a file that is missing.
struct FileStamp {
  std::chrono::system_clock::time_point written;
  std::uintmax_t bytes = 0;

  bool operator==(const FileStamp&) const = default;
};

/// With the file system's own precision.
FileStamp stamp_of(const std::filesystem::path& file);

}  // namespace lightkiln::os
