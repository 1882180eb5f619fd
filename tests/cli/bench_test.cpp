#include "cli/command_line.hpp"

namespace lightkiln::test {
namespace {

TEST_F(CommandLine, BenchChecksEachDeviceAgainstTheCpuAndAccountsForItsTime) {
  ASSERT_EQ(run("bench --seconds 0 --json"), 0) << text("stderr");
  const Json entries = Json::parse(text("stdout"));
  ASSERT_GE(entries.size(), 2);
  EXPECT_EQ(entries.back()["tracer"], "embree");
  EXPECT_EQ(entries.back()["difference"]["lightmap"], 0);
  for (const Json& entry : entries) {
    EXPECT_TRUE(entry["passed"]);
    // Each sample takes a ray or more.
    const double seconds = entry["seconds"];
    EXPECT_GT(entry["rays_per_second"].get<double>() * seconds,
              entry["texels"].get<double>() * entry["samples"].get<double>());
    double in_passes = 0;
    for (const Json& pass : entry["pass_seconds"]) in_passes += pass.get<double>();
    EXPECT_GT(entry["pass_seconds"]["trace_closest"], 0);
    EXPECT_LE(in_passes, entry["busy_share"].get<double>() * seconds);
  }
}

TEST_F(CommandLine, BenchTakesOneDeviceAndRefusesOneThatIsNotThere) {
  const std::string no_vulkan = "VK_ICD_FILENAMES=/nonexistent.json";
  ASSERT_EQ(run("bench --seconds 0 --device 0", no_vulkan), 0);
  EXPECT_THAT(text("stdout"), AllOf(HasSubstr("million a second"), HasSubstr("busy"), HasSubstr("trace_shadow")));
  EXPECT_EQ(run("bench --device 1", no_vulkan), 4);
  EXPECT_THAT(text("stderr"), HasSubstr("lightkiln devices"));
  EXPECT_EQ(run("bench --seconds soon"), 2);
}

}  // namespace
}  // namespace lightkiln::test
