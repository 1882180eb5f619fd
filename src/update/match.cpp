#include "update/match.hpp"

#include <algorithm>
#include <map>

#include "core/key.hpp"
#include "core/parallel.hpp"
#include "scene/measure.hpp"

namespace lightkiln {
namespace {

/// Of its distance from the origin: exporters round transforms to floats.
constexpr double rounding_share = 1e-6;
/// In metres. Far from the origin, a move this large may be rounding, but it shows all the same.
constexpr double least_move = 1e-4;
/// In radians, for a normal.
constexpr double most_turn = 1e-3;
/// Texels still suit an edge whose length changes by this share.
constexpr double most_stretch = 0.02;
/// These tell whether two transforms stretch one mesh alike.
constexpr std::size_t tried_triangles = 64;

/// A scene's instances, with what tells them apart quickly.
class Shapes {
 public:
  explicit Shapes(const Scene& of) : scene(of), meshes_(of.meshes.size()) {
    parallel_for(meshes_.size(), 1, [&](std::size_t i) {
      const Mesh& mesh = scene.meshes[i];
      // Set 1 may hold the author's charts.
      meshes_[i].topology = key_of(mesh.triangles, mesh.positions.size(), mesh.normals.size(),
                                   mesh.uv_sets.size() > 1 ? key_of(mesh.uv_sets[1]) : Key{});
      meshes_[i].vertices = key_of(mesh.positions, mesh.normals);
      for (const vec3& position : mesh.positions) meshes_[i].bounds.grow(position);
    });
  }

  [[nodiscard]] const Mesh& mesh(std::uint32_t i) const { return scene.meshes[scene.instances[i].mesh]; }
  [[nodiscard]] const Key& vertices(std::uint32_t i) const { return meshes_[scene.instances[i].mesh].vertices; }
  [[nodiscard]] const Bounds<dvec3>& bounds(std::uint32_t i) const { return meshes_[scene.instances[i].mesh].bounds; }
  [[nodiscard]] dvec3 place(std::uint32_t i, const dvec3& point) const {
    return transform_point(scene.instances[i].to_world, point);
  }
  [[nodiscard]] Key kind(std::uint32_t i) const {
    const Instance& it = scene.instances[i];
    return key_of(meshes_[it.mesh].topology, it.back, it.lod, it.receive_lightmap, it.density_scale);
  }
  [[nodiscard]] double rounding(std::uint32_t i) const {
    return rounding_share * std::max(length(place(i, bounds(i).low)), length(place(i, bounds(i).high)));
  }

  const Scene& scene;

 private:
  struct MeshKeys {
    Key topology;
    Key vertices;
    Bounds<dvec3> bounds;
  };
  std::vector<MeshKeys> meshes_;
};

class Matcher {
 public:
  Matcher(const Scene& before, const Scene& after)
      : before_(before), after_(after), matches_(after.instances.size()), is_taken_(before.instances.size(), false) {}

  std::vector<Match> match() {
    const auto place = [](const Shapes& shapes, std::uint32_t i) {
      return key_of(shapes.vertices(i), shapes.scene.instances[i].to_world);
    };
    const auto name = [](const Shapes& shapes, std::uint32_t i) { return key_of(shapes.scene.instances[i].name); };
    const auto any = [](const Shapes&, std::uint32_t) { return Key{}; };
    const auto in_place = [&](std::uint32_t a, std::uint32_t b) { return is_in_place(a, b); };
    const auto alike = [&](std::uint32_t a, std::uint32_t b) { return has_same_shape(a, b); };
    pair_off(
        place, [](std::uint32_t, std::uint32_t) { return true; }, true);
    pair_off(name, in_place, true);
    pair_off(any, in_place, true);
    pair_off(name, alike, false);
    pair_off(any, alike, false);
    return std::move(matches_);
  }

 private:
  /// Matches the instances that are left, where `group` is the same and `suits` holds.
  void pair_off(const auto& group, const auto& suits, bool in_place) {
    std::map<decltype(Key::words), std::vector<std::uint32_t>> left;
    for (auto i = static_cast<std::uint32_t>(is_taken_.size()); i-- > 0;) {
      if (!is_taken_[i] && before_.scene.instances[i].mobility != Mobility::movable)
        left[key_of(before_.kind(i), group(before_, i)).words].push_back(i);
    }
    for (std::uint32_t i = 0; i < matches_.size() && !left.empty(); ++i) {
      if (matches_[i].earlier != no_index || after_.scene.instances[i].mobility == Mobility::movable) continue;
      std::vector<std::uint32_t>& own = left[key_of(after_.kind(i), group(after_, i)).words];
      const auto found =
          std::find_if(own.rbegin(), own.rend(), [&](std::uint32_t earlier) { return suits(earlier, i); });
      if (found == own.rend()) continue;
      matches_[i] = {*found, in_place};
      is_taken_[*found] = true;
      own.erase(std::next(found).base());
    }
  }

  [[nodiscard]] bool is_in_place(std::uint32_t a, std::uint32_t b) const {
    const Mesh& first = before_.mesh(a);
    const Mesh& second = after_.mesh(b);
    const double rounding = std::min(after_.rounding(b), least_move);
    const auto stays = [&](const dvec3& from, const dvec3& to) {
      return distance(before_.place(a, from), after_.place(b, to)) <= rounding;
    };
    if (before_.vertices(a) == after_.vertices(b)) {
      const Bounds<dvec3>& box = after_.bounds(b);
      return std::ranges::all_of(std::array{0, 1, 2, 4, 7}, [&](int k) {
        const dvec3 corner = mix(box.low, box.high, glm::bvec3(k & 1, k & 2, k & 4));
        return stays(corner, corner);
      });
    }
    if (!std::ranges::equal(first.positions, second.positions, stays)) return false;
    const glm::dmat3 to_first = transpose(inverse(glm::dmat3(before_.scene.instances[a].to_world)));
    const glm::dmat3 to_second = transpose(inverse(glm::dmat3(after_.scene.instances[b].to_world)));
    return std::ranges::equal(first.normals, second.normals, [&](const dvec3& from, const dvec3& to) {
      const dvec3 was = to_first * from;
      const dvec3 is = to_second * to;
      return was == is || distance(normalize(was), normalize(is)) < most_turn;
    });
  }

  [[nodiscard]] bool has_same_shape(std::uint32_t a, std::uint32_t b) const {
    const std::vector<uvec3>& triangles = after_.mesh(b).triangles;
    const std::size_t stride = before_.vertices(a) == after_.vertices(b) ? triangles.size() / tried_triangles + 1 : 1;
    const double rounding = before_.rounding(a) + after_.rounding(b);
    for (std::size_t t = 0; t < triangles.size(); t += stride) {
      // One with no area has no chart.
      const auto is_flat = [&](const Mesh& mesh) {
        return doubled_area_vector(mesh.positions, triangles[t]) == dvec3(0);
      };
      if (is_flat(before_.mesh(a)) && !is_flat(after_.mesh(b))) return false;
      for (int k = 0; k < 3; ++k) {
        const auto edge = [&](const Shapes& shapes, std::uint32_t i) {
          const std::vector<vec3>& positions = shapes.mesh(i).positions;
          return distance(shapes.place(i, positions[triangles[t][k]]),
                          shapes.place(i, positions[triangles[t][(k + 1) % 3]]));
        };
        const double earlier = edge(before_, a);
        if (std::abs(edge(after_, b) - earlier) > most_stretch * earlier + rounding) return false;
      }
    }
    return true;
  }

  Shapes before_;
  Shapes after_;
  std::vector<Match> matches_;
  std::vector<bool> is_taken_;
};

}  // namespace

std::vector<Match> match_instances(const Scene& before, const Scene& after) { return Matcher(before, after).match(); }

}  // namespace lightkiln
