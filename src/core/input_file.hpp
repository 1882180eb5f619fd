// Reads a user's file, or says why it cannot.
#pragma once

#include <filesystem>
#include <string_view>

#include "core/shared_bytes.hpp"

namespace lightkiln {

/// Refuses a file that is missing, not a regular file, empty, too large, or a Git LFS pointer. `subject` starts the
/// message: "the file", say.
void check_input_file(const std::filesystem::path& file, std::string_view subject);

/// A whole file, after check_input_file().
SharedBytes read_input_file(const std::filesystem::path& file, std::string_view subject);

}  // namespace lightkiln
