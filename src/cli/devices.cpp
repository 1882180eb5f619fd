#include <fmt/core.h>

#include "backend/device.hpp"
#include "cli/commands.hpp"
#include "core/megabyte.hpp"

namespace lightkiln::cli {
namespace {

/// As a bake chooses it.
bool takes_gpu() try {
  return open_device({.on_slow_gpu = [](std::string_view) {}})->info().backend == Backend::vulkan;
} catch (const Error&) {
  return false;
}

}  // namespace

void run_devices() {
  const std::vector<DeviceInfo> devices = list_devices();
  const std::size_t chosen = devices.front().hardware && takes_gpu() ? 0 : devices.size() - 1;
  for (std::size_t i = 0; i < devices.size(); ++i) {
    const DeviceInfo& device = devices[i];
    fmt::print("{}  {:<7} {} ({}){}\n", i, backend_names[static_cast<int>(device.backend)], device.name, device.driver,
               i == chosen ? "  [default]" : "");
    if (device.backend != Backend::vulkan) continue;
    fmt::print("           {}; tracers: bvh{}; {} MB, in buffers of up to {} MB\n",
               device.hardware ? "hardware" : "software", device.ray_query ? ", ray-query" : "",
               device.memory_bytes / megabyte, device.max_buffer_bytes / megabyte);
  }
}

}  // namespace lightkiln::cli
