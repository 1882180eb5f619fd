// Whether a GPU traces rays faster than this machine's cores. An old card, or a small one in a large processor, does
// not.
#pragma once

#include "backend/device.hpp"

namespace lightkiln {

/// In rays a second.
struct TrialResult {
  double gpu = 0;  ///< No more than it took to pass the CPU.
  double cpu = 0;
};

/// Both trace the same scattered rays through a cloud of triangles. It takes some hundredths of a second with a fast
/// GPU, and leaves both devices free for another scene.
TrialResult run_ray_trial(Device& gpu, Device& cpu);

}  // namespace lightkiln
