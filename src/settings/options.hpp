#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "lightkiln/settings.hpp"

namespace lightkiln {

/// One setting, from which come its flag, its config key, its help, its validation and its entry in the manifest.
struct Option {
  std::string_view name;
  /// What --help calls its value. Empty for a switch, which is "true" or "false" and has the flag --no-NAME too.
  std::string value_name;
  std::string_view help;
  std::function<void(std::string_view, Settings&)> parse;
  /// What parse() would take to give these settings, or nothing if they leave it undecided.
  std::function<std::optional<std::string>(const Settings&)> print;
};

const std::vector<Option>& options();

/// Throws Failure::usage, naming the option and the value.
void set_option(const Option& option, std::string_view text, Settings& settings);

inline constexpr std::array<std::string_view, 3> backend_names{"auto", "vulkan", "cpu"};
inline constexpr std::array<std::string_view, 3> tracer_names{"auto", "bvh", "ray-query"};
inline constexpr std::array<std::string_view, 3> mobility_names{"static", "stationary", "movable"};

}  // namespace lightkiln
