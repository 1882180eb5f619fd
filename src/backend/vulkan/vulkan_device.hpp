// The Vulkan backend.
#pragma once

#include <memory>
#include <vector>

#include "backend/device.hpp"

namespace lightkiln {

std::vector<DeviceInfo> list_vulkan_devices();

bool has_hardware_vulkan_device();

std::unique_ptr<Device> open_vulkan_device(const DeviceOptions& options);

}  // namespace lightkiln
