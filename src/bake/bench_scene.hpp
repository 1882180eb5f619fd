// The scene that `lightkiln bench` bakes.
#pragma once

#include "scene/scene.hpp"

namespace lightkiln {

/// A hall of 24 x 6 x 12 m and about 30,000 triangles, with columns, carved balls and a row of skylights. It is lit by
/// a sun, a sky, lamps and a glowing panel, so that every way of sampling has work.
Scene make_bench_scene();

}  // namespace lightkiln
