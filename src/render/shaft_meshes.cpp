#include "render/shaft_meshes.hpp"

#include <fmt/core.h>

#include "render/openings.hpp"

namespace lightkiln {
namespace {

constexpr int cards = 3;
constexpr int card_strips = 12;
constexpr int streaks_width = 256;
/// The share of its length along which a beam has each alpha.
constexpr std::array<vec2, 4> fading{{{0, 0}, {0.06F, 1}, {0.5F, 0.55F}, {1, 0}}};

/// A line along the light.
struct Strand {
  vec2 place{0};  ///< In cells.
  vec2 span{0};
  float u = 0;
  float alpha = 1;
};

void add_strip(const Opening& opening, const Strand& left, const Strand& right, Mesh& mesh) {
  for (const vec2& stop : fading) {
    const auto first = static_cast<std::uint32_t>(mesh.positions.size());
    for (const Strand& strand : {left, right}) {
      mesh.positions.emplace_back(opening.axes * dvec3(strand.place, glm::mix(strand.span.x, strand.span.y, stop.x)));
      mesh.colors.emplace_back(1, 1, 1, strand.alpha * stop.y);
      mesh.uv_sets[0].emplace_back(strand.u, stop.x);
    }
    if (stop.x > 0)
      mesh.triangles.insert(mesh.triangles.end(), {{first - 2, first - 1, first + 1}, {first - 2, first + 1, first}});
  }
}

/// Walls along the opening's outline, by marching squares.
void extrude(const Opening& opening, Mesh& mesh) {
  constexpr std::array<ivec2, 4> around{{{0, 0}, {1, 0}, {1, 1}, {0, 1}}};
  for (ivec2 square(-1); square.y < opening.spans.height; ++square.y) {
    for (square.x = -1; square.x < opening.spans.width; ++square.x) {
      std::vector<Strand> crossings;
      for (int k = 0; k < 4; ++k) {
        const ivec2 from = square + around[k];
        const ivec2 to = square + around[(k + 1) % 4];
        if (opening.holds(from) == opening.holds(to)) continue;
        const ivec2 inside = opening.holds(from) ? from : to;
        crossings.push_back({vec2(from + to) / 2.F + 0.5F, opening.spans.at(inside.x, inside.y)});
      }
      for (std::size_t i = 0; i < crossings.size(); i += 2) add_strip(opening, crossings[i], crossings[i + 1], mesh);
    }
  }
}

/// Cards that cross along the middle of the beam, and so show from any side without being turned.
void add_cards(const Opening& opening, const vec2& middle, Mesh& mesh) {
  for (int card = 0; card < cards; ++card) {
    const float angle = shader::pi * static_cast<float>(card) / cards;
    const vec2 across(std::cos(angle), std::sin(angle));
    std::vector<vec2> inside;
    for (int step = -opening.spans.width - opening.spans.height; step <= opening.spans.width + opening.spans.height;
         ++step) {
      const vec2 place = middle + across * static_cast<float>(step);
      if (opening.holds(floor(place))) inside.push_back(place);
    }
    std::vector<Strand> strands;
    for (int k = 0; k <= card_strips && inside.size() > 1; ++k) {
      const float share = static_cast<float>(k) / card_strips;
      const vec2 place = inside[std::lround(share * static_cast<float>(inside.size() - 1))];
      strands.push_back({place, opening.spans.at(static_cast<int>(place.x), static_cast<int>(place.y)),
                         share + 0.37F * static_cast<float>(card), shader::saturate(5 * std::min(share, 1 - share))});
      if (k > 0) add_strip(opening, strands[k - 1], strands[k], mesh);
    }
  }
}

/// White, with an alpha that tiles across and is the same all along the beam.
Image<glm::u8vec4> streaks() {
  Image<glm::u8vec4> image(streaks_width, 1);
  for (int x = 0; x < image.width; ++x) {
    float alpha = 0.55F;
    for (const int waves : {2, 3, 7, 11, 19})
      alpha += 0.3F / std::sqrt(static_cast<float>(waves)) *
               std::sin(2 * shader::pi *
                        (static_cast<float>(waves * x) / streaks_width + shader::to_unit(shader::hash(waves))));
    image.pixels[x] = {255, 255, 255, std::lround(shader::saturate(alpha) * 255)};
  }
  return image;
}

void add_shaft(const Opening& opening, const Light& sun, bool as_cards, float extinction, Scene& scene) {
  vec3 sum(0);
  for (std::size_t i = 0; i < opening.spans.pixels.size(); ++i) {
    const ivec2 cell(i % opening.spans.width, i / opening.spans.width);
    if (opening.holds(cell)) sum += vec3(vec2(cell) + 0.5F, 1);
  }
  if (sum.z == 0) return;
  Mesh mesh{.uv_sets = {{}}, .material = static_cast<std::uint32_t>(scene.materials.size())};
  as_cards ? add_cards(opening, vec2(sum) / sum.z, mesh) : extrude(opening, mesh);
  if (mesh.triangles.empty()) return;

  // A view across the beam meets about two faces at half alpha, and should gather what its width of fog scatters.
  const auto width = static_cast<float>(std::sqrt(sum.z) * length(opening.axes[0]));
  const std::string name = fmt::format("shaft {}", scene.instances.size());
  scene.materials.push_back({.name = name,
                             .base_color_texture = as_cards ? std::optional(Texture{}) : std::nullopt,
                             .emission = sun.intensity * (-std::expm1(-extinction * width) / (4 * shader::pi)),
                             .alpha_mode = AlphaMode::blend,
                             .double_sided = true});
  scene.instances.push_back({.name = name, .mesh = static_cast<std::uint32_t>(scene.meshes.size())});
  scene.instances.back().to_world[3] = {opening.corner, 1};
  scene.meshes.push_back(std::move(mesh));
}

}  // namespace

Shafts make_shafts(const DeviceScene& device_scene, ShaftMethod method, float extinction, Observer& observer) {
  const bool as_cards = method == ShaftMethod::billboards;
  Shafts shafts{.uv_scroll = {as_cards ? 0.02F : 0, 0}};
  if (as_cards) shafts.scene.images.push_back(streaks());
  const Light* sun = main_light(*device_scene.world().scene);
  if (sun == nullptr || sun->type != LightType::directional) {
    observer.warn("there is no directional light, so there are no shaft meshes; give --sun");
    return shafts;
  }
  for (const Opening& opening : find_openings(device_scene, *sun))
    add_shaft(opening, *sun, as_cards, extinction, shafts.scene);
  if (shafts.scene.instances.empty())
    observer.warn(
        R"(the sun shines through no opening, so there are no shaft meshes; turn it, or mark a mesh with "shaft": true)");
  return shafts;
}

}  // namespace lightkiln
