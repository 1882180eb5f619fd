// A Vulkan layer that passes a software device off as a discrete GPU. It serves one instance and one device at a time.
//
//   FAULTY_GPU_SUBMITS       It is lost after so many. With 0 it cannot be opened at all.
//   FAULTY_GPU_SPEED         How many times as fast its timestamps make it seem.
//   FAULTY_GPU_GARBAGE       The byte that fresh memory is full of.
//   FAULTY_GPU_BUFFER_BYTES  The most that one buffer may hold.
#include <vulkan/vk_layer.h>

#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <string>
#include <string_view>

namespace {

PFN_vkGetInstanceProcAddr next_of_instance = nullptr;
PFN_vkGetDeviceProcAddr next_of_device = nullptr;
PFN_vkGetPhysicalDeviceProperties next_properties = nullptr;
PFN_vkCreateDevice next_create_device = nullptr;
PFN_vkQueueSubmit next_submit = nullptr;
int submits_left = 0;

/// The loader's link to the next layer, in the chain of a create info.
template <class Info>
Info* find_link(const void* chain, VkStructureType type) {
  const auto* info = static_cast<const Info*>(chain);
  while (info->sType != type || info->function != VK_LAYER_LINK_INFO) info = static_cast<const Info*>(info->pNext);
  return const_cast<Info*>(info);
}

VkResult create_instance(const VkInstanceCreateInfo* info, const VkAllocationCallbacks* allocator, VkInstance* made) {
  auto* link = find_link<VkLayerInstanceCreateInfo>(info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO);
  next_of_instance = link->u.pLayerInfo->pfnNextGetInstanceProcAddr;
  link->u.pLayerInfo = link->u.pLayerInfo->pNext;
  const VkResult result =
      reinterpret_cast<PFN_vkCreateInstance>(next_of_instance(nullptr, "vkCreateInstance"))(info, allocator, made);
  if (result != VK_SUCCESS) return result;
  next_properties =
      reinterpret_cast<PFN_vkGetPhysicalDeviceProperties>(next_of_instance(*made, "vkGetPhysicalDeviceProperties"));
  next_create_device = reinterpret_cast<PFN_vkCreateDevice>(next_of_instance(*made, "vkCreateDevice"));
  return result;
}

void get_properties(VkPhysicalDevice device, VkPhysicalDeviceProperties* properties) {
  next_properties(device, properties);
  properties->deviceType = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
  properties->limits.timestampPeriod /= std::stof(std::getenv("FAULTY_GPU_SPEED"));
  if (const char* bytes = std::getenv("FAULTY_GPU_BUFFER_BYTES"))
    properties->limits.maxStorageBufferRange = std::stoi(bytes);
}

VkResult create_device(VkPhysicalDevice physical, const VkDeviceCreateInfo* info,
                       const VkAllocationCallbacks* allocator, VkDevice* made) {
  submits_left = std::stoi(std::getenv("FAULTY_GPU_SUBMITS"));
  if (submits_left == 0) return VK_ERROR_INITIALIZATION_FAILED;
  auto* link = find_link<VkLayerDeviceCreateInfo>(info->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO);
  next_of_device = link->u.pLayerInfo->pfnNextGetDeviceProcAddr;
  link->u.pLayerInfo = link->u.pLayerInfo->pNext;
  const VkResult result = next_create_device(physical, info, allocator, made);
  if (result == VK_SUCCESS) next_submit = reinterpret_cast<PFN_vkQueueSubmit>(next_of_device(*made, "vkQueueSubmit"));
  return result;
}

VkResult submit(VkQueue queue, std::uint32_t count, const VkSubmitInfo* submits, VkFence fence) {
  return --submits_left < 0 ? VK_ERROR_DEVICE_LOST : next_submit(queue, count, submits, fence);
}

VkResult allocate(VkDevice device, const VkMemoryAllocateInfo* info, const VkAllocationCallbacks* allocator,
                  VkDeviceMemory* made) {
  const VkResult result =
      reinterpret_cast<PFN_vkAllocateMemory>(next_of_device(device, "vkAllocateMemory"))(device, info, allocator, made);
  const char* garbage = std::getenv("FAULTY_GPU_GARBAGE");
  if (result != VK_SUCCESS || garbage == nullptr) return result;
  void* mapped = nullptr;
  reinterpret_cast<PFN_vkMapMemory>(next_of_device(device, "vkMapMemory"))(device, *made, 0, VK_WHOLE_SIZE, 0, &mapped);
  std::memset(mapped, std::stoi(garbage), info->allocationSize);
  reinterpret_cast<PFN_vkUnmapMemory>(next_of_device(device, "vkUnmapMemory"))(device, *made);
  return result;
}

template <class Function>
PFN_vkVoidFunction erased(Function* function) {
  return reinterpret_cast<PFN_vkVoidFunction>(function);
}

}  // namespace

extern "C" {

[[gnu::visibility("default")]] PFN_vkVoidFunction device_function(VkDevice device, const char* name) {
  if (std::string_view(name) == "vkGetDeviceProcAddr") return erased(device_function);
  if (std::string_view(name) == "vkAllocateMemory") return erased(allocate);
  return std::string_view(name) == "vkQueueSubmit" ? erased(submit) : next_of_device(device, name);
}

[[gnu::visibility("default")]] PFN_vkVoidFunction instance_function(VkInstance instance, const char* name) {
  const std::string_view wanted = name;
  if (wanted == "vkGetInstanceProcAddr") return erased(instance_function);
  if (wanted == "vkCreateInstance") return erased(create_instance);
  if (wanted == "vkCreateDevice") return erased(create_device);
  if (wanted == "vkGetPhysicalDeviceProperties") return erased(get_properties);
  return next_of_instance(instance, name);
}
}
