#include "backend/vulkan/instance.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "lightkiln/error.hpp"

namespace lightkiln::vulkan {
namespace {

/// The most that any pass binds which a bake cannot do without, with room to spare.
constexpr std::uint32_t storage_buffers_needed = 24;

constexpr std::array ray_query_extensions{VK_KHR_RAY_QUERY_EXTENSION_NAME, VK_KHR_ACCELERATION_STRUCTURE_EXTENSION_NAME,
                                          VK_KHR_DEFERRED_HOST_OPERATIONS_EXTENSION_NAME};

/// Calls one of Vulkan's count-then-fill functions.
template <class Item, class List>
std::vector<Item> listed(const List& list) {
  std::uint32_t count = 0;
  list(&count, nullptr);
  std::vector<Item> items(count);
  list(&count, items.data());
  items.resize(count);
  return items;
}

/// The chain of feature structs that ray queries need.
struct RayQueryFeatures {
  VkPhysicalDeviceRayQueryFeaturesKHR query{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_QUERY_FEATURES_KHR,
                                            .rayQuery = VK_TRUE};
  VkPhysicalDeviceAccelerationStructureFeaturesKHR structure{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ACCELERATION_STRUCTURE_FEATURES_KHR,
      .pNext = &query,
      .accelerationStructure = VK_TRUE};
  VkPhysicalDeviceVulkan12Features core{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES,
                                        .pNext = &structure,
                                        .bufferDeviceAddress = VK_TRUE};
};

bool has(const std::vector<VkExtensionProperties>& extensions, std::string_view name) {
  return std::ranges::any_of(extensions, [&](const auto& found) { return name == found.extensionName; });
}

std::vector<VkExtensionProperties> extensions_of(VkPhysicalDevice device) {
  return listed<VkExtensionProperties>([&](auto* count, VkExtensionProperties* items) {
    vkEnumerateDeviceExtensionProperties(device, nullptr, count, items);
  });
}

bool has_ray_query(VkPhysicalDevice device) {
  const std::vector<VkExtensionProperties> extensions = extensions_of(device);
  if (!std::ranges::all_of(ray_query_extensions, [&](const char* name) { return has(extensions, name); })) return false;
  RayQueryFeatures chain;
  VkPhysicalDeviceFeatures2 features{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, .pNext = &chain.core};
  vkGetPhysicalDeviceFeatures2(device, &features);
  return (chain.query.rayQuery & chain.structure.accelerationStructure & chain.core.bufferDeviceAddress) != 0;
}

std::optional<Adapter> describe(VkPhysicalDevice device) {
  Adapter adapter;
  adapter.handle = device;
  vkGetPhysicalDeviceProperties(device, &adapter.properties);
  vkGetPhysicalDeviceMemoryProperties(device, &adapter.memory);
  const VkPhysicalDeviceProperties& properties = adapter.properties;
  const auto families = listed<VkQueueFamilyProperties>([&](auto* count, VkQueueFamilyProperties* items) {
    vkGetPhysicalDeviceQueueFamilyProperties(device, count, items);
  });
  const auto family =
      std::ranges::find_if(families, [](const auto& f) { return (f.queueFlags & VK_QUEUE_COMPUTE_BIT) != 0; });
  if (family == families.end() || properties.apiVersion < VK_API_VERSION_1_2 ||
      properties.limits.maxPerStageDescriptorStorageBuffers < storage_buffers_needed) {
    return std::nullopt;
  }
  adapter.queue_family = static_cast<std::uint32_t>(family - families.begin());
  adapter.timestamp_bits = family->timestampValidBits;

  VkPhysicalDeviceVulkan12Properties driver{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_PROPERTIES};
  VkPhysicalDeviceProperties2 chain{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, .pNext = &driver};
  vkGetPhysicalDeviceProperties2(device, &chain);
  DeviceInfo& info = adapter.info;
  info.name = properties.deviceName;
  info.driver = std::string(driver.driverName) + (driver.driverInfo[0] != 0 ? " " : "") + driver.driverInfo;
  info.backend = Backend::vulkan;
  info.hardware = properties.deviceType != VK_PHYSICAL_DEVICE_TYPE_CPU;
  info.ray_query = has_ray_query(device);
  info.max_buffer_bytes = properties.limits.maxStorageBufferRange;
  for (std::uint32_t heap = 0; heap < adapter.memory.memoryHeapCount; ++heap) {
    const auto [size, flags] = adapter.memory.memoryHeaps[heap];
    if ((flags & VK_MEMORY_HEAP_DEVICE_LOCAL_BIT) != 0)
      info.memory_bytes = std::max<std::uint64_t>(info.memory_bytes, size);
  }
  return adapter;
}

int rank(const Adapter& adapter) {
  return adapter.properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU ? 0 : adapter.info.hardware ? 1 : 2;
}

VkBool32 forward_message(VkDebugUtilsMessageSeverityFlagBitsEXT /*severity*/, VkDebugUtilsMessageTypeFlagsEXT /*type*/,
                         const VkDebugUtilsMessengerCallbackDataEXT* data, void* listener) {
  (*static_cast<Instance::Listener*>(listener))(data->pMessage);
  return VK_FALSE;
}

VkResult create_instance(bool validate, VkInstance& instance) {
  const VkApplicationInfo application{
      .sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .pApplicationName = "lightkiln", .apiVersion = VK_API_VERSION_1_2};
  VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &application};
  const char* layer = "VK_LAYER_KHRONOS_validation";
  std::vector<const char*> extensions;
  // The loader hides drivers that lie over another API, such as MoltenVK, from those who do not ask for them.
  const auto offered = listed<VkExtensionProperties>(
      [](auto* count, VkExtensionProperties* items) { vkEnumerateInstanceExtensionProperties(nullptr, count, items); });
  if (has(offered, VK_KHR_PORTABILITY_ENUMERATION_EXTENSION_NAME)) {
    extensions.push_back(VK_KHR_PORTABILITY_ENUMERATION_EXTENSION_NAME);
    info.flags = VK_INSTANCE_CREATE_ENUMERATE_PORTABILITY_BIT_KHR;
  }
  const VkValidationFeatureEnableEXT synchronization = VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT;
  const VkValidationFeaturesEXT features{.sType = VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT,
                                         .enabledValidationFeatureCount = 1,
                                         .pEnabledValidationFeatures = &synchronization};
  if (validate) {
    info.pNext = &features;
    info.enabledLayerCount = 1;
    info.ppEnabledLayerNames = &layer;
    extensions.insert(extensions.end(), {VK_EXT_DEBUG_UTILS_EXTENSION_NAME, VK_EXT_VALIDATION_FEATURES_EXTENSION_NAME});
  }
  info.enabledExtensionCount = static_cast<std::uint32_t>(extensions.size());
  info.ppEnabledExtensionNames = extensions.data();
  return vkCreateInstance(&info, nullptr, &instance);
}

}  // namespace

Instance::Instance(Listener on_validation_message) : listener_(std::move(on_validation_message)) {
  static const bool has_loader = volkInitialize() == VK_SUCCESS;
  if (!has_loader) {
    why_none_ = "the Vulkan loader is not installed";
    return;
  }
  VkInstance instance = VK_NULL_HANDLE;
  if (const VkResult result = create_instance(static_cast<bool>(listener_), instance); result != VK_SUCCESS) {
    why_none_ = result == VK_ERROR_LAYER_NOT_PRESENT ? "the validation layer is not installed"
                                                     : "no Vulkan driver is installed";
    return;
  }
  // These are the loader's trampolines, which serve every instance and device alike.
  volkLoadInstance(instance);
  instance_ = {instance, [](VkInstance owned) { vkDestroyInstance(owned, nullptr); }};

  if (listener_) {
    const VkDebugUtilsMessengerCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
                                                  .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT |
                                                                     VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
                                                  .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
                                                  .pfnUserCallback = forward_message,
                                                  .pUserData = &listener_};
    VkDebugUtilsMessengerEXT messenger = VK_NULL_HANDLE;
    check(vkCreateDebugUtilsMessengerEXT(instance, &info, nullptr, &messenger), "starting validation");
    messenger_ = {messenger, [instance, destroy = vkDestroyDebugUtilsMessengerEXT](VkDebugUtilsMessengerEXT owned) {
                    destroy(instance, owned, nullptr);
                  }};
  }

  for (VkPhysicalDevice device : listed<VkPhysicalDevice>(
           [&](auto*count, VkPhysicalDevice*items) { vkEnumeratePhysicalDevices(instance, count, items); })) {
    if (std::optional<Adapter> adapter = describe(device)) adapters_.push_back(std::move(*adapter));
  }
  std::ranges::stable_sort(adapters_, {}, rank);
  if (adapters_.empty()) why_none_ = "no device has Vulkan 1.2 with compute and 24 storage buffers a shader";
}

Handle<VkDevice> create_device(const Adapter& adapter, const DeviceNeeds& needs) {
  const float priority = 1;
  const VkDeviceQueueCreateInfo queue{.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                      .queueFamilyIndex = adapter.queue_family,
                                      .queueCount = 1,
                                      .pQueuePriorities = &priority};
  VkDeviceCreateInfo info{
      .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, .queueCreateInfoCount = 1, .pQueueCreateInfos = &queue};
  std::vector<const char*> extensions;
  // A device that has it must be opened with it. Its name is only in the beta headers.
  constexpr const char* portability_subset = "VK_KHR_portability_subset";
  if (has(extensions_of(adapter.handle), portability_subset)) extensions.push_back(portability_subset);
  RayQueryFeatures ray_query;
  if (needs.ray_query) extensions.insert(extensions.end(), ray_query_extensions.begin(), ray_query_extensions.end());
  const VkPhysicalDevicePipelineExecutablePropertiesFeaturesKHR statistics{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_EXECUTABLE_PROPERTIES_FEATURES_KHR,
      .pNext = needs.ray_query ? &ray_query.core : nullptr,
      .pipelineExecutableInfo = VK_TRUE};
  if (needs.statistics) extensions.push_back(VK_KHR_PIPELINE_EXECUTABLE_PROPERTIES_EXTENSION_NAME);
  info.pNext = needs.statistics ? static_cast<const void*>(&statistics) : statistics.pNext;
  info.enabledExtensionCount = static_cast<std::uint32_t>(extensions.size());
  info.ppEnabledExtensionNames = extensions.data();
  VkDevice device = VK_NULL_HANDLE;
  check(vkCreateDevice(adapter.handle, &info, nullptr, &device), "opening the device");
  return {device, [](VkDevice owned) { vkDestroyDevice(owned, nullptr); }};
}

}  // namespace lightkiln::vulkan
