#include <numeric>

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

  /// While it lives, lavapipe passes for a GPU.
  struct Disguise {
    Disguise(const TempFolder& folder, const char* submits, const char* speed)
        : path("VK_ADD_LAYER_PATH", (folder.path() / "layers").c_str()),
          limit("FAULTY_GPU_SUBMITS", submits),
          pace("FAULTY_GPU_SPEED", speed) {}

    ScopedVariable layers{"VK_INSTANCE_LAYERS", "VK_LAYER_LIGHTKILN_faulty"};
    ScopedVariable path;
    ScopedVariable limit;
    ScopedVariable pace;
  };

  Summary bake_until(const char* submits, const char* speed = "1000") {
    const Disguise disguise(temp, submits, speed);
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
  for (const char* submits : {"1", "12", "25"}) expect_cpu_bake(bake_until(submits), "lost");
}

TEST_F(FaultyGpu, ThatIsSlowerThanTheCpuIsTakenOnlyIfAskedFor) {
  EXPECT_EQ(bake_until("1000000", "0.001").device.backend, Backend::cpu);
  EXPECT_THAT(notes.all, Contains(AllOf(HasSubstr("so the CPU is used"), HasSubstr("--backend vulkan"))));
  EXPECT_TRUE(file_text(out / "lightmap_0.exr") == file_text(temp.path() / "on-cpu/lightmap_0.exr"));
  settings.backend = Backend::vulkan;
  EXPECT_TRUE(bake_until("1000000", "0.1").device.hardware);
}

TEST_F(FaultyGpu, GivesTheSameBytesWhateverItsMemoryHeldAndHoweverLargeItsBatchesAre) {
  settings.backend = Backend::vulkan;
  settings.strict = false;
  settings.bounces = 2;
  settings.volume = true;
  settings.probes = {.cell = 1, .samples = 48};
  settings.directional = Directional::dominant;
  settings.ao = 0.5F;
  // Two tiles, which share a sweep only if there is room.
  settings.texels_per_meter = 60;
  const auto files = [&](const char* garbage, const char* speed, int memory_mb) {
    const ScopedVariable fill("FAULTY_GPU_GARBAGE", garbage);
    settings.device_memory_mb = memory_mb;
    EXPECT_GT(bake_until("1000000", speed).texels, 1U << 16U);
    std::map<std::string, std::string> all;
    for (const auto& entry : std::filesystem::directory_iterator(out)) {
      if (entry.is_regular_file() && entry.path().extension() != ".json")
        all[entry.path().filename()] = file_text(entry.path());
    }
    return all;
  };
  const auto clean = files("0", "1000", 2048);
  EXPECT_THAT(notes.all, testing::Not(Contains(HasSubstr("had no room"))));
  EXPECT_TRUE(files("255", "1", 2048) == clean);
  EXPECT_TRUE(files("74", "1000", 32) == clean);
  EXPECT_THAT(notes.all, Contains(AllOf(HasSubstr("had no room"), HasSubstr("--device-memory"))));
}

TEST_F(FaultyGpu, FindsTheSameLightWithItsOnePassForTailsAndItsTwoForGlass) {
  Scene scene;
  add(scene, room(1.5F), matte(vec3(0.85F)));
  add(scene, pane(1.5F) + ground(0.7F, up),
      {.base_color = {0.9F, 0.6F, 0.3F, 1}, .transmission = 0.7F, .double_sided = true});
  add(scene, box({-1, 0, -1}, {-0.5F, 0.6F, -0.4F}), matte(vec3(0.5F), 0.2F));
  add_sun(scene, 5, {-1, -0.6F, 0.1F});
  add_lamp(scene, {0, 2, 0}, 2);
  for (const Quality quality : {Quality::standard, Quality::reference}) {
    // Without the cache, paths go through two passes for tails.
    Settings own = quick_settings(16, quality == Quality::reference ? 20 : 6, 4);
    own.quality = quality;
    const auto light = [&](bool hardware) {
      const auto device =
          open_device({.backend = Backend::vulkan,
                       .memory_mb = 256,
                       .on_validation_message = [](std::string_view message) { ADD_FAILURE() << message; },
                       .time_passes = true});
      EXPECT_EQ(device->info().hardware, hardware);
      const std::vector<vec3> pixels = LitView(*device, scene, own).lit.lightmaps.pages[0].light.pixels;
      const DeviceUsage usage = device->take_usage();
      EXPECT_EQ(usage.pass_seconds[static_cast<std::size_t>(PassId::follow_tail)] > 0, hardware);
      return std::pair(pixels, static_cast<double>(usage.rays));
    };
    const auto [wanted, wanted_rays] = light(false);
    const Disguise disguise(temp, "1000000", "1000");
    const auto [found, rays] = light(true);
    EXPECT_NEAR(rays / wanted_rays, 1, 1e-3);
    std::size_t unlike = 0;
    for (std::size_t i = 0; i < wanted.size(); ++i) unlike += near(found[i], wanted[i], 0.01F) ? 0 : 1;
    // A driver may round the two shaders differently, so a path or two stray. Each changes its texel, or if it is a
    // pilot's, the noise of its whole group.
    EXPECT_LE(unlike, quality == Quality::reference ? 2 : 2 * shader::group_size);
    const auto sum = [](const std::vector<vec3>& pixels) { return std::reduce(pixels.begin(), pixels.end(), vec3(0)); };
    EXPECT_NEAR(length(sum(found)) / length(sum(wanted)), 1, 1e-3);
  }
}

TEST_F(FaultyGpu, ThatRefusesTheSceneDoesToo) {
  settings.device_memory_mb = 1;
  expect_cpu_bake(bake_until("1000000"), "budget");
}

TEST_F(FaultyGpu, WhoseBuffersAreTooSmallForTheTexelsLeavesThemToTheCpuThoughItWasAskedFor) {
  settings.backend = Backend::vulkan;
  settings.texels_per_meter = 60;
  const ScopedVariable limit("FAULTY_GPU_BUFFER_BYTES", "2500000");
  EXPECT_EQ(bake_until("1000000").device.backend, Backend::cpu);
  EXPECT_THAT(notes.all, Contains(AllOf(HasSubstr("goes on on the CPU"), HasSubstr("holds at most 2 MB"))));
}

TEST_F(FaultyGpu, ThatWasAskedForOrHasAShardFailsTheBake) {
  const auto fails = testing::Throws<Error>(testing::Property(&Error::failure, Failure::device));
  settings.shard = Shard{0, 2};
  EXPECT_THAT([&] { bake_until("10"); }, fails);
  settings.shard.reset();
  settings.backend = Backend::vulkan;
  EXPECT_THAT([&] { bake_until("10"); }, fails);
}

}  // namespace
}  // namespace lightkiln::test
