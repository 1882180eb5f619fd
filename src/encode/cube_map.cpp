#include "encode/cube_map.hpp"

#include <algorithm>
#include <numbers>

#include "core/parallel.hpp"
#include "encode/codecs.hpp"

namespace lightkiln {
namespace {

constexpr float pi = std::numbers::pi_v<float>;
constexpr int smallest_side = 4;
/// For the first blurred level. Each further one has a quarter of the texels, and can afford twice as many.
constexpr int first_lobe_samples = 256;

/// From -1 to 1 across a face.
vec2 place_of(const ivec2& texel, int side) { return (vec2(texel) + 0.5F) * (2.F / static_cast<float>(side)) - 1.F; }

template <class Value>
CubeMap make_cube(int side, const Value& value) {
  CubeMap cube;
  cube.fill(Image<vec3>(side, side));
  parallel_for(cube.size() * side, 1, [&](std::size_t row) {
    for (ivec2 texel(0, row % side); texel.x < side; ++texel.x)
      cube[row / side].at(texel.x, texel.y) = value(row / side, texel);
  });
  return cube;
}

/// By solid angle, which is less towards a face's corners.
CubeMap halved(const CubeMap& cube) {
  return make_cube(cube[0].width / 2, [&](std::size_t face, const ivec2& texel) {
    vec4 sum(0);
    for (int k = 0; k < 4; ++k) {
      const ivec2 from = 2 * texel + ivec2(k % 2, k / 2);
      sum += vec4(cube[face].at(from.x, from.y), 1) * std::pow(length(vec3(place_of(from, cube[0].width), 1)), -3.F);
    }
    return vec3(sum) / sum.w;
  });
}

struct Tap {
  vec3 direction{0};  ///< About the normal +Z, which is its weight too.
  float level = 0;
};

/// Each reads the level whose texels are as large as its share of the lobe (Krivanek and Colbert 2008), so that a
/// small, bright lamp leaves no speckles.
std::vector<Tap> lobe_taps(float roughness, int lobe_samples, int source_side) {
  const float alpha2 = std::pow(roughness, 4.F);
  const float texel_angle = 4 * pi / static_cast<float>(6 * source_side * source_side);
  std::vector<Tap> taps;
  for (int i = 0; i < lobe_samples; ++i) {
    const float u = (static_cast<float>(i) + 0.5F) / static_cast<float>(lobe_samples);
    const float half_cosine2 = (1 - u) / (1 + (alpha2 - 1) * u);
    const float z = 2 * half_cosine2 - 1;
    if (z <= 0) break;
    const float turn = 2 * pi * static_cast<float>(i) / std::numbers::phi_v<float>;
    // With the eye on the normal, the pdf of the reflected direction is D / 4.
    const float pdf = alpha2 / (4 * pi * std::pow(half_cosine2 * (alpha2 - 1) + 1, 2.F));
    taps.push_back(
        {vec3(vec2(std::cos(turn), std::sin(turn)) * std::sqrt(1 - z * z), z),
         std::max(0.5F * std::log2(1 / (static_cast<float>(lobe_samples) * pdf * texel_angle)) + 0.5F, 0.F)});
  }
  return taps;
}

vec3 look_up(std::span<const CubeMap> mips, const vec3& direction, float level) {
  const int axis = longest_axis(abs(direction));
  const std::size_t face = 2 * axis + (direction[axis] < 0 ? 1 : 0);
  const vec3 local = direction * cube_face_axes(face);
  const auto at = [&](float own) {
    return bilinear(mips[std::min(static_cast<std::size_t>(own), mips.size() - 1)][face],
                    vec2(local) / local.z * 0.5F + 0.5F);
  };
  return mix(at(level), at(level + 1), glm::fract(level));
}

}  // namespace

glm::mat3 cube_face_axes(std::size_t face) {
  const vec3 middle = glm::mat3(face % 2 == 0 ? 1 : -1)[static_cast<int>(face / 2)];
  const vec3 down = middle.y == 0 ? vec3(0, -1, 0) : vec3(0, 0, middle.y);
  return {cross(middle, down), down, middle};
}

std::vector<CubeMap> prefilter(CubeMap sharp) {
  std::vector<CubeMap> mips{std::move(sharp)};
  while (mips.back()[0].width > smallest_side) mips.push_back(halved(mips.back()));
  std::vector<CubeMap> levels{mips[0]};
  for (std::size_t level = 1; level < mips.size(); ++level) {
    const int side = mips[level][0].width;
    const std::vector<Tap> taps = lobe_taps(static_cast<float>(level) / static_cast<float>(mips.size() - 1),
                                            first_lobe_samples << (level - 1), mips[0][0].width);
    levels.push_back(make_cube(side, [&](std::size_t face, const ivec2& texel) {
      const glm::mat3 axes = cube_face_axes(face);
      const vec3 normal = normalize(axes * vec3(place_of(texel, side), 1));
      const vec3 tangent = normalize(cross(axes[1], normal));
      const glm::mat3 frame(tangent, cross(normal, tangent), normal);
      vec4 sum(0);
      for (const Tap& tap : taps) sum += vec4(look_up(mips, frame * tap.direction, tap.level), 1) * tap.direction.z;
      return vec3(sum) / sum.w;
    }));
  }
  return levels;
}

GpuTexture encode_cube_map(std::span<const CubeMap> levels, Storage storage, float scale, Effort effort) {
  GpuTexture texture{.storage = storage, .size = {levels[0][0].width, levels[0][0].width, 0}, .faces = 6};
  for (const CubeMap& level : levels) {
    // Sides are whole blocks, so the faces can go through the encoder one below the other.
    const int side = level[0].width;
    CodecInput input{{side, texture.faces * side}, {side, texture.faces * side, 1}, effort};
    auto out = input.values.pixels.begin();
    for (const Image<vec3>& face : level)
      out = std::ranges::transform(face.pixels, out, [&](const vec3& light) { return vec4(light / scale, 1); }).out;
    texture.levels.push_back(compress(storage, input));
  }
  return texture;
}

}  // namespace lightkiln
