#include "system/files.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <utility>

namespace lightkiln::os {

namespace fs = std::filesystem;

bool can_name_file(std::string_view name) { return name.find('\0') == std::string_view::npos; }

fs::path absolute_path(const fs::path& path) { return fs::absolute(path); }

std::optional<fs::path> real_path(const fs::path& path) {
  std::error_code error;
  fs::path real = fs::canonical(path, error);
  return error ? std::nullopt : std::optional(std::move(real));
}

bool is_link(const fs::path& path) {
  std::error_code absent;
  return fs::is_symlink(path, absent);
}

bool is_pipe_or_device(const fs::path& path) {
  std::error_code absent;
  return fs::is_other(path, absent);
}

std::vector<std::string> names_in(const fs::path& folder) {
  std::vector<std::string> names;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error))
    names.push_back(entry->path().filename());
  return names;
}

fs::path user_cache_folder() {
#ifdef __APPLE__
  constexpr const char* within_home = "Library/Caches";
#else
  constexpr const char* within_home = ".cache";
#endif
  if (const char* cache = std::getenv("XDG_CACHE_HOME"); cache != nullptr && *cache != 0) return cache;
  const char* home = std::getenv("HOME");
  return home != nullptr && *home != 0 ? fs::path(home) / within_home : fs::path();
}

std::error_code write_pieces(const fs::path& file, std::span<const std::span<const std::byte>> pieces, bool durable) {
  const int descriptor = ::open(file.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  int error = descriptor < 0 ? errno : 0;
  for (std::span<const std::byte> bytes : pieces) {
    while (error == 0 && !bytes.empty()) {
      const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
      if (written >= 0) bytes = bytes.subspan(written);
      if (written < 0 && errno != EINTR) error = errno;
    }
  }
  if (error == 0 && durable && fsync(descriptor) != 0 && errno != EINVAL) error = errno;
  if (descriptor >= 0 && ::close(descriptor) != 0 && error == 0) error = errno;
  return {error, std::generic_category()};
}

Hold hold_on(const fs::path& /*file*/) { return Hold::none; }

std::error_code move_over(const fs::path& from, const fs::path& to) {
  std::error_code error;
  fs::rename(from, to, error);
  return error;
}

std::error_code remove_tree(const fs::path& path) {
  std::error_code error;
  fs::remove_all(path, error);
  return error;
}

std::error_code FolderLock::take(const fs::path& folder) {
  const int descriptor = ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return {errno, std::generic_category()};
  handle_ = descriptor;
  // Some network file systems have no locks, which is no reason to refuse them.
  if (flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) return {};
  release();
  return std::make_error_code(std::errc::device_or_resource_busy);
}

void FolderLock::release() noexcept {
  if (is_held()) ::close(static_cast<int>(std::exchange(handle_, no_handle)));
}

FileStamp stamp_of(const std::filesystem::path& file) {
  struct stat status {};
  if (stat(file.c_str(), &status) != 0) return {};
#ifdef __APPLE__
  const timespec written = status.st_mtimespec;
#else
  const timespec written = status.st_mtim;
#endif
  using namespace std::chrono;
  return {system_clock::time_point(
              duration_cast<system_clock::duration>(seconds(written.tv_sec) + nanoseconds(written.tv_nsec))),
          static_cast<std::uintmax_t>(status.st_size)};
}

}  // namespace lightkiln::os
