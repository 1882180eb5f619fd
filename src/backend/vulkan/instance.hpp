// The machine's Vulkan devices, and opening one.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "backend/vulkan/handle.hpp"
#include "lightkiln/devices.hpp"

namespace lightkiln::vulkan {

/// A physical device that can run the passes.
struct Adapter {
  VkPhysicalDevice handle = VK_NULL_HANDLE;
  DeviceInfo info;
  VkPhysicalDeviceProperties properties{};
  VkPhysicalDeviceMemoryProperties memory{};
  std::uint32_t queue_family = 0;
  std::uint32_t timestamp_bits = 0;
};

/// A connection to the machine's Vulkan drivers. Where there are none, it has no adapters and says why.
class Instance {
 public:
  using Listener = std::function<void(std::string_view)>;

  /// With a listener, the validation layer is loaded.
  explicit Instance(Listener on_validation_message = {});
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;

  /// The most capable first.
  [[nodiscard]] const std::vector<Adapter>& adapters() const { return adapters_; }
  [[nodiscard]] const std::string& why_none() const { return why_none_; }

 private:
  Listener listener_;
  Handle<VkInstance> instance_;
  Handle<VkDebugUtilsMessengerEXT> messenger_;
  std::vector<Adapter> adapters_;
  std::string why_none_;
};

struct DeviceNeeds {
  bool ray_query = false;
  bool statistics = false;  ///< What the driver's compiler made of each pipeline.
};

/// A logical device with one compute queue.
Handle<VkDevice> create_device(const Adapter& adapter, const DeviceNeeds& needs);

}  // namespace lightkiln::vulkan
