#include <csignal>
#include <thread>
#include <utility>

#include "cli/command_line.hpp"
#include "output/manifest.hpp"
#include "support/level.hpp"

namespace lightkiln::test {
namespace {

class Updating : public CommandLine {
 protected:
  Updating() { level.save(folder.path()); }
  ~Updating() override {
    if (process_ != 0) stop(SIGKILL);
  }

  /// In the background, with its output in "log".
  void start(const std::string& arguments) {
    const std::string command =
        "cd '" + folder.path().string() + "' && exec '" LIGHTKILN_BINARY "' " + arguments + " >log 2>&1";
    folder.write("log", "");
    seen_ = 0;
    process_ = fork();
    if (process_ == 0) _exit(execl("/bin/sh", "sh", "-c", command.c_str(), nullptr));
  }

  /// Returns the status that waitpid() gives.
  int stop(int signal) {
    int status = 0;
    kill(process_, signal);
    waitpid(std::exchange(process_, 0), &status, 0);
    return status;
  }

  /// For the next time that the log has `words`.
  [[nodiscard]] testing::AssertionResult hears(const std::string& words) {
    for (int turn = 0; turn < 12000; ++turn, std::this_thread::sleep_for(std::chrono::milliseconds(5))) {
      const std::size_t found = text("log").find(words, seen_);
      if (found == std::string::npos) continue;
      seen_ = found + words.size();
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << "no \"" << words << "\" at the end of:\n" << text("log");
  }

  Level level = Level::rooms(6);
  const std::string on_any_backend = "bake input.gltf -o out --texels-per-meter 6 --volume-cell 1 ";
  const std::string bake = on_any_backend + "--backend cpu ";

 private:
  pid_t process_ = 0;
  std::size_t seen_ = 0;
};

TEST_F(Updating, TheSummarySaysWhatChangedAndWhatWasTraced) {
  ASSERT_EQ(run(bake + "--samples 16 --update"), 0);
  EXPECT_THAT(text("stderr"), HasSubstr("baking afresh, since the folder has no bake"));
  level.things["crate1"].at.x += 1;
  level.save(folder.path());
  ASSERT_EQ(run(bake + "--samples 16 --update"), 0);
  EXPECT_THAT(text("stdout"),
              AllOf(HasSubstr("Updated out"), HasSubstr("moved: \"crate1\""),
                    testing::ContainsRegex("traced +[0-9.]+ % of the texels and [0-9.]+ % of the probes")));
  level.lamps["lamp0"].candela = 1;
  level.save(folder.path());
  ASSERT_EQ(run(bake + "--samples 16 --update --json"), 0);
  EXPECT_EQ(Json::parse(text("stdout"))["update"]["lights"], Json({"lamp0"}));

  for (const char* flags :
       {"--update --no-cache", "--update --shard 0/2", "--update --time-limit 5", "--watch --no-cache"}) {
    EXPECT_EQ(run(bake + flags), 2) << flags;
    EXPECT_THAT(text("stderr"), HasSubstr("leave out"));
  }
}

TEST_F(Updating, AKillAtAnyMomentLeavesAWholeBakeToGoOnFrom) {
  ASSERT_EQ(run(bake + "--samples 32"), 0);
  for (const char* sign :
       {".lightkiln-staging", ".lightkiln-staging/scene.glb", ".lightkiln-staging/volume_ambient.ktx2"}) {
    const auto earlier = contents();
    level.things["crate1"].at.x += 0.4F;
    level.save(folder.path());
    const Json before = manifest();
    start(bake + "--samples 32 --update");
    while (!exists(folder.path() / "out" / sign) && text("log").find("Updated") == std::string::npos)
      std::this_thread::yield();
    stop(SIGKILL);
    // It may have got as far as moving its files in, which the next one then finishes.
    if (!exists(folder.path() / "out/.lightkiln-ready") && manifest() == before) {
      EXPECT_EQ(contents(), earlier);
    }
    ASSERT_EQ(run(bake + "--samples 32 --update"), 0);
    EXPECT_EQ(manifest()["update"]["afresh"], "");
    EXPECT_EQ(manifest()["update"]["moved"], Json({"crate1"}));
    EXPECT_EQ(StoredBake(folder.path() / "out").first_altered(), std::nullopt);
  }
}

TEST_F(Updating, AWatchFollowsTheSceneItsFilesAndTheConfigAndOutlivesBrokenOnes) {
  folder.write("bake.json", R"({"samples": 16})");
  start(bake + "--config bake.json --watch");
  ASSERT_TRUE(hears("rough light"));
  ASSERT_TRUE(hears("waiting for a save"));

  level.things["crate1"].at.x += 1;
  level.save(folder.path());
  ASSERT_TRUE(hears("rough light"));
  ASSERT_TRUE(hears("moved: \"crate1\""));
  ASSERT_TRUE(hears("waiting for a save"));

  for (const char* file : {"input.gltf", "input.bin", "bake.json"}) {
    const std::string whole = text(file);
    const std::string good = text("out/manifest.json");
    folder.write(file, whole.substr(0, whole.size() / 2));
    ASSERT_TRUE(hears("error: ")) << file;
    ASSERT_TRUE(hears("until the next save"));
    EXPECT_EQ(text("out/manifest.json"), good);
    folder.write(file, whole);
    ASSERT_TRUE(hears("is up to date")) << file;
  }

  folder.write("bake.json", R"({"samples": 16, "lights": {"lamp3": {"intensity": 9}}})");
  ASSERT_TRUE(hears("lights: \"lamp3\""));
  ASSERT_TRUE(hears("waiting for a save"));
  EXPECT_EQ(stop(SIGINT), 0);
}

TEST_F(Updating, OnVulkanAWatchAndThenAnUpdateTraceOnlyAPart) {
  const std::string on_vulkan = on_any_backend + "--backend vulkan --samples 16 ";
  const auto move_crate = [&] {
    level.things["crate1"].at.x += 0.5F;
    level.save(folder.path());
  };
  const auto expect_a_part = [&] {
    const Json update = manifest()["update"];
    EXPECT_EQ(update.at("afresh"), "");
    EXPECT_EQ(update.at("moved"), Json({"crate1"}));
    EXPECT_THAT(update.at("texel_share").get<double>(), AllOf(testing::Gt(0), testing::Lt(0.5)));
  };
  start(on_vulkan + "--watch");
  ASSERT_TRUE(hears("waiting for a save"));
  move_crate();
  ASSERT_TRUE(hears("rough light"));
  ASSERT_TRUE(hears("waiting for a save"));
  ASSERT_EQ(stop(SIGINT), 0);
  expect_a_part();

  const Json watched = manifest();
  move_crate();
  ASSERT_EQ(run(on_vulkan + "--update"), 0);
  EXPECT_NE(manifest(), watched);
  expect_a_part();
}

TEST_F(Updating, AWatchWaitsForAFileThatIsNotYetThere) {
  std::filesystem::rename(folder.path() / "input.bin", folder.path() / "later.bin");
  start(bake + "--samples 8 --watch");
  ASSERT_TRUE(hears("input.bin"));
  std::filesystem::rename(folder.path() / "later.bin", folder.path() / "input.bin");
  EXPECT_TRUE(hears("Baked"));
  stop(SIGINT);

  // One that the scene can do without.
  folder.write("floor.obj", "mtllib floor.mtl\nusemtl red\nv 0 0 0\nv 0 0 1\nv 1 0 0\nf 1 2 3\n");
  start("bake floor.obj -o floor --backend cpu --samples 8 --texels-per-meter 4 --no-volume --watch");
  ASSERT_TRUE(hears("waiting for a save"));
  folder.write("floor.mtl", "newmtl red\nKd 1 0 0\n");
  EXPECT_TRUE(hears("restyled"));
}

TEST_F(Updating, ASaveInTheMiddleStartsOverAndRoughLightIsNeverTakenForFinished) {
  folder.write("bake.json", R"({"samples": 16})");
  ASSERT_EQ(run(bake + "--config bake.json"), 0);
  const std::string endless = R"({"samples": 1000000})";
  folder.write("bake.json", endless);
  start(bake + "--config bake.json --watch");
  ASSERT_TRUE(hears("rough light"));
  EXPECT_EQ(manifest()["rough"], true);
  EXPECT_EQ(run("info out"), 0);
  EXPECT_THAT(manifest()["warnings"].dump(), HasSubstr("rough"));

  level.things["crate1"].at.x += 1;
  level.save(folder.path());
  ASSERT_TRUE(hears("starts over"));
  ASSERT_TRUE(hears("rough light"));
  EXPECT_EQ(stop(SIGINT), 0);
  EXPECT_TRUE(hears("still rough"));

  folder.write("bake.json", R"({"samples": 16})");
  ASSERT_EQ(run(bake + "--config bake.json --update"), 0);
  EXPECT_FALSE(manifest().contains("rough"));
  EXPECT_EQ(manifest()["update"]["moved"], Json({"crate1"}));
  EXPECT_LT(manifest()["update"]["texel_share"], 0.5);
}

}  // namespace
}  // namespace lightkiln::test
