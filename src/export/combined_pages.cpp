#include "export/combined_pages.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "core/srgb.hpp"
#include "core/tone.hpp"
#include "scene/surface.hpp"

namespace lightkiln {
namespace {

/// Clear glass keeps this much of its alpha, so that it still shows.
constexpr float glass_alpha = 0.15F;

/// Radiance with alpha, summed over the samples of each pixel.
class Canvas {
 public:
  Canvas(const Scene& scene, const Atlas& atlas, std::uint32_t page, const Image<vec3>& light, int scale,
         int samples_across)
      : sums(light.width * scale, light.height * scale, vec4(0)),
        weights(sums.width, sums.height, 0.F),
        scene_(scene),
        light_(light),
        across_(samples_across) {
    // No two charts share a pixel.
    parallel_for(atlas.placements.size(), 1, [&](std::size_t i) {
      const Placement& placement = atlas.placements[i];
      const ChartedMesh& charted = atlas.meshes[placement.charted_mesh];
      const Mesh& source = scene.meshes[scene.instances[placement.instance].mesh];
      Mesh mesh{.colors = charted.carry(source.colors), .material = source.material};
      for (const std::vector<vec2>& set : source.uv_sets) mesh.uv_sets.push_back(charted.carry(set));
      for (std::size_t t = 0; t < charted.triangles.size(); ++t) {
        if (charted.chart[t] != no_index && atlas.charts[placement.first_chart + charted.chart[t]].page == page)
          draw(mesh, placement.uv, charted.triangles[t]);
      }
    });
  }

  /// Grows each chart by a pixel, within the texels that it owns.
  void dilate(const Image<std::uint32_t>& owners, int scale) {
    const Image<float> before = weights;
    parallel_for(sums.height, 8, [&](std::size_t row) {
      for (ivec2 pixel(0, row); pixel.x < sums.width; ++pixel.x) {
        const std::uint32_t owner = owners.at(pixel.x / scale, pixel.y / scale);
        for (int k = 0; k < 9 && owner != no_index && before.at(pixel.x, pixel.y) == 0; ++k) {
          const ivec2 other = pixel + ivec2(k % 3 - 1, k / 3 - 1);
          if (!sums.contains(other.x, other.y) || before.at(other.x, other.y) == 0 ||
              owners.at(other.x / scale, other.y / scale) != owner)
            continue;
          sums.at(pixel.x, pixel.y) += sums.at(other.x, other.y) / before.at(other.x, other.y);
          weights.at(pixel.x, pixel.y) += 1;
        }
      }
    });
  }

  Image<vec4> sums;
  Image<float> weights;

 private:
  void add(const Mesh& mesh, const std::vector<vec2>& uvs, const uvec3& v, const vec3& shares, float weight) {
    const vec2 uv = interpolate(uvs, v, shares);
    const SurfaceValues surface = surface_at(scene_, mesh, v, shares);
    const ivec2 pixel = clamp(ivec2(uv * vec2(sums.width, sums.height)), ivec2(0), ivec2(sums.width, sums.height) - 1);
    sums.at(pixel.x, pixel.y) += vec4(surface.base_color * bilinear(light_, uv) + surface.emission,
                                      surface.coverage * (1 - surface.transmission * (1 - glass_alpha))) *
                                 weight;
    weights.at(pixel.x, pixel.y) += weight;
  }

  void draw(const Mesh& mesh, const std::vector<vec2>& uvs, const uvec3& v) {
    const vec2 grid = vec2(sums.width, sums.height) * static_cast<float>(across_);
    const std::array corners{uvs[v.x] * grid - 0.5F, uvs[v.y] * grid - 0.5F, uvs[v.z] * grid - 0.5F};
    // Along its edges too, for slivers that hold no sample.
    for (int k = 0; k < 3; ++k) {
      const int steps = 1 + static_cast<int>(distance(corners[k], corners[(k + 1) % 3])) / across_;
      for (int step = 0; step < steps; ++step)
        add(mesh, uvs, v,
            mix(glm::mat3(1)[k], glm::mat3(1)[(k + 1) % 3],
                (static_cast<float>(step) + 0.5F) / static_cast<float>(steps)),
            1e-3F);
    }
    const float area = cross2(corners[1] - corners[0], corners[2] - corners[0]);
    const auto [top, bottom] = std::minmax({corners[0].y, corners[1].y, corners[2].y});
    for (auto y = static_cast<int>(std::ceil(top)); static_cast<float>(y) <= bottom && std::abs(area) > 1e-3F; ++y) {
      const Bounds<vec2> span = clip_to_band(corners, static_cast<float>(y), static_cast<float>(y) + 1e-2F);
      for (auto x = static_cast<int>(std::ceil(std::min(span.low.x, grid.x))); static_cast<float>(x) <= span.high.x;
           ++x) {
        const vec2 offset = vec2(x, y) - corners[0];
        const vec2 b = clamp(
            vec2(cross2(offset, corners[2] - corners[0]), cross2(corners[1] - corners[0], offset)) / area, 0.F, 1.F);
        const vec3 shares(std::max(1 - b.x - b.y, 0.F), b);
        add(mesh, uvs, v, shares / (shares.x + shares.y + shares.z), 1);
      }
    }
  }

  const Scene& scene_;
  const Image<vec3>& light_;
  int across_;
};

}  // namespace

float combined_exposure(const Scene& scene, const Atlas& atlas, std::span<const Image<vec3>* const> lights) {
  std::vector<Image<vec3>> images(lights.size());
  std::vector<const Image<vec3>*> all;
  for (std::uint32_t page = 0; page < lights.size(); ++page) {
    const Canvas canvas(scene, atlas, page, *lights[page], 1, 1);
    for (std::size_t i = 0; i < canvas.sums.pixels.size(); ++i)
      images[page].pixels.push_back(vec3(canvas.sums.pixels[i]) / std::max(canvas.weights.pixels[i], 1e-9F));
    all.push_back(&images[page]);
  }
  return automatic_exposure(all);
}

Image<glm::u8vec4> combine_page(const Scene& scene, const Atlas& atlas, std::uint32_t page, const Image<vec3>& light,
                                int scale, float gain) {
  Canvas canvas(scene, atlas, page, light, scale, scale > 4 ? 1 : 2);
  for (int ring = 0; ring < std::max(scale, 2); ++ring) canvas.dilate(atlas.pages[page], scale);
  Image<glm::u8vec4> image(canvas.sums.width, canvas.sums.height);
  parallel_for(image.pixels.size(), 4096, [&](std::size_t i) {
    const vec4 mean =
        canvas.weights.pixels[i] > 0 ? canvas.sums.pixels[i] / canvas.weights.pixels[i] : vec4(0, 0, 0, 1);
    const vec3 color = tone_map(vec3(mean) * gain);
    image.pixels[i] = {srgb_code(color.x), srgb_code(color.y), srgb_code(color.z),
                       std::lround(std::clamp(mean.w, 0.F, 1.F) * 255)};
  });
  return image;
}

}  // namespace lightkiln
