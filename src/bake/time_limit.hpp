// Fits a bake into --time-limit.
#pragma once

#include "bake/light_scene.hpp"

namespace lightkiln {

/// Lights the scene with more and more samples while the time since `start` allows, and returns the last that it
/// finished, which is at least the first. Lowers the settings' samples to those.
LitScene light_in_time(const BakeContext& context, const Scene& scene, std::chrono::steady_clock::time_point start,
                       Settings& settings);

}  // namespace lightkiln
