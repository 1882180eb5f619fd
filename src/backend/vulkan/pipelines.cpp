#include "backend/vulkan/pipelines.hpp"

#include "core/parallel.hpp"

namespace lightkiln::vulkan {

Pipelines::Pipelines(const Adapter& adapter, VkDevice device, Traversal traversal)
    : device_(device), traversal_(traversal), cache_(adapter, device) {
  for (std::size_t pass = 0; pass < pass_names.size(); ++pass) {
    const std::span<const std::uint32_t> spirv = spirv_of(static_cast<PassId>(pass), traversal);
    reads_features_[pass] = is_specialized(spirv);
    fits_[pass] = bindings_of(spirv).size() <= adapter.properties.limits.maxPerStageDescriptorStorageBuffers;
  }
}

std::optional<Pipeline>& Pipelines::entry(PassId pass, std::uint32_t features) {
  return compiled_[{pass, reads_features_[static_cast<std::size_t>(pass)] ? features : 0}];
}

const Pipeline& Pipelines::get(PassId pass, std::uint32_t features) {
  std::optional<Pipeline>& pipeline = entry(pass, features);
  return pipeline ? *pipeline : pipeline.emplace(device_, cache_.get(), spirv_of(pass, traversal_), features);
}

void Pipelines::compile_all(const std::function<std::vector<std::uint32_t>(PassId)>& features_of) {
  std::vector<std::tuple<PassId, std::uint32_t, std::optional<Pipeline>*>> missing;
  for (std::size_t index = 0; index < pass_names.size(); ++index) {
    const auto pass = static_cast<PassId>(index);
    for (const std::uint32_t features : features_of(pass)) {
      if (!entry(pass, features)) missing.emplace_back(pass, features, &entry(pass, features));
    }
  }
  parallel_for(missing.size(), 1, [&](std::size_t i) {
    const auto [pass, features, pipeline] = missing[i];
    pipeline->emplace(device_, cache_.get(), spirv_of(pass, traversal_), features);
  });
}

}  // namespace lightkiln::vulkan
