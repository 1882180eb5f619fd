#include "output/write_file.hpp"

#include <fmt/core.h>

#include <array>
#include <random>

#include "lightkiln/error.hpp"
#include "system/files.hpp"

namespace lightkiln {

void fail_writing(const std::filesystem::path& path, const std::error_code& error) {
  throw Error(Failure::output,
              fmt::format("{}: cannot write here: {}; check the path, its permissions and the free space",
                          path.string(), error.message()));
}

void check_not_held(const std::filesystem::path& file) {
  const os::Hold hold = os::hold_on(file);
  if (hold == os::Hold::none) return;
  throw Error(Failure::output,
              fmt::format("{}: cannot be replaced, since {}, and run the same command again", file.string(),
                          hold == os::Hold::read_only ? "it is read-only; check it out or clear that"
                                                      : "another program has it open; close it there"));
}

void write_file(const std::filesystem::path& file, std::span<const std::byte> bytes, bool durable) {
  if (const std::error_code error = os::write_pieces(file, {&bytes, 1}, durable)) fail_writing(file, error);
}

void replace_file(const std::filesystem::path& file, std::span<const std::byte> bytes,
                  std::span<const std::byte> trailer) {
  const std::array pieces{bytes, trailer};
  // A pipe or a device is written to, never replaced.
  if (os::is_pipe_or_device(file)) {
    if (const std::error_code error = os::write_pieces(file, pieces, false)) fail_writing(file, error);
    return;
  }
  const std::filesystem::path temporary = fmt::format("{}.{:08x}.part", file.string(), std::random_device()());
  std::error_code error = os::write_pieces(temporary, pieces, false);
  if (!error) error = os::move_over(temporary, file);
  if (!error) return;
  std::error_code ignored;
  std::filesystem::remove(temporary, ignored);
  check_not_held(file);
  fail_writing(file, error);
}

}  // namespace lightkiln
