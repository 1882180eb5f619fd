#pragma once

#include <functional>
#include <span>

#include "transport/stage.hpp"

namespace lightkiln {

/// The ray from one point to another.
inline kernel::Ray segment(const vec3& from, const vec3& to) {
  const float reach = distance(from, to);
  return {from, reach, reach > 0 ? (to - from) / reach : vec3(0, 1, 0), 0};
}

/// Casts up to `most` rays for each of `items`, a bounded number at a time. `aim` writes an item's rays and returns
/// how many; `use` gets their hits. Both run on several threads, and all of a piece is aimed before any of it is used.
void cast_for_each(const Stage& stage, std::size_t items, std::size_t most,
                   const std::function<std::size_t(std::size_t, kernel::Ray*)>& aim,
                   const std::function<void(std::size_t, std::span<const kernel::Hit>)>& use,
                   std::uint32_t mode = kernel::mode_survey);

}  // namespace lightkiln
