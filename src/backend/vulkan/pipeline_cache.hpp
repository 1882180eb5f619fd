// Keeps compiled passes from one run to the next.
#pragma once

#include <filesystem>

#include "backend/vulkan/instance.hpp"

namespace lightkiln::vulkan {

/// Compiled pipelines, kept between runs in the user's cache folder. It only saves time, so a file that cannot be read
/// or written is done without.
class PipelineCache {
 public:
  PipelineCache(const Adapter& adapter, VkDevice device);
  PipelineCache(const PipelineCache&) = delete;
  PipelineCache& operator=(const PipelineCache&) = delete;
  ~PipelineCache();

  [[nodiscard]] VkPipelineCache get() const { return cache_.get(); }

 private:
  VkDevice device_;
  std::filesystem::path file_;
  std::size_t loaded_bytes_ = 0;
  Handle<VkPipelineCache> cache_;
};

}  // namespace lightkiln::vulkan
