// Refuses bad input, with its cause and a remedy.
#pragma once

#include <cstdint>
#include <string_view>

namespace lightkiln {

/// Throws Failure::input. load_scene() puts the file's name in front.
[[noreturn]] void refuse(std::string_view cause, std::string_view remedy);

/// Refuses a file that breaks its format's rules.
[[noreturn]] void refuse_malformed(std::string_view cause);

/// Refuses an `amount` of `what` that is past `limit`.
void check_limit(std::uint64_t amount, std::uint64_t limit, std::string_view what, std::string_view remedy);

/// Refuses an image that is too wide or too tall.
void check_image_size(std::uint64_t width, std::uint64_t height, std::string_view name);

}  // namespace lightkiln
