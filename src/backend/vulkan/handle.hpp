// Ownership of Vulkan objects, and the check of every call.
#pragma once

#include <volk.h>

#include <functional>
#include <string_view>
#include <utility>

namespace lightkiln::vulkan {

/// Throws Failure::device unless `result` is a success. `doing` completes "Vulkan failed while ...".
void check(VkResult result, std::string_view doing);

/// Owns one Vulkan object.
template <class Raw>
class Handle {
 public:
  Handle() = default;
  Handle(Raw raw, std::function<void(Raw)> destroy) : raw_(raw), destroy_(std::move(destroy)) {}
  Handle(Handle&& other) noexcept { *this = std::move(other); }
  Handle& operator=(Handle&& other) noexcept {
    std::swap(raw_, other.raw_);
    std::swap(destroy_, other.destroy_);
    return *this;
  }
  ~Handle() {
    if (raw_ != VK_NULL_HANDLE) destroy_(raw_);
  }

  [[nodiscard]] const Raw& get() const { return raw_; }
  explicit operator bool() const { return raw_ != VK_NULL_HANDLE; }

 private:
  Raw raw_ = VK_NULL_HANDLE;
  std::function<void(Raw)> destroy_;
};

/// Calls one of the many vkCreate* functions that have this shape.
template <class Raw, class Info>
Handle<Raw> create(VkDevice device, VkResult (*make)(VkDevice, const Info*, const VkAllocationCallbacks*, Raw*),
                   void (*destroy)(VkDevice, Raw, const VkAllocationCallbacks*), const Info& info,
                   std::string_view doing) {
  Raw raw = VK_NULL_HANDLE;
  check(make(device, &info, nullptr, &raw), doing);
  return {raw, [=](Raw owned) { destroy(device, owned, nullptr); }};
}

}  // namespace lightkiln::vulkan
