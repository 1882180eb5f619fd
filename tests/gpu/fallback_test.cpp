#include "support/folder_bake.hpp"

namespace lightkiln::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::HasSubstr;

class Notes : public Observer {
 public:
  void note(std::string_view message) override { all.emplace_back(message); }

  std::vector<std::string> all;
};

class FaultyGpu : public FolderBake {
 protected:
  FaultyGpu() {
    Json layer{{"name", "VK_LAYER_LIGHTKILN_faulty"},    {"type", "GLOBAL"},
               {"library_path", LIGHTKILN_FAULTY_LAYER}, {"api_version", "1.3.0"},
               {"implementation_version", "1"},          {"description", "faults"}};
    layer["functions"] = {{"vkGetInstanceProcAddr", "instance_function"}, {"vkGetDeviceProcAddr", "device_function"}};
    temp.write("layers/faulty.json", Json{{"file_format_version", "1.1.0"}, {"layer", layer}}.dump());
    gltf.add(floor_quad());
    gltf.add(box({-0.5F, 0, -0.5F}, {0.5F, 1, 0.5F}));
    settings.samples = 8;
    settings.volume = false;
    settings.strict = true;
    settings.device_memory_mb = 64;
    bake(gltf.save(temp.path()), temp.path() / "on-cpu", settings, quiet);
    settings.backend = Backend::automatic;
  }

  Summary bake_until(const char* submits) {
    const ScopedVariable path("VK_LAYER_PATH", (temp.path() / "layers").c_str());
    const ScopedVariable layers("VK_INSTANCE_LAYERS", "VK_LAYER_LIGHTKILN_faulty");
    const ScopedVariable limit("FAULTY_GPU_SUBMITS", submits);
    std::filesystem::remove_all(out);
    notes.all.clear();
    return bake(temp.path() / "input.gltf", out, settings, notes);
  }

  void expect_cpu_bake(const Summary& summary, const char* cause) {
    EXPECT_EQ(summary.device.backend, Backend::cpu);
    EXPECT_THAT(notes.all, Contains(AllOf(HasSubstr("goes on on the CPU"), HasSubstr(cause))));
    EXPECT_TRUE(file_text(out / "lightmap_0.exr") == file_text(temp.path() / "on-cpu/lightmap_0.exr"));
  }

  Notes notes;
};

TEST_F(FaultyGpu, IsTakenWhileItWorks) { EXPECT_TRUE(bake_until("1000000").device.hardware); }

TEST_F(FaultyGpu, ThatCannotBeOpenedOrIsLostLeavesTheBakeToTheCpu) {
  expect_cpu_bake(bake_until("0"), "opening the device");
  for (const char* submits : {"1", "30", "60"}) expect_cpu_bake(bake_until(submits), "lost");
}

TEST_F(FaultyGpu, ThatRefusesTheSceneDoesToo) {
  settings.device_memory_mb = 1;
  expect_cpu_bake(bake_until("1000000"), "budget");
}

TEST_F(FaultyGpu, ThatWasAskedForOrHasAShardFailsTheBake) {
  const auto fails = testing::Throws<Error>(testing::Property(&Error::failure, Failure::device));
  settings.shard = Shard{0, 2};
  EXPECT_THAT([&] { bake_until("30"); }, fails);
  settings.shard.reset();
  settings.backend = Backend::vulkan;
  EXPECT_THAT([&] { bake_until("30"); }, fails);
}

}  // namespace
}  // namespace lightkiln::test
