#pragma once

#include <gmock/gmock.h>

#include "lightkiln/volume.hpp"
#include "output/image_files.hpp"
#include "output/write_formats.hpp"
#include "render/baked_scene.hpp"
#include "scene/surface.hpp"
#include "support/level.hpp"
#include "support/lit_view.hpp"

namespace lightkiln::test {

/// A bake's folder, read as an engine would.
class FolderView {
 public:
  explicit FolderView(const std::filesystem::path& folder) : baked_(load_baked_scene(StoredBake(folder), {}, quiet_)) {}

  /// On the nearest surface that faces `normal`.
  [[nodiscard]] vec3 at(const dvec3& point, const dvec3& normal = up) const {
    double least = 0.01;
    vec3 light(std::numeric_limits<float>::quiet_NaN());
    for_each_triangle([&](std::size_t instance, const uvec3& v, const glm::dmat3& corners) {
      const glm::dmat3 to = corners - glm::dmat3(point, point, point);
      const dvec3 area = cross(to[1] - to[0], to[2] - to[0]);
      const double height = std::abs(dot(normalize(area), to[0]));
      const vec3 weights =
          area * glm::dmat3(cross(to[1], to[2]), cross(to[2], to[0]), cross(to[0], to[1])) / dot(area, area);
      if (!(dot(normalize(area), normal) > 0.9 && height < least) || any(lessThan(weights, vec3(-1e-4F)))) return;
      least = height;
      light = bilinear(baked_.pages[baked_.page_of[instance]], interpolate(mesh_of(instance).uv_sets[1], v, weights));
    });
    return light;
  }

  /// About so many for each square metre: places and their normals.
  [[nodiscard]] std::vector<std::pair<dvec3, dvec3>> points(double density) const {
    std::vector<std::pair<dvec3, dvec3>> points;
    std::mt19937 random(1);
    std::uniform_real_distribution<float> unit;
    for_each_triangle([&](std::size_t, const uvec3&, const glm::dmat3& corners) {
      const dvec3 area = cross(corners[1] - corners[0], corners[2] - corners[0]) / 2.0;
      for (int k = static_cast<int>(length(area) * density + unit(random)); k > 0; --k) {
        const vec2 b = shader::uniform_triangle({unit(random), unit(random)});
        points.emplace_back(corners * dvec3(1 - b.x - b.y, b), normalize(area));
      }
    });
    return points;
  }

  /// By the name of each node, its pages and its lightmap UVs.
  [[nodiscard]] std::map<std::string, std::vector<vec3>> places() const {
    std::map<std::string, std::vector<vec3>> places;
    for_each_triangle([&](std::size_t instance, const uvec3& v, const glm::dmat3&) {
      for (int k = 0; k < 3; ++k)
        places[baked_.scene.instances[instance].name].emplace_back(mesh_of(instance).uv_sets[1][v[k]],
                                                                   baked_.page_of[instance]);
    });
    return places;
  }

 private:
  [[nodiscard]] const Mesh& mesh_of(std::size_t instance) const {
    return baked_.scene.meshes[baked_.scene.instances[instance].mesh];
  }

  template <class Visit>
  void for_each_triangle(const Visit& visit) const {
    for (std::size_t i = 0; i < baked_.page_of.size(); ++i) {
      if (baked_.page_of[i] == no_index) continue;
      const auto corner = [&](std::uint32_t vertex) {
        return transform_point(baked_.scene.instances[i].to_world, mesh_of(i).positions[vertex]);
      };
      for (const uvec3& v : mesh_of(i).triangles) visit(i, v, glm::dmat3(corner(v.x), corner(v.y), corner(v.z)));
    }
  }

  Observer quiet_;
  BakedScene baked_;
};

/// A level that is baked once and then updated.
class UpdatedLevel {
 protected:
  Summary update(unsigned order = 0) {
    Settings own = settings;
    own.update = true;
    return bake(level.save(temp.path(), order), out, own, quiet);
  }
  /// Into another folder, with another seed.
  std::filesystem::path bake_cold(std::uint32_t seed, int samples = 0) {
    Settings own = settings;
    own.seed = seed;
    own.cache = false;
    if (samples > 0) own.samples = own.probes.samples = samples;
    std::filesystem::path folder = temp.path() / ("cold" + std::to_string(seed));
    bake(temp.path() / "input.gltf", folder, own, quiet);
    return folder;
  }
  /// The same in the layout that the updates have left.
  std::filesystem::path bake_in_layout(std::uint32_t seed) {
    std::filesystem::path folder = temp.path() / ("whole" + std::to_string(seed));
    std::filesystem::remove_all(folder);
    std::filesystem::copy(out, folder, std::filesystem::copy_options::recursive);
    Settings own = settings;
    own.seed = seed;
    own.update = true;
    const UpdateSummary done = bake(temp.path() / "input.gltf", folder, own, quiet).update.value();
    EXPECT_TRUE(done.kept_layout && done.texel_share == 1);
    return folder;
  }

  /// The mean light of each square of 2 x 2 texels that one chart owns, over all pages.
  static std::vector<vec3> read_squares(const std::filesystem::path& folder, const std::string& group) {
    const StoredBake stored(folder);
    std::vector<vec3> squares;
    for (const OrderedJson& page : stored.manifest["lightmaps"]) {
      const Image<vec3> light = read_page(stored, group.empty() ? page : page["groups"][group], "exr");
      const Image<std::uint32_t> charts =
          read_chart_exr(stored.path_of(page["files"]["charts"]), {light.width, light.height});
      for (int y = 0; y < light.height; y += 2) {
        for (int x = 0; x < light.width; x += 2) {
          const std::uint32_t chart = charts.at(x, y);
          if (chart != no_index && chart == charts.at(x + 1, y + 1) && chart == charts.at(x + 1, y) &&
              chart == charts.at(x, y + 1))
            squares.push_back((light.at(x, y) + light.at(x + 1, y) + light.at(x, y + 1) + light.at(x + 1, y + 1)) /
                              4.F);
        }
      }
    }
    return squares;
  }

  /// The update may have no more squares that are 4 % beyond the noise of whole bakes than chance gives a whole bake.
  void expect_as_a_whole_bake(const std::string& group = "") {
    std::vector<std::vector<vec3>> bakes{read_squares(out, group)};
    for (std::uint32_t seed = 1; seed <= 4; ++seed) bakes.push_back(read_squares(bake_in_layout(seed), group));
    double usual = 0;
    for (const vec3& light : bakes[1]) usual += dot(light, vec3(1)) / static_cast<double>(bakes[1].size());
    std::array<std::size_t, 2> strays{};
    for (std::size_t i = 0; i < bakes[0].size(); ++i) {
      const vec3 mean = (bakes[2][i] + bakes[3][i] + bakes[4][i]) / 3.F;
      const auto off = [&](std::size_t bake) { return dot(abs(bakes[bake][i] - mean), vec3(1)); };
      const double allowed = 0.04 * (dot(mean, vec3(1)) + 0.01 * usual) + 3 * std::max({off(2), off(3), off(4)});
      for (std::size_t bake = 0; bake < 2; ++bake) strays[bake] += off(bake) > allowed ? 1 : 0;
    }
    EXPECT_LE(strays[0], strays[1] + 4 * std::sqrt(strays[1] + 1)) << "of " << bakes[0].size();
  }

  /// The mean relative error of a bake's lightmaps, and of its volume a little way in front of them.
  static dvec2 error_against(const std::filesystem::path& folder, const std::filesystem::path& reference) {
    const std::array views{FolderView(folder), FolderView(reference)};
    const std::array volumes{Volume::load(folder), Volume::load(reference)};
    dvec2 off(0);
    dvec2 counts(0);
    for (const auto& [point, normal] : views[1].points(6)) {
      const auto in_air = [&, at = to_array(point + 0.3 * normal), facing = to_array(vec3(-normal))](
                              const Volume& volume) { return to_vec3(volume.at(at).diffuse(facing)); };
      const std::array got{views[0].at(point, normal), in_air(volumes[0])};
      const std::array wanted{views[1].at(point, normal), in_air(volumes[1])};
      // The rest is buried.
      for (int k = 0; k < 2 && wanted[0].x > 0.02F && wanted[1].x > 0.02F; ++k) {
        off[k] += dot(abs(got[k] - wanted[k]), vec3(1)) / dot(wanted[k], vec3(1));
        ++counts[k];
      }
    }
    return off / counts;
  }

  [[nodiscard]] std::map<std::string, std::string> hashes() const {
    std::map<std::string, std::string> hashes;
    const StoredBake stored(out);
    EXPECT_EQ(stored.first_altered(), std::nullopt);
    for (const auto& entry : stored.manifest["contents"].items()) hashes[entry.key()] = entry.value()["xxh128"];
    return hashes;
  }

  Level level = Level::rooms(6);
  TempFolder temp;
  std::filesystem::path out = temp.path() / "out";
  Settings settings{.backend = Backend::cpu,
                    .samples = 64,
                    .texels_per_meter = 8,
                    .volume = false,
                    .probes = {.cell = 0.5F, .samples = 192}};
  Observer quiet;
};

}  // namespace lightkiln::test
