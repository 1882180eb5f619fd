// The groups whose light is baked apart.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "scene/scene.hpp"

namespace lightkiln {

/// The group of everything that names none.
inline constexpr const char* default_group = "default";

[[nodiscard]] inline bool is_in_group(const std::string& own, const std::string& group) {
  return own == group || (own.empty() && group == default_group);
}

/// The place of a light's `own` group among those that are switched on. No groups stand for all lights as one.
std::optional<std::uint32_t> place_among(std::span<const std::string> groups, const std::string& own);

/// The groups that have any baked light, by name; the default one if there is no other. Refuses too many.
std::vector<std::string> list_light_groups(const Scene& scene);

}  // namespace lightkiln
