#pragma once

#include <glm/gtc/matrix_transform.hpp>
#include <string_view>

#include "support/scenes.hpp"

// Turns any bytes into a small valid scene, made of what exporters leave behind.

namespace lightkiln::test {

/// Reads choices off some bytes. Past their end, each is the first.
class Choices {
 public:
  explicit Choices(std::string_view bytes) : bytes_(bytes) {}

  [[nodiscard]] bool remain() const { return next_ < bytes_.size(); }
  std::uint32_t below(std::size_t count) { return remain() ? static_cast<std::uint8_t>(bytes_[next_++]) % count : 0; }
  bool one_in(std::size_t count) { return below(count) == count - 1; }
  template <class Value>
  Value among(std::initializer_list<Value> values) {
    return values.begin()[below(values.size())];
  }
  /// From -1 to 1, on a lattice that is coarse enough for points to meet and to line up.
  float coordinate() { return static_cast<float>(below(9)) / 4 - 1; }
  vec3 point() { return vec3{coordinate(), coordinate(), coordinate()}; }

 private:
  std::string_view bytes_;
  std::size_t next_ = 0;
};

/// Grows a mesh from one triangle, mostly by copying and leaning on those that it has.
class AwkwardMesh {
 public:
  AwkwardMesh(Choices& choices, float size, const vec3& center) : choices_(choices), size_(size), center_(center) {
    add_loose();
    for (std::uint32_t steps = choices_.below(24); steps > 0 && choices_.remain(); --steps) grow();
    if (choices_.one_in(2)) add_normals();
    if (choices_.one_in(2)) add_lightmap_uvs();
  }

  Mesh mesh;

 private:
  std::uint32_t vertex(const vec3& position) {
    mesh.positions.push_back(position);
    return static_cast<std::uint32_t>(mesh.positions.size() - 1);
  }
  std::uint32_t any_place() { return vertex(center_ + choices_.point() * size_); }
  std::uint32_t near(const vec3& position) {
    const float gap = choices_.among({1e-7F, 1e-6F, 1e-5F, 1e-4F, 1e-3F, 1e-2F, 1e-12F, 0.F});
    return vertex(position + choices_.point() * (gap * size_));
  }

  void add_loose() {
    const std::uint32_t first = any_place();
    const std::uint32_t second = choices_.one_in(4) ? near(mesh.positions[first]) : any_place();
    mesh.triangles.emplace_back(first, second, choices_.one_in(4) ? near(mesh.positions[first]) : any_place());
  }

  void grow() {
    const uvec3 old = mesh.triangles[choices_.below(mesh.triangles.size())];
    const int turn = static_cast<int>(choices_.below(3));
    const bool shared = choices_.one_in(2);
    const auto corner = [&](int k) {
      const std::uint32_t own = old[(turn + k) % 3];
      return shared ? own : vertex(vec3(mesh.positions[own]));
    };
    const std::uint32_t a = corner(0);
    const std::uint32_t b = corner(1);
    const std::uint32_t c = corner(2);
    const auto at = [&](std::uint32_t index) { return mesh.positions[index]; };
    const auto add = [&](std::uint32_t x, std::uint32_t y, std::uint32_t z) { mesh.triangles.emplace_back(x, y, z); };
    switch (choices_.below(11)) {
      case 0:  // A twin.
        return add(a, b, c);
      case 1:  // A twin that faces the other way.
        return add(b, a, c);
      case 2:  // A neighbour, or one more blade of a fan.
        return add(b, a, any_place());
      case 3:  // The other half of a parallelogram.
        return add(b, a, vertex(at(a) + at(b) - at(c)));
      case 4:  // A needle.
        return add(b, a, near(at(a)));
      case 5:  // A cap.
        return add(b, a, near((at(a) + at(b)) / 2.F));
      case 6:  // No area.
        return add(a, b, choices_.among({a, b}));
      case 7:  // A fold that all but closes.
        return add(b, a, near(at(c)));
      case 8:  // Whatever is there.
        return add(b, a, choices_.below(mesh.positions.size()));
      case 9: {  // A closed tetrahedron, which may have no thickness.
        const std::uint32_t apex = choices_.one_in(3) ? any_place() : near(at(c));
        add(b, a, apex);
        add(c, b, apex);
        return add(a, c, apex);
      }
      default:
        return add_loose();
    }
  }

  void add_normals() {
    const bool all_alike = choices_.one_in(2);
    vec3 normal = choices_.point();
    for (std::size_t i = 0; i < mesh.positions.size(); ++i) {
      mesh.normals.push_back(normal == vec3(0) ? normal : normalize(normal));
      if (!all_alike) normal = choices_.point();
    }
  }

  void add_lightmap_uvs() {
    const glm::mat2x3 projection{choices_.point(), choices_.point()};
    const vec2 scale{choices_.among({1.F, 1e-6F, 1e-30F, 1e30F}), choices_.among({1.F, 1e-6F, 1e-30F, 1e30F})};
    const bool scattered = choices_.one_in(3);
    mesh.uv_sets.resize(2);
    for (const vec3& position : mesh.positions)
      mesh.uv_sets[1].push_back((scattered ? choices_.point() : (position - center_) / size_) * projection * scale);
  }

  Choices& choices_;
  float size_;
  vec3 center_;
};

struct AwkwardScene {
  Scene scene;
  Settings settings{.backend = Backend::cpu, .threads = 1, .samples = 2, .volume = false};

  explicit AwkwardScene(std::string_view bytes) {
    Choices choices(bytes);
    const float size = choices.among({1.F, 1.F, 0.37F, 1e-3F, 1e3F, 1e-7F, 1e7F, 1e-20F});
    if (!choices.one_in(3)) settings.texels_per_meter = choices.among({4.F, 1.F, 11.F, 1e-3F, 1e-8F}) / size;
    settings.atlas_size = choices.among({32, 16, 64});
    settings.filter = choices.among({Filter::bilinear, Filter::bicubic});
    settings.mip_levels = choices.among({0, 0, 1});
    settings.block_align = choices.among({1, 1, 4});
    settings.bounces = choices.among({1, 0, 2});
    settings.quality = choices.among({Quality::standard, Quality::reference});
    settings.denoise = !choices.one_in(4);
    settings.blur = choices.among({0.F, 0.F, 0.3F}) * size;
    if (choices.one_in(4)) settings.ao = size;

    scene.sky.color = vec3(1);
    if (choices.one_in(2)) add_sun(scene);
    if (choices.one_in(3)) add_lamp(scene, choices.point() * size, size * size);
    do {
      const vec3 center = choices.point() * (size * choices.among({0.F, 0.F, 5.3F, 1e4F}));
      scene.materials.push_back(matte(vec3(0.5F), choices.among({0.F, 0.F, 1.F})));
      scene.materials.back().double_sided = choices.one_in(2);
      const auto index = static_cast<std::uint32_t>(scene.meshes.size());
      scene.meshes.emplace_back(AwkwardMesh(choices, size, center).mesh).material = index;
      do {
        scene.instances.push_back({.mesh = index, .to_world = any_transform(choices)});
      } while (scene.instances.size() < 5 && choices.one_in(3));
    } while (scene.meshes.size() < 3 && choices.one_in(2));
  }

 private:
  static dmat4 any_transform(Choices& choices) {
    if (!choices.one_in(2)) return dmat4(1);
    const auto stretch = [&] { return choices.among({1.0, 1.0, -1.0, 3.0, 1e-3, 1e-9, 0.0}); };
    const dmat4 turned = rotate(dmat4(1), 0.7 * choices.below(4), normalize(dvec3(1, 2, 3)));
    return scale(turned, dvec3{stretch(), stretch(), stretch()});
  }
};

}  // namespace lightkiln::test
