#pragma once

#include <gmock/gmock.h>

#include "lightkiln/bake.hpp"
#include "output/manifest.hpp"
#include "support/gltf_builder.hpp"
#include "support/lit_view.hpp"

namespace lightkiln::test {

/// A scene to build, and a folder to bake it into through the public API.
class FolderBake : public testing::Test {
 protected:
  Summary bake_folder() { return bake(gltf.save(temp.path()), out, settings, quiet); }
  Json& extras(int node) { return gltf.json["nodes"][node]["extras"]["lightkiln"]; }

  GltfBuilder gltf;
  TempFolder temp;
  std::filesystem::path out = temp.path() / "out";
  Settings settings{.backend = Backend::cpu,
                    .samples = 64,
                    .bounces = 0,
                    .texels_per_meter = 8,
                    .probes = {.cell = 0.5F, .samples = 768}};
  Observer quiet;
};

}  // namespace lightkiln::test
