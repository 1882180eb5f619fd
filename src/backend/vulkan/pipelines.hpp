// Every pass that a device has compiled, for each set of features that it was asked for.
#pragma once

#include <map>
#include <optional>

#include "backend/vulkan/pipeline.hpp"
#include "backend/vulkan/pipeline_cache.hpp"

namespace lightkiln::vulkan {

class Pipelines {
 public:
  Pipelines(const Adapter& adapter, VkDevice device, Traversal traversal);

  /// Whether the device lets one shader have as many buffers as the pass.
  [[nodiscard]] bool fits(PassId pass) const { return fits_[static_cast<std::size_t>(pass)]; }
  /// Compiles it if need be.
  const Pipeline& get(PassId pass, std::uint32_t features);
  /// Compiles those that are missing, on all cores.
  void compile_all(const std::function<std::vector<std::uint32_t>(PassId)>& features_of);

 private:
  std::optional<Pipeline>& entry(PassId pass, std::uint32_t features);

  VkDevice device_;
  Traversal traversal_;
  PipelineCache cache_;
  std::array<bool, pass_names.size()> reads_features_{};
  std::array<bool, pass_names.size()> fits_{};
  std::map<std::pair<PassId, std::uint32_t>, std::optional<Pipeline>> compiled_;
};

}  // namespace lightkiln::vulkan
