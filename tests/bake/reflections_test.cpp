#include "encode/codecs.hpp"
#include "support/folder_bake.hpp"

namespace lightkiln::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pointwise;

class Reflections : public FolderBake {
 protected:
  Reflections() {
    settings.volume = false;
    settings.reflection_size = 32;
  }

  [[nodiscard]] OrderedJson probes() const { return StoredBake(out).manifest.at("reflection_probes"); }

  /// The faces of the first level, one below the other.
  [[nodiscard]] Image<vec4> faces(Storage storage) const {
    return StoredBake(out).read(
        probes()[0]["files"][storage == Storage::bc6h ? "bc6h" : "rgb9e5"], [&](const SharedBytes& file) {
          const auto level = load_unaligned<std::array<std::uint64_t, 2>>(&file.span()[80]);
          return decompress(storage, false, file.span().subspan(level[0], level[1]), {32, 6 * 32});
        });
  }
};

TEST_F(Reflections, AProbeSeesEachWallInItsFaceAndNothingThatMoves) {
  for (int face = 0; face < 6; ++face)
    gltf.add(faces_of(box(vec3(-2), vec3(2), true), {face}), gltf.material(vec3(0), static_cast<float>(face + 1)));
  // High on the wall at +Z, towards +X.
  gltf.add(quad({1, 1, 1.99F}, {0, 0.6F, 0}, {0.6F, 0, 0}), gltf.material(vec3(0), 20));
  extras(gltf.add(box({0.5F, -0.5F, -0.5F}, {1, 0.5F, 0.5F})))["mobility"] = "movable";
  settings.reflection_probes["middle"].position = {0, 0, 0};
  EXPECT_THAT(bake_folder().reflection_probes, ElementsAre("middle"));
  for (const Storage storage : {Storage::rgb9e5, Storage::bc6h}) {
    const Image<vec4> image = faces(storage);
    for (int face = 0; face < 6; ++face) EXPECT_TRUE(near(image.at(16, 32 * face + 16), face / 2 + face % 2 * 3 + 1));
    EXPECT_TRUE(near(image.at(24, 4 * 32 + 8), 20));
    EXPECT_TRUE(near(image.at(8, 4 * 32 + 8), 3));
  }
}

TEST_F(Reflections, AProbeHoldsTheFinishedLightAndTheSky) {
  gltf.add(ground(20), gltf.material({0.2F, 0.4F, 0.8F}));
  settings.texels_per_meter = 1;
  settings.sky = std::array{2e5F, 2e5F, 2e5F};
  settings.reflections = true;
  EXPECT_THAT(bake_folder().reflection_probes, ElementsAre("outdoors"));
  const float scale = probes()[0]["scale"];
  const Image<vec4> image = faces(Storage::rgb9e5);
  EXPECT_TRUE(near(image.at(16, 2 * 32 + 16) * scale, 2e5F));
  EXPECT_TRUE(near(image.at(16, 3 * 32 + 16) * scale, vec3(0.2F, 0.4F, 0.8F) * 2e5F));
}

TEST_F(Reflections, EachRoomOfATurnedAndFurnishedHouseGetsItsBox) {
  const int paint = gltf.material(vec3(0.5F), 1);
  gltf.add(box({-4, 0, -2}, {3, 2.5F, 2}, true), paint);
  // A wall with a door, and a cupboard.
  gltf.add(box({0, 0, -2}, {0.1F, 2.5F, 0}) + box({0, 0, 0.9F}, {0.1F, 2.5F, 2}) + box({0, 2, 0}, {0.1F, 2.5F, 0.9F}),
           paint);
  gltf.add(box({-3, 0, -2}, {-1.5F, 1.2F, -1.4F}), paint);
  gltf.wrap({{"rotation", {0, std::sin(pi / 12), 0, std::cos(pi / 12)}}});
  settings.samples = 1;
  settings.reflections = true;
  // The ends of the wall and the back of the cupboard face outdoors.
  ASSERT_THAT(bake_folder().reflection_probes, ElementsAre("room 2", "room 1", "outdoors"));
  for (const auto& [index, middle, half] : {std::tuple(0, 1.55, 1.45), std::tuple(1, -2.0, 2.0)}) {
    const dvec3 at(middle * std::cos(pi / 6), 1.25, -middle * std::sin(pi / 6));
    EXPECT_NEAR(probes()[index]["rotation"].get<double>(), 30, 0.1);
    EXPECT_THAT(probes()[index]["bounds"].get<Box>(),
                Pointwise(DoubleNear(0.02), to_box({at - dvec3(half, 1.25, 2), at + dvec3(half, 1.25, 2)})));
    EXPECT_LT(distance(to_vec3(probes()[index]["position"].get<std::array<double, 3>>()), at), 0.3);
  }

  settings.reflection_probes["mine"] = {.bounds = Box{-0.2, 0, -2.9, 2.9, 2.5, 1.3}, .rotation = 30};
  EXPECT_THAT(bake_folder().reflection_probes, ElementsAre("mine", "room 1", "outdoors"));
}

TEST_F(Reflections, AProbeWithoutAPlaceIsRefusedAndOneOutsideItsRoomIsNamed) {
  gltf.add(room(), gltf.material(vec3(0), 1));
  ReflectionProbe& probe = settings.reflection_probes["hall"];
  EXPECT_THAT([&] { bake_folder(); }, testing::ThrowsMessage<Error>(HasSubstr("\"hall\" has no place")));
  probe = {std::array{1.5, 1.0, 0.0}, Box{-1, 0, -1, 1, 2, 1}};
  EXPECT_THAT(bake_folder().warnings, ElementsAre(HasSubstr("\"hall\" lies outside its bounds")));
}

}  // namespace
}  // namespace lightkiln::test
