#pragma once

#include <memory>
#include <vector>

#include "backend/device.hpp"

namespace lightkiln {

std::vector<DeviceInfo> list_vulkan_devices();

bool has_hardware_vulkan_device();

/// Records each batch as one submit, sized by time, while the one before it runs.
std::unique_ptr<Device> open_vulkan_device(const DeviceOptions& options);

}  // namespace lightkiln
