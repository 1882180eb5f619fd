#include "backend/vulkan/pipeline_cache.hpp"

#include <fmt/core.h>

#include <fstream>
#include <iterator>
#include <random>

#include "system/files.hpp"

namespace lightkiln::vulkan {
namespace {

std::filesystem::path cache_file(const VkPhysicalDeviceProperties& device) {
  const std::filesystem::path folder = os::user_cache_folder();
  if (folder.empty()) return {};
  return folder / "lightkiln" /
         fmt::format("pipelines-{:x}-{:x}-{:x}", device.vendorID, device.deviceID, device.driverVersion);
}

/// Heads the file, since drivers trust the data that they are given.
std::string checksum(std::string_view data) { return fmt::format("{:016x}", std::hash<std::string_view>{}(data)); }

std::string load(const std::filesystem::path& file) {
  std::ifstream stream(file, std::ios::binary);
  std::string head(checksum({}).size(), ' ');
  if (!stream.read(head.data(), std::ssize(head))) return {};
  const std::string data(std::istreambuf_iterator<char>(stream), {});
  return head == checksum(data) ? data : std::string();
}

}  // namespace

PipelineCache::PipelineCache(const Adapter& adapter, VkDevice device)
    : device_(device), file_(cache_file(adapter.properties)) {
  const std::string data = load(file_);
  loaded_bytes_ = data.size();
  const VkPipelineCacheCreateInfo info{.sType = VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO,
                                       .initialDataSize = data.size(),
                                       .pInitialData = data.data()};
  cache_ = create(device, vkCreatePipelineCache, vkDestroyPipelineCache, info, "creating a pipeline cache");
}

PipelineCache::~PipelineCache() {
  std::size_t bytes = 0;
  if (file_.empty() || vkGetPipelineCacheData(device_, get(), &bytes, nullptr) != VK_SUCCESS) return;
  if (bytes == loaded_bytes_ || bytes <= sizeof(VkPipelineCacheHeaderVersionOne)) return;
  std::string data(bytes, 0);
  if (vkGetPipelineCacheData(device_, get(), &bytes, data.data()) != VK_SUCCESS) return;
  data.resize(bytes);

  std::error_code ignored;
  std::filesystem::create_directories(file_.parent_path(), ignored);
  const std::filesystem::path staged = fmt::format("{}.{:08x}", file_.string(), std::random_device()());
  std::ofstream(staged, std::ios::binary) << checksum(data) << data;
  if (os::move_over(staged, file_)) std::filesystem::remove(staged, ignored);
}

}  // namespace lightkiln::vulkan
