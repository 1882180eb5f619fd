// The quick first picture of a watched scene.
#pragma once

#include "bake/light_scene.hpp"

namespace lightkiln {

/// Lights what an update has chosen at a few samples or, if that is much, the whole scene in a small atlas of its own.
/// `settings` become those that it used. Empty if the finished light would come about as soon.
std::optional<LitScene> light_roughly(const BakeContext& context, const Scene& scene, const Inheritance* inherited,
                                      Settings& settings);

}  // namespace lightkiln
