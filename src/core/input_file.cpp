#include "core/input_file.hpp"

#include <fmt/core.h>

#include <array>
#include <fstream>

#include "core/limits.hpp"
#include "core/refusal.hpp"
#include "system/process.hpp"

namespace lightkiln {

namespace fs = std::filesystem;

void check_input_file(const fs::path& file, std::string_view subject) {
  std::error_code error;
  const fs::file_status status = fs::status(file, error);
  if (error) refuse(fmt::format("{} cannot be opened: {}", subject, error.message()), "check the path");
  if (!fs::is_regular_file(status)) refuse(fmt::format("{} is a folder or a device", subject), "name a regular file");
  const std::uintmax_t size = fs::file_size(file, error);
  if (size == 0) refuse(fmt::format("{} is empty", subject), "export or copy it again");
  check_limit(size, scene_limits::file_bytes, fmt::format("bytes in {}", subject), "split it");

  std::ifstream stream(file, std::ios::binary);
  if (!stream) refuse(fmt::format("{} cannot be read", subject), "check its permissions");
  std::array<char, 32> head{};
  stream.read(head.data(), head.size());
  if (std::string_view(head.data(), head.size()).starts_with("version https://git-lfs")) {
    refuse(fmt::format("{} is a Git LFS pointer", subject), "run `git lfs pull` to fetch what it stands for");
  }
}

SharedBytes read_input_file(const fs::path& file, std::string_view subject) {
  check_input_file(file, subject);
  const auto size = static_cast<std::size_t>(fs::file_size(file));
  const std::shared_ptr<char[]> storage = std::make_unique_for_overwrite<char[]>(size);
  os::prefer_huge_pages(storage.get(), size);
  if (!std::ifstream(file, std::ios::binary).read(storage.get(), static_cast<std::streamsize>(size))) {
    refuse(fmt::format("{} cannot be read to its end", subject), "check that nothing is still writing it");
  }
  return {storage, std::as_bytes(std::span(storage.get(), size))};
}

}  // namespace lightkiln
