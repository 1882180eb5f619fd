#include "cli/command_line.hpp"

#include "output/write_formats.hpp"

namespace lightkiln::test {
namespace {

namespace fs = std::filesystem;

class Pipeline : public CommandLine {
 protected:
  Pipeline() {
    for (const char* name : {"gallery.glb", "gallery.json", "downlight.ies", "leaves.png", "dusk.hdr"})
      fs::copy(fs::path(LIGHTKILN_SOURCE_DIR) / "scenes" / name, folder.path());
  }

  [[nodiscard]] bool ran(const char* stage) const { return manifest()["seconds"].contains(stage); }

  /// With groups, levels of detail, a shadowmask, directions, occlusion and a volume.
  const std::string gallery =
      "bake gallery.glb --config gallery.json --backend cpu --texels-per-meter 5 --samples 8 --volume-cell 1 ";
  /// Some seconds of work, in a dozen tiles.
  const std::string slow =
      "bake input.gltf --backend cpu --sky 1,1,1 --no-volume --bounces 0 --texels-per-meter 110 --samples 512 ";
};

TEST_F(Pipeline, EachChangeRepeatsOnlyWhatItMustAndGivesTheBytesOfAColdBake) {
  Json config = Json::parse(text("gallery.json"));
  for (const char* light : {"bulb", "downlight 1", "porthole", "projector", "soft box", "sun"})
    config["lights"][light]["group"] = std::string(light, 3);
  folder.write("gallery.json", config.dump());
  ASSERT_EQ(run(gallery + "-o out"), 0);
  const double all_rays = manifest()["counts"]["rays"];
  const auto written = fs::last_write_time(folder.path() / "out" / "manifest.json");
  ASSERT_EQ(run(gallery + "-o out --threads 1 --json --depfile 'a b.d'"), 0);
  EXPECT_EQ(Json::parse(text("stdout"))["unchanged"], true);
  EXPECT_EQ(fs::last_write_time(folder.path() / "out" / "manifest.json"), written);
  EXPECT_THAT(text("a b.d"), AllOf(testing::StartsWith("out/manifest.json: "), HasSubstr("/downlight.ies"),
                                   HasSubstr("/dusk.hdr"), HasSubstr("/gallery.json")));

  ASSERT_EQ(run(gallery + "-o out --format bc6h"), 0);
  EXPECT_EQ(manifest()["counts"]["rays"], 0);

  ASSERT_EQ(run(gallery + "-o out --format bc6h --sky-intensity 3"), 0);
  EXPECT_FALSE(ran("unwrap"));
  const auto after_the_sky = contents();
  const double sky_rays = manifest()["counts"]["rays"];
  ASSERT_EQ(run(gallery + "-o cold --format bc6h --sky-intensity 3"), 0);
  EXPECT_EQ(after_the_sky, contents("cold"));
  // Nine groups in three bundles, and the survey that they share.
  EXPECT_LT(sky_rays, 0.6 * all_rays);
}

TEST_F(Pipeline, ADamagedFileOrCacheEntryIsMadeAgain) {
  ASSERT_EQ(run(gallery + "-o out"), 0);
  const auto whole = contents();
  folder.write("out/lightmap_0.exr", "rubbish");
  for (const auto& entry : fs::directory_iterator(folder.path() / "out" / ".lightkiln-cache"))
    fs::resize_file(entry.path(), entry.file_size() - 1);
  folder.write("out/.lightkiln-cache/notes.txt", "mine");
  EXPECT_EQ(run("info out"), 3);
  ASSERT_EQ(run(gallery + "-o out --seed 0"), 0);
  EXPECT_EQ(contents(), whole);
  EXPECT_EQ(text("out/.lightkiln-cache/notes.txt"), "mine");
}

TEST_F(Pipeline, AnInterruptedBakeLeavesTheEarlierOneAndGoesOnToTheSameBytes) {
  ASSERT_EQ(run(slow + "-o whole"), 0);
  for (const std::string signal : {"INT", "KILL"}) {
    fs::remove_all(folder.path() / "out");
    ASSERT_EQ(run("bake input.gltf -o out --texels-per-meter 2"), 0);
    const auto earlier = contents();
    // A shell starts background jobs deaf to Ctrl-C, but the handler is set all the same.
    folder.write("stop",
                 "\"$@\" & until [ $(ls out/.lightkiln-cache | grep -c '^tile-[0-9a-f]*$') -ge 2 ]; do sleep 0.01; "
                 "done; kill -" +
                     signal + " $!; wait $!");
    EXPECT_EQ(run(slow + "-o out", "sh stop"), signal == "INT" ? 130 : 137);
    EXPECT_EQ(contents(), earlier);
    ASSERT_EQ(run(slow + "-o out"), 0);
    EXPECT_EQ(contents(), contents("whole"));
    EXPECT_LT(manifest()["counts"]["rays"], 0.9 * manifest("whole")["counts"]["rays"].get<double>());
  }
}

TEST_F(Pipeline, AFullDiskLeavesTheEarlierBakeWhole) {
  ASSERT_EQ(run("bake input.gltf -o out --texels-per-meter 2"), 0);
  const auto earlier = contents();
  for (const char* cache : {"--cache", "--no-cache"}) {
    EXPECT_EQ(run(gallery + "-o out " + cache, "ulimit -f 40;"), 5);
    EXPECT_THAT(text("stderr"), HasSubstr("free space"));
    EXPECT_EQ(contents(), earlier);
    EXPECT_EQ(run("info out"), 0);
  }
}

TEST_F(Pipeline, ATimeLimitFinishesWithFewerSamplesAndTheRightLight) {
  ASSERT_EQ(run("bake input.gltf -o out --sky 2,2,2 --texels-per-meter 50 --samples 1000000 --time-limit 1"), 0);
  EXPECT_THAT(text("stderr"), HasSubstr("of the 1000000 samples"));
  EXPECT_LT(manifest()["settings"]["samples"], 1000000);
  const StoredBake bake(folder.path() / "out");
  EXPECT_NEAR(read_page(bake, bake.manifest["lightmaps"][0], "exr").at(99, 99).x, 2, 1e-3);
}

TEST_F(Pipeline, ShardsUnderMpirunMergeToTheBytesOfOneBakeWithoutItsInputs) {
  const std::string job = gallery + "--units 1.1 --format rgb9e5 --volume-chunk 4 ";
  ASSERT_EQ(run(job + "-o whole"), 0);
  ASSERT_EQ(run(job + "-o parts --shard auto",
                "mpirun --allow-run-as-root --oversubscribe --bind-to none --mca plm_rsh_agent false -n 3"),
            0)
      << text("stderr");
  ASSERT_EQ(run(job + "-o other --shard auto --seed 1",
                "SLURM_ARRAY_TASK_ID=8 SLURM_ARRAY_TASK_MIN=6 SLURM_ARRAY_TASK_COUNT=3"),
            0);
  for (const char* name : {"gallery.glb", "downlight.ies", "leaves.png", "dusk.hdr"}) fs::remove(folder.path() / name);
  ASSERT_EQ(run("merge parts/part-2 parts/part-0 parts/part-1 -o out"), 0) << text("stderr");
  EXPECT_EQ(contents(), contents("whole"));
  EXPECT_EQ(run("render out -o picture.png --width 16 --height 16"), 0);

  const auto expect_refusal = [&](const std::string& parts, const char* message) {
    EXPECT_EQ(run("merge -o none parts/part-0 parts/part-1 " + parts), 3);
    EXPECT_THAT(text("stderr"), HasSubstr(message));
  };
  expect_refusal("", "shard 2 of its 3 is missing");
  expect_refusal("parts/part-1 parts/part-2", "shard 1 is repeated");
  expect_refusal("other/part-2", "not of the same bake");
  expect_refusal("whole", "no shard");
  folder.write("parts/part-0/input.glb", "x");
  expect_refusal("parts/part-2", "missing or damaged");
}

TEST_F(Pipeline, TexelsThatFollowTheLightGiveTheSameBytesFromShardsTheCacheAndOneThread) {
  const std::string job =
      "bake gallery.glb --backend cpu --atlas-size 128 --lightmap-pages 2 --samples 4 --sun 1,-2,1,3 --format bc6h ";
  ASSERT_EQ(run(job + "-o whole --threads 1"), 0) << text("stderr");
  for (const char* shard : {"-o a --shard 0/2", "-o b --shard 1/2"}) ASSERT_EQ(run(job + shard), 0);
  ASSERT_EQ(run("merge a b -o out"), 0) << text("stderr");
  EXPECT_EQ(contents(), contents("whole"));
  EXPECT_TRUE(manifest().contains("density_range"));
  EXPECT_FALSE(ran("scout"));

  ASSERT_EQ(run(job + "-o out --seed 1"), 0);
  ASSERT_EQ(run(job + "-o out"), 0);
  EXPECT_FALSE(ran("scout"));
  EXPECT_EQ(contents(), contents("whole"));
}

class JobArray : public CommandLine {
 protected:
  /// Runs one task of `sbatch --array=TASKS`, with the variables that Slurm gives it.
  int run_task(int task, const std::vector<int>& tasks, int step = 1, const std::string& options = "") {
    return run(job + "-o parts --shard auto " + options,
               fmt::format("SLURM_ARRAY_TASK_ID={} SLURM_ARRAY_TASK_MIN={} SLURM_ARRAY_TASK_MAX={} "
                           "SLURM_ARRAY_TASK_STEP={} SLURM_ARRAY_TASK_COUNT={}",
                           task, tasks.front(), tasks.back(), step, tasks.size()));
  }
  void submit(const std::vector<int>& tasks, int step = 1, const std::string& options = "") {
    for (const int task : tasks) ASSERT_EQ(run_task(task, tasks, step, options), 0) << text("stderr");
  }
  void expect_one_bake(const std::string& parts = "parts/*", const std::string& options = "") {
    ASSERT_EQ(run(job + "-o whole " + options), 0);
    ASSERT_EQ(run("merge -o out " + parts), 0) << text("stderr");
    EXPECT_EQ(contents(), contents("whole"));
  }

  const std::string job = "bake input.gltf --backend cpu --texels-per-meter 4 --samples 4 --volume-cell 2 ";
};

TEST_F(JobArray, ResubmittedTasksKeepTheirShardsAndLeaveTheOthersAlone) {
  for (const auto& [first, step] : {std::pair{0, 1}, {1, 1}, {10, 5}}) {
    SCOPED_TRACE(first);
    fs::remove_all(folder.path() / "parts");
    std::vector<int> tasks;
    for (int i = 0; i < 6; ++i) tasks.push_back(first + i * step);
    ASSERT_EQ(run_task(tasks[0], tasks, step), 0);
    const std::string finished = text("parts/part-0/manifest.json");
    submit({tasks[2]});
    EXPECT_THAT(text("stderr"), HasSubstr("is shard 2/6"));
    submit({tasks[1], tasks[2], tasks[5]});
    submit({tasks[3], tasks[4]}, step);
    submit({tasks[0]});
    EXPECT_EQ(text("parts/part-0/manifest.json"), finished);
    expect_one_bake();
  }
}

TEST_F(JobArray, ATaskResubmittedWithOtherOptionsReplacesOnlyItsOwnPart) {
  submit({0, 1, 2});
  submit({2}, 1, "--seed 1");
  EXPECT_EQ(run("merge -o out parts/*"), 3);
  EXPECT_THAT(text("stderr"), AllOf(HasSubstr("part-2"), HasSubstr("not of the same bake")));
  submit({2});
  expect_one_bake();
}

TEST_F(JobArray, ALongerArrayOrAShorterOneOfAnotherBakeStartsAnew) {
  submit({0, 1});
  ASSERT_EQ(run_task(0, {0, 1, 2}), 0);
  EXPECT_THAT(text("stderr"), HasSubstr("holds finished shard 0/2, which 0/3 will replace"));
  submit({1, 2});
  expect_one_bake();

  submit({0, 1}, 1, "--seed 1");
  expect_one_bake("parts/part-0 parts/part-1", "--seed 1");
  EXPECT_EQ(run("merge -o out parts/*"), 3);
  EXPECT_THAT(text("stderr"), AllOf(HasSubstr("part-2: it is one of 3 shards"), HasSubstr("delete the parts")));
}

TEST_F(JobArray, TasksThatCannotBePlacedAreRefusedWithTheRemedy) {
  EXPECT_EQ(run_task(1, {1, 2, 7}), 2);
  EXPECT_THAT(text("stderr"), AllOf(HasSubstr("is a list"), HasSubstr("--array=0-2")));
  EXPECT_FALSE(fs::exists(folder.path() / "parts"));

  ASSERT_EQ(run(job + "-o parts --shard auto", "SLURM_PROCID=0 SLURM_NTASKS=2"), 0);
  EXPECT_EQ(run_task(1, {1}), 5);
  EXPECT_THAT(text("stderr"), AllOf(HasSubstr("finished shard 0/2"), HasSubstr("--shard I/2 -o parts/part-I")));
  fs::create_directory(folder.path() / "parts" / "part-1");
  EXPECT_EQ(run("merge -o out parts/*"), 3);
  EXPECT_THAT(text("stderr"), AllOf(HasSubstr("part-1"), HasSubstr("run its task again")));
  ASSERT_EQ(run(job + "--shard 1/2 -o parts/part-1"), 0);
  expect_one_bake();
}

TEST_F(JobArray, MergeNotesPartsFromAnotherKindOfProcessor) {
  submit({0, 1}, 1, "--strict --sky 1,1,1");
  ASSERT_EQ(run("merge -o out parts/*"), 0);
  EXPECT_THAT(text("stderr"), Not(HasSubstr("processor")));
  auto part = OrderedJson::parse(text("parts/part-1/manifest.json"));
  part["part"]["processor"] = "VIA with SSE4.2";
  folder.write("parts/part-1/manifest.json", part.dump());
  ASSERT_EQ(run("merge -o mixed parts/*"), 0);
  EXPECT_THAT(text("stderr"), AllOf(HasSubstr("parts/part-1 on VIA with SSE4.2"), HasSubstr("bytes can differ")));
}

TEST_F(Pipeline, EncodeAddsFormatsAndChangesNothingElse) {
  ASSERT_EQ(run(gallery + "-o direct --format bc6h,rgbm --mips"), 0);
  ASSERT_EQ(run(gallery + "-o out --block-align 4"), 0);
  const auto before = contents();
  ASSERT_EQ(run("encode out --format bc6h --container dds"), 0);
  EXPECT_EQ(text("stderr"), "");
  ASSERT_EQ(run("encode out --format bc6h --format rgbm --mips"), 0);
  EXPECT_THAT(contents(), testing::IsSupersetOf(before));
  EXPECT_EQ(contents(), contents("direct"));
  EXPECT_EQ(run("encode out --format dldr-pvrtc"), 2);
}

TEST_F(Pipeline, ResultsDoNotDependOnTheLocale) {
  ASSERT_EQ(std::system(("localedef -i de_DE -f UTF-8 " + (folder.path() / "de_DE.UTF-8").string()).c_str()), 0);
  ASSERT_EQ(run(gallery + "-o plain --volume-export samples"), 0);
  ASSERT_EQ(run(gallery + "-o out --volume-export samples", "LOCPATH=. LC_ALL=de_DE.UTF-8"), 0);
  EXPECT_EQ(contents(), contents("plain"));
}

}  // namespace
}  // namespace lightkiln::test
