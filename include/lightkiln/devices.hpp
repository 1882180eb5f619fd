// The devices that can bake.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "lightkiln/settings.hpp"

namespace lightkiln {

struct DeviceInfo {
  std::string name;
  std::string driver;
  Backend backend = Backend::cpu;
  bool hardware = false;  ///< A real GPU.
  bool ray_query = false;
  std::uint64_t memory_bytes = 0;
  std::uint64_t max_buffer_bytes = 0;
};

/// Every Vulkan device that can bake, then the CPU. A machine without Vulkan lists the CPU alone.
LIGHTKILN_API std::vector<DeviceInfo> list_devices();

}  // namespace lightkiln
