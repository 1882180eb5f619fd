#include "core/refusal.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/decimal.hpp"
#include "core/limits.hpp"
#include "lightkiln/error.hpp"

namespace lightkiln {

void refuse(std::string_view cause, std::string_view remedy) {
  throw Error(Failure::input, fmt::format("{}; {}", cause, remedy));
}

void refuse_malformed(std::string_view cause) { refuse(cause, "export the scene again"); }

void check_limit(std::uint64_t amount, std::uint64_t limit, std::string_view what, std::string_view remedy) {
  if (amount > limit)
    refuse(fmt::format("{} {} is past the limit of {}", with_separators(amount), what, with_separators(limit)), remedy);
}

void check_image_size(std::uint64_t width, std::uint64_t height, std::string_view name) {
  if (std::max(width, height) <= scene_limits::image_side) return;
  refuse(
      fmt::format("{} is {} x {} pixels, past the limit of {} a side", name, width, height, scene_limits::image_side),
      "scale it down");
}

}  // namespace lightkiln
