#include "output/write_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <random>

#include "lightkiln/error.hpp"

namespace lightkiln {
namespace {

std::error_code try_writing(const std::filesystem::path& file, std::initializer_list<std::span<const std::byte>> pieces,
                            bool durable) {
  const int descriptor = ::open(file.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  int error = descriptor < 0 ? errno : 0;
  for (std::span<const std::byte> bytes : pieces) {
    while (error == 0 && !bytes.empty()) {
      const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
      if (written >= 0) bytes = bytes.subspan(written);
      if (written < 0 && errno != EINTR) error = errno;
    }
  }
  if (error == 0 && durable && fdatasync(descriptor) != 0 && errno != EINVAL) error = errno;
  if (descriptor >= 0 && ::close(descriptor) != 0 && error == 0) error = errno;
  return {error, std::generic_category()};
}

}  // namespace

void fail_writing(const std::filesystem::path& path, const std::error_code& error) {
  throw Error(Failure::output,
              fmt::format("{}: cannot write here: {}; check the path, its permissions and the free space",
                          path.string(), error.message()));
}

void write_file(const std::filesystem::path& file, std::span<const std::byte> bytes, bool durable) {
  if (const std::error_code error = try_writing(file, {bytes}, durable)) fail_writing(file, error);
}

void replace_file(const std::filesystem::path& file, std::span<const std::byte> bytes,
                  std::span<const std::byte> trailer) {
  // A pipe or a device is written to, never replaced.
  if (std::error_code absent; std::filesystem::is_other(file, absent)) {
    if (const std::error_code error = try_writing(file, {bytes, trailer}, false)) fail_writing(file, error);
    return;
  }
  const std::filesystem::path temporary = fmt::format("{}.{:08x}.part", file.string(), std::random_device()());
  std::error_code error = try_writing(temporary, {bytes, trailer}, false);
  if (!error) std::filesystem::rename(temporary, file, error);
  if (!error) return;
  std::error_code ignored;
  std::filesystem::remove(temporary, ignored);
  fail_writing(file, error);
}

}  // namespace lightkiln
