// What a bake folder holds for the engines that load it.
#include "output/image_files.hpp"
#include "output/write_file.hpp"
#include "scene/images/hdr_file.hpp"
#include "support/folder_bake.hpp"

namespace lightkiln::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

class ForEngines : public FolderBake {
 protected:
  ForEngines() {
    gltf.add(ground());
    settings.volume = false;
    settings.samples = 4;
    settings.sky = std::array{1.F, 1.F, 1.F};
  }

  OrderedJson baked_manifest() {
    bake_folder();
    return StoredBake(out).manifest;
  }
};

TEST_F(ForEngines, TheRadianceImageCanBeLeftOutOfTheScene) {
  bake_folder();
  EXPECT_THAT(file_text(out / "scene.glb"), HasSubstr("image/vnd.radiance"));
  settings.embed_hdr = false;
  bake_folder();
  const std::string glb = file_text(out / "scene.glb");
  EXPECT_THAT(glb, HasSubstr("MOZ_lightmap"));
  for (const char* word : {"image/vnd.radiance", "MOZ_texture_rgbe", "#?RADIANCE"})
    EXPECT_THAT(glb, Not(HasSubstr(word)));
}

}  // namespace
}  // namespace lightkiln::test
