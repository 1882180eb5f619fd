// Checks settings, and fills in their preset.
#pragma once

#include "lightkiln/settings.hpp"

namespace lightkiln {

/// Without --bounces, light that has not converged by now stops. Walls of albedo 0.98 lose half a percent.
inline constexpr int most_default_bounces = 256;
/// For the small rooms that a pilot misses. Walls of albedo 0.85 lose half a percent with these.
inline constexpr int least_default_bounces = 32;

/// Throws Failure::usage for a value that the command line would refuse.
void validate(const Settings& settings);

/// Fills in what the settings leave to their quality and their engine. Godot's filter is always bicubic.
Settings with_preset(Settings settings);

}  // namespace lightkiln
