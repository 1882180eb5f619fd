#pragma once

#include <array>

#include "backend/cpu/embree_scene.hpp"
#include "backend/device.hpp"

namespace lightkiln {

/// What a pass can reach.
struct KernelBindings {
  std::array<void*, buffer::count> buffers{};
  const EmbreeScene* scene = nullptr;
  std::uint32_t features = 0;
};

/// Runs one pass of the shaders, compiled as C++, on the calling thread.
void run_kernel(Kernel kernel, const KernelBindings& bindings, const kernel::Params& params);

}  // namespace lightkiln
