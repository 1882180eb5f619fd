// Mesa's driver for AMD compiles for a named chip with no GPU there, and tells what each shader would need of it.
#include <gtest/gtest.h>

#include <map>

#include "backend/vulkan/pipeline.hpp"
#include "support/devices.hpp"
#include "support/temp_folder.hpp"

namespace lightkiln::test {
namespace {

using vulkan::Traversal;
using Statistics = std::map<std::string, std::uint64_t>;

constexpr std::uint32_t all_features = vulkan::steps::only_first_step - 1;

int mesa_release() {
  for (const DeviceInfo& device : list_devices()) {
    if (const std::size_t name = device.driver.find("Mesa "); name != std::string::npos)
      return std::stoi(device.driver.substr(name + 5));
  }
  return 0;
}

class AmdCompiler : public testing::TestWithParam<const char*> {
 protected:
  AmdCompiler() {
    const auto manifest = folder_.write("radv.json", R"({"file_format_version": "1.0.0",
        "ICD": {"api_version": "1.3.0", "library_path": "libvulkan_radeon.so"}})");
    const ScopedVariable driver("VK_ICD_FILENAMES", manifest.c_str());
    instance_.emplace();
  }

  void SetUp() override {
    if (instance_->adapters().empty() && mesa_release() >= 26) GTEST_SKIP() << "Mesa 26 has no RADV_FORCE_FAMILY";
    ASSERT_FALSE(instance_->adapters().empty()) << instance_->why_none();
    has_ray_query = instance_->adapters()[0].info.ray_query;
    device_ = vulkan::create_device(instance_->adapters()[0], {.ray_query = has_ray_query, .statistics = true});
  }

  [[nodiscard]] Statistics compile(PassId pass, Traversal traversal, std::uint32_t features) const {
    const vulkan::Pipeline pipeline(device_.get(), VK_NULL_HANDLE, vulkan::spirv_of(pass, traversal), features,
                                    VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR);
    const VkPipelineExecutableInfoKHR executable{.sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INFO_KHR,
                                                 .pipeline = pipeline.handle()};
    std::uint32_t count = 0;
    vkGetPipelineExecutableStatisticsKHR(device_.get(), &executable, &count, nullptr);
    std::vector<VkPipelineExecutableStatisticKHR> listed(
        count, {.sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_STATISTIC_KHR});
    vkGetPipelineExecutableStatisticsKHR(device_.get(), &executable, &count, listed.data());
    Statistics statistics;
    for (const VkPipelineExecutableStatisticKHR& one : listed) statistics[one.name] = one.value.u64;
    return statistics;
  }

  void expect_no_spills(PassId pass, Traversal traversal, std::uint32_t features = all_features) const {
    const std::string_view name = pass_names[static_cast<std::size_t>(pass)];
    const Statistics statistics = compile(pass, traversal, features);
    EXPECT_EQ(statistics.at("Spilled VGPRs"), 0)
        << name << " on tracer " << static_cast<int>(traversal) << ", " << statistics.at("VGPRs") << " VGPRs";
    EXPECT_EQ(statistics.at("Spilled SGPRs"), 0)
        << name << " on tracer " << static_cast<int>(traversal) << ", " << statistics.at("VGPRs") << " VGPRs";
  }

  bool has_ray_query = false;

 private:
  TempFolder folder_;
  ScopedVariable family_{"RADV_FORCE_FAMILY", GetParam()};
  ScopedVariable no_cache_{"MESA_SHADER_CACHE_DISABLE", "true"};
  std::optional<vulkan::Instance> instance_;
  vulkan::Handle<VkDevice> device_;
};
INSTANTIATE_TEST_SUITE_P(, AmdCompiler, testing::Values("navi21", "polaris10"),
                         [](const auto& chip) { return std::string(chip.param); });

TEST_P(AmdCompiler, NoShaderSpillsItsRegisters) {
  for (std::size_t index = 0; index < pass_names.size(); ++index) {
    if (const auto pass = static_cast<PassId>(index); pass != PassId::follow_tail)
      expect_no_spills(pass, Traversal::wide_bvh);
  }
  // No device uses it with instances, or with the binary BVH.
  expect_no_spills(PassId::follow_tail, Traversal::wide_bvh, all_features & ~shader::feature_instances);
  if (has_ray_query)
    expect_no_spills(PassId::follow_tail, Traversal::ray_query, all_features & ~shader::feature_instances);
  for (const PassId pass : {PassId::trace_closest, PassId::trace_shadow})
    expect_no_spills(pass, Traversal::wide_bvh, all_features | vulkan::steps::only_later_steps);
  for (const Traversal traversal : {Traversal::binary_bvh, Traversal::ray_query}) {
    if (traversal == Traversal::ray_query && !has_ray_query) continue;
    expect_no_spills(PassId::trace_closest, traversal);
    expect_no_spills(PassId::trace_shadow, traversal);
  }
}

class Navi21 : public AmdCompiler {};
INSTANTIATE_TEST_SUITE_P(, Navi21, testing::Values("navi21"));

TEST_P(Navi21, TheComputeTracerLeavesRoomForEightWavesWhateverTheScene) {
  for (const PassId pass : {PassId::trace_closest, PassId::trace_shadow}) {
    for (const std::uint32_t features :
         {0U, all_features & ~shader::feature_see_through, all_features | vulkan::steps::only_first_step})
      EXPECT_LE(compile(pass, Traversal::wide_bvh, features).at("VGPRs"), 64) << features;
  }
}

}  // namespace
}  // namespace lightkiln::test
