// The passes, compiled as C++.
#pragma once

#include <array>

#include "backend/buffers.hpp"
#include "backend/cpu/cpu_tracer.hpp"
#include "backend/passes.hpp"

namespace lightkiln {

/// What a pass can reach.
struct PassBindings {
  std::array<void*, buffer::count> buffers{};
  const CpuTracer* scene = nullptr;
  std::uint32_t features = 0;
};

/// On the calling thread.
void run_pass(const Launch& launch, const PassBindings& bindings);

}  // namespace lightkiln
