// The CPU backend: the passes as C++, over a tracer for the processor.
#pragma once

#include <memory>

#include "backend/device.hpp"

namespace lightkiln {

/// Named by the threads that it runs on, of which `threads` is the most; 0 is every core.
DeviceInfo cpu_device_info(int threads = 0);

/// Runs each batch from start to end on one thread, so its queues stay in that core's cache and need no atomics.
std::unique_ptr<Device> open_cpu_device(const DeviceOptions& options);

}  // namespace lightkiln
