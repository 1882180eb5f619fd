#include <fmt/core.h>

#include "cli/commands.hpp"

namespace lightkiln::cli {

void run_devices() {
  const std::vector<DeviceInfo> devices = list_devices();
  const std::size_t chosen = devices.front().hardware ? 0 : devices.size() - 1;
  for (std::size_t i = 0; i < devices.size(); ++i) {
    const DeviceInfo& device = devices[i];
    fmt::print("{}  {:<7} {} ({}){}\n", i, backend_names[static_cast<int>(device.backend)], device.name, device.driver,
               i == chosen ? "  [default]" : "");
    if (device.backend != Backend::vulkan) continue;
    fmt::print("           {}; tracers: bvh{}; {} MB, in buffers of up to {} MB\n",
               device.hardware ? "hardware" : "software", device.ray_query ? ", ray-query" : "",
               device.memory_bytes >> 20U, device.max_buffer_bytes >> 20U);
  }
}

}  // namespace lightkiln::cli
