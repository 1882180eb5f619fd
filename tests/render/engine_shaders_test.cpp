// The shaders that users copy, against closed forms.
#include "support/lit_view.hpp"
#include "support/shader_runner.hpp"

namespace lightkiln::test {
namespace {

std::vector<vec4> run(const std::string& source, const std::vector<vec4>& inputs,
                      const std::vector<Sampled>& textures = {}) {
  return run_shader(source, textures, inputs).value_or(std::vector<vec4>(inputs.size(), vec4(-1)));
}

TEST(EngineShaders, AProxyVolumeIsLinearBetweenItsProbesAndEndsAtThem) {
  // Two probes along X. Each quarter holds its number, plus 10 at the second probe; half of it is for the normal +Y.
  std::vector<vec4> texels;
  for (int i = 0; i < 8; ++i) texels.push_back(vec4(0, 0.5F, 0, 0.5F) * static_cast<float>((i >> 1) + 10 * (i % 2)));
  const GpuTexture texture = texture_from(Storage::rgba32f, {8, 1, 1}, texels);
  const std::vector<vec4> got = run(R"(
    layout(binding = 1) uniform sampler3D proxy;
    #include "lightkiln_proxy.glsl"
    vec4 run(vec4 p) {
      vec3 place = lk_proxy_place(mat4(2.0), vec3(2.0), vec3(10.0), p.xyz);
      return vec4(lk_proxy_diffuse(proxy, p.w > 0.0, 3.0, place, vec3(0, 1, 0)), lk_proxy_shadowmask(proxy, p.w > 0.0, place).w);
    })",
                                    {{2, 0, 0, 1}, {2, 0, 0, 0}, {3, 0, 0, 0}, {9, 0, 0, 1}},
                                    {{traits_of(texture.storage).vulkan[0], texture.size, texture.levels[0]}});
  for (std::size_t i = 0; const float second : {2.5F, 0.F, 5.F, 10.F}) {
    EXPECT_TRUE(near(got[i], 3.F * (vec3(0, 1, 2) + second), 0.01F));
    EXPECT_NEAR(got[i++].w, (3 + second) / 2, 0.03);
  }
}

constexpr const char* shafts = R"(
  #include "lightkiln_shafts.glsl"
  // A beam from x = 2 to 3, and a glow in the left quarter of the picture.
  vec3 lk_fog_light(vec3 position, vec3 view) { return vec3(position.x > 2.0 && position.x < 3.0 ? 10.0 * lk_phase(view.x, 0.5) : 0.0); }
  vec3 lk_bright_pass(vec2 uv) { return lk_bright(vec3(uv.x < 0.25 ? 5.0 : 0.5), 1.0, false, vec3(1), 1.0); }
)";

TEST(EngineShaders, MarchingThroughABeamFollowsBeerAndLambert) {
  std::vector<vec4> pixels;
  for (int i = 0; i < 16; ++i) pixels.emplace_back(i % 4, i / 4, 0, 0);
  vec4 mean(0);
  for (const vec4& fog :
       run(std::string(shafts) +
               "vec4 run(vec4 p) { return lk_march(vec3(0), vec3(1, 0, 0), 0.5, 7.0, 0.2, 12, lk_dither(ivec2(p))); }",
           pixels))
    mean += fog / 16.F;
  const float forward_phase = 0.75F / (4 * pi * 0.125F);
  EXPECT_TRUE(near(mean, 10 * forward_phase * (std::exp(-0.2F * 1.5F) - std::exp(-0.2F * 2.5F))));
  EXPECT_NEAR(mean.w, std::exp(-0.2F * 6.5F), 1e-3);
}

TEST(EngineShaders, RadialShaftsWeighTheWayToTheLightAndFadeAsItLeaves) {
  const std::vector<vec4> got = run(
      std::string(shafts) + "vec4 run(vec4 p) { return vec4(lk_radial_shafts(p.xy, p.zw, 2.0, 0.4, 400, 0.5), 0); }",
      {{0.5F, 0.5F, 0, 0.5F}, {0.5F, 0.5F, 1, 0.5F}, {0.1F, 0.5F, -0.25F, 0.5F}});
  // The far half of the way has a quarter of the weight.
  EXPECT_TRUE(near(got[0], 4 * 0.25F * (1 - std::exp(-1.F)), 0.01F));
  EXPECT_TRUE(near(got[1], 0));
  EXPECT_TRUE(near(got[2], 0));
}

TEST(EngineShaders, ParallaxFindsTheWallOfATurnedRoomAndItsWeightEndsThere) {
  const vec3 along(std::cos(pi / 6), 0, -std::sin(pi / 6));
  const std::vector<vec4> got = run(R"(
    #include "lightkiln_reflection.glsl"
    const LkRoom room = LkRoom(vec3(10, 2, 0), vec3(10, 1, 0), vec3(3, 1.2, 2), vec2(sqrt(0.75), 0.5));
    const vec3 along = vec3(sqrt(0.75), 0, -0.5);
    vec4 run(vec4 p) {
      vec3 position = room.middle + along * p.x;
      return vec4(lk_parallax(room, position, normalize(along + vec3(0, p.y, 0))), lk_room_weight(room, position, along * p.z));
    })",
                                    {{1, 0.25F, 1, 0}, {1, -1, 1, 0}, {3, 0, -1, 0}, {3.01F, 0, 1, 0}});
  EXPECT_TRUE(near(got[0], along * 3.F + vec3(0, -0.5F, 0), 0));
  EXPECT_TRUE(near(got[1], along * 2.2F + vec3(0, -2.2F, 0), 0));
  EXPECT_EQ(vec3(got[0].w, got[2].w, got[3].w), vec3(1, 1, 0));
}

}  // namespace
}  // namespace lightkiln::test
