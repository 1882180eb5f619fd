// Writes one file, or says why it cannot.
#pragma once

#include <filesystem>
#include <span>

namespace lightkiln {

/// Everything here throws Failure::output.
[[noreturn]] void fail_writing(const std::filesystem::path& path, const std::error_code& error);

/// With `durable`, it is on the disk when this returns.
void write_file(const std::filesystem::path& file, std::span<const std::byte> bytes, bool durable = false);

/// Readers see the old file or the new one, and never a part. It holds `bytes`, and then `trailer`.
void replace_file(const std::filesystem::path& file, std::span<const std::byte> bytes,
                  std::span<const std::byte> trailer = {});

/// Throws Failure::output if the system would not let the file be replaced.
void check_not_held(const std::filesystem::path& file);

}  // namespace lightkiln
