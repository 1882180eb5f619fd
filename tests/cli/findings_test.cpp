#include "cli/command_line.hpp"

namespace lightkiln::test {
namespace {

class Guesses : public CommandLine {
 protected:
  Guesses() {
    const auto named = [&](const char* name, const Soup& soup, int material) {
      gltf.node({{"name", name}, {"mesh", gltf.mesh(soup, material)}});
    };
    named("Floor", ground(), -1);
    named("Leaf", ground(0.5F, up), gltf.material({}, 0, {{"doubleSided", true}}));
    named("Statue-colonly", box(vec3(-1), vec3(1)), -1);
    gltf.save(folder.path());
  }

  GltfBuilder gltf;
  const std::string bake = "bake input.gltf -o out --backend cpu --samples 4 --texels-per-meter 4 --no-volume ";
};

TEST_F(Guesses, AreNotesThatInfoTheBakeAndTheReportAllGive) {
  ASSERT_EQ(run("info input.gltf"), 0);
  const std::string info = text("stdout");
  ASSERT_EQ(run(bake + "--strict --report"), 0) << text("stderr");
  const Json findings = manifest()["findings"];
  ASSERT_EQ(findings.size(), 3);
  for (const std::string finding : findings) {
    EXPECT_THAT(info, HasSubstr(finding));
    EXPECT_THAT(text("stderr"), HasSubstr(finding));
  }
  EXPECT_THAT(text("out/report.html"), AllOf(HasSubstr("Statue-colonly"), HasSubstr("daylight"), HasSubstr("Leaf")));
  EXPECT_EQ(manifest()["surfaces"].size(), 3);
  EXPECT_THAT(text("out/scene.glb"), HasSubstr("Statue-colonly"));
}

TEST_F(Guesses, OfSidesCanBeSwitchedOffAndABakedSceneIsNotSplitAgain) {
  ASSERT_EQ(run(bake + "--sides front"), 0);
  EXPECT_EQ(manifest()["surfaces"].size(), 2);
  EXPECT_THAT(text("out/scene.glb"), HasSubstr("doubleSided"));
  ASSERT_EQ(run("info input.gltf --sides front"), 0);
  EXPECT_THAT(text("stdout"), testing::Not(HasSubstr("Leaf")));

  ASSERT_EQ(run(bake), 0);
  ASSERT_EQ(run("bake out/scene.glb -o again --backend cpu --samples 4 --texels-per-meter 4 --no-volume"), 0);
  EXPECT_EQ(manifest("again")["surfaces"].size(), 3);
}

TEST_F(Guesses, ThatStayWrongFailAStrictBake) {
  gltf.add(box({1, 1, 1}, {3, 3, 3}));
  gltf.light("point", 10, {2, 2, 2});
  gltf.save(folder.path());
  EXPECT_EQ(run(bake + "--strict"), 6);
  EXPECT_THAT(text("stderr"), HasSubstr("reaches nothing"));
}

TEST_F(Guesses, OfUnitsTakeThePlaceOfAdviceOnDensity) {
  gltf = {};
  gltf.add(room(1));
  gltf.wrap({{"scale", {2500, 2500, 2500}}});
  gltf.save(folder.path());
  ASSERT_EQ(run("bake input.gltf -o out --backend cpu --samples 1 --atlas-size 64 --no-volume"), 0);
  EXPECT_THAT(text("stderr"), AllOf(HasSubstr("--units 0.001"), testing::Not(HasSubstr("density_scale"))));
}

}  // namespace
}  // namespace lightkiln::test
