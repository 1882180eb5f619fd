#include <gmock/gmock.h>

#include "backend/vulkan/batch_pacer.hpp"
#include "lightkiln/error.hpp"
#include "support/devices.hpp"
#include "support/temp_folder.hpp"

namespace lightkiln::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

auto fails(Failure failure, const std::string& cause, const std::string& remedy) {
  return testing::Throws<Error>(AllOf(testing::Property(&Error::failure, failure),
                                      testing::Property(&Error::what, AllOf(HasSubstr(cause), HasSubstr(remedy)))));
}

TEST(Devices, WithoutADriverVulkanIsRefusedAndAutoTakesTheCpu) {
  const ScopedVariable no_driver("VK_ICD_FILENAMES", "/nonexistent.json");
  EXPECT_THAT([] { open_device({.backend = Backend::vulkan}); },
              fails(Failure::device, "no Vulkan driver", "--backend cpu"));
  EXPECT_EQ(open_device({})->info().backend, Backend::cpu);
  EXPECT_EQ(list_devices().size(), 1);
}

TEST(Devices, OneThatLiesOverAnotherApiIsFound) {
  // MoltenVK's manifest has this mark.
  const TempFolder folder;
  const auto manifest =
      folder.write("portable.json", R"({"file_format_version": "1.0.1", "ICD": {"api_version": "1.3.0",
      "library_path": "libvulkan_lvp.so", "is_portability_driver": true}})");
  const ScopedVariable driver("VK_ICD_FILENAMES", manifest.c_str());
  const auto device = open_device({.backend = Backend::vulkan, .on_validation_message = [](std::string_view message) {
                                     ADD_FAILURE() << message;
                                   }});
  EXPECT_EQ(device->info().backend, Backend::vulkan);
}

TEST(Devices, OptionsThatFitNothingAreRefused) {
  EXPECT_THAT([] { open_device({.index = 99}); }, fails(Failure::device, "no device 99", "lightkiln devices"));
  EXPECT_THAT([] { open_device({.backend = Backend::cpu, .tracer = Tracer::bvh}); },
              fails(Failure::usage, "--tracer", "--backend vulkan"));
  const ScopedVariable swiftshader("VK_ICD_FILENAMES", swiftshader_icd);
  EXPECT_THAT([] { open_device({.tracer = Tracer::ray_query}); },
              fails(Failure::device, "no ray queries", "--tracer bvh"));
}

TEST(Devices, ABufferPastTheLimitOrTheBudgetIsRefusedByName) {
  const auto device = open_device({.backend = Backend::vulkan, .memory_mb = 64});
  EXPECT_THAT([&] { device->reserve(buffer::texels, device->info().max_buffer_bytes); },
              fails(Failure::device, "for its texels", "--backend cpu"));
  EXPECT_THAT([&] { device->reserve(buffer::texels, 20'000'000); },
              fails(Failure::device, "budget is 64 MB", "--device-memory"));
}

TEST(BatchPacer, SettlesOnItsTargetWhateverTheDevicesSpeed) {
  for (const double items_per_second : {1e4, 1e6, 1e10}) {
    vulkan::BatchPacer pacer;
    double seconds = 0;
    for (int batch = 0; batch < 12; ++batch) {
      seconds = static_cast<double>(pacer.size()) / items_per_second;
      EXPECT_LT(seconds, 1);
      pacer.finished(pacer.size(), seconds);
    }
    EXPECT_NEAR(seconds, vulkan::BatchPacer::target_seconds, 0.01);
  }
}

TEST(BatchPacer, AShortLastBatchDoesNotShrinkTheNext) {
  vulkan::BatchPacer pacer;
  const std::size_t size = pacer.size();
  pacer.finished(10, 0.01);
  EXPECT_EQ(pacer.size(), size);
}

}  // namespace
}  // namespace lightkiln::test
