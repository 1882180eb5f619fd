#include "backend/vulkan/handle.hpp"

#include <fmt/core.h>

#include "lightkiln/error.hpp"

namespace lightkiln::vulkan {

void check(VkResult result, std::string_view doing) {
  if (result >= VK_SUCCESS) return;
  std::string cause = fmt::format("error {}; update the driver", static_cast<int>(result));
  if (result == VK_ERROR_OUT_OF_DEVICE_MEMORY || result == VK_ERROR_OUT_OF_HOST_MEMORY) {
    cause = "out of memory; lower --device-memory";
  } else if (result == VK_ERROR_DEVICE_LOST) {
    cause = "the device was lost; try again";
  }
  throw Error(Failure::device, fmt::format("Vulkan failed while {}: {}, or use --backend cpu", doing, cause));
}

}  // namespace lightkiln::vulkan
