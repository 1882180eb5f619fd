#include <gmock/gmock.h>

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

TEST(Devices, ATablePastTheLimitOrTheBudgetIsRefusedByName) {
  const auto device = open_device({.backend = Backend::vulkan, .memory_mb = 64});
  const auto set = [&](std::size_t words) { device->set_table(buffer::texture_words, words, [](auto) {}); };
  EXPECT_THAT([&] { set(device->info().max_buffer_bytes); },
              fails(Failure::device, "for its texture_words", "--backend cpu"));
  EXPECT_THAT([&] { set(20'000'000); }, fails(Failure::device, "budget is 64 MB", "--device-memory"));
  // A table that is replaced makes room for the next.
  for (int i = 0; i < 3; ++i) set(10'000'000);
}

class Arrays : public OnDevice {};
INSTANTIATE_TEST_SUITE_P(, Arrays, all_targets, target_name);

TEST_P(Arrays, CallsTakeEffectInOrderThoughTheHostRunsAheadAndLetsGo) {
  const auto device = open();
  constexpr std::size_t size = 100'000;
  const Array<vec4> sum = device->allocate_filled(buffer::target_term, size, 0);
  // More than the staging blocks, the descriptor sets and the submits that a device keeps.
  constexpr int rounds = 300;
  for (int round = 1; round <= rounds; ++round) {
    const Array<vec4> added = device->upload(buffer::source_term, std::vector(size, vec4(round)));
    device->run(pass::add_term, size, {1, 0});
  }
  EXPECT_THAT(device->download(sum).to_vector(), testing::Each(vec4(rounds * (rounds + 1)) / 2.F));
}

TEST(Devices, AnArrayPastTheBudgetLiesInTheHostsMemory) {
  const auto device = open_device({.backend = Backend::vulkan, .memory_mb = 16});
  constexpr std::size_t size = 2'000'000;
  const Array<vec4> ones = device->upload(buffer::source_term, std::vector(size, vec4(1)));
  const Array<vec4> sum = device->allocate_filled(buffer::target_term, size, 0);
  device->run(pass::add_term, size, {3, 0});
  EXPECT_EQ(device->download(sum, size - 1, 1).wait()[0], vec4(3));
  EXPECT_EQ(device->take_usage().spilled_bytes, 2 * size * sizeof(vec4));
}

}  // namespace
}  // namespace lightkiln::test
