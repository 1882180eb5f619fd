#include "render/sides.hpp"

#include <algorithm>
#include <map>
#include <tuple>

namespace lightkiln {
namespace {

void erase_triangles(World& world, const std::vector<bool>& erased) {
  std::vector<std::uint32_t> kept_before(erased.size() + 1, 0);
  for (std::size_t t = 0; t < erased.size(); ++t) {
    world.triangles[kept_before[t]] = world.triangles[t];
    world.charts[kept_before[t]] = world.charts[t];
    kept_before[t + 1] = kept_before[t] + (erased[t] ? 0 : 1);
  }
  world.triangles.resize(kept_before.back());
  world.charts.resize(kept_before.back());
  world.first_see_through = kept_before[world.first_see_through];
  for (uvec3& run : world.runs) run.x = kept_before[run.x];
}

/// A triangle with its corners in an order that its winding has no part in.
struct Face {
  std::array<std::array<float, 3>, 3> corners{};
  bool reversed = false;  ///< That order runs against its winding.
  std::uint32_t triangle = 0;
  std::array<vec2, 3> uvs{};

  Face(const World& world, std::uint32_t index) : triangle(index) {
    const std::array<vec3, 3> own = world.corners(index);
    const kernel::Triangle& data = world.triangles[index];
    std::array order{0, 1, 2};
    std::ranges::sort(order, {}, [&](int k) { return to_array(own[k]); });
    reversed = order[1] != (order[0] + 1) % 3;
    for (int k = 0; k < 3; ++k) {
      corners[k] = to_array(own[order[k]]);
      uvs[k] = std::array{data.uv0, data.uv1, data.uv2}[order[k]];
    }
  }
};

/// Materials that differ only in their lightmap's page are apart in the file, so their indices do not tell.
bool look_alike(const World& world, const Face& a, const Face& b) {
  const auto look = [&](const Face& face) {
    const Material& it = world.material(face.triangle);
    const auto image = [](const std::optional<Texture>& texture) { return texture ? texture->image : no_index; };
    return std::tuple(face.uvs, world.triangles[face.triangle].material % material_variants, it.base_color,
                      image(it.base_color_texture), it.emission, image(it.emission_texture), it.transmission,
                      image(it.transmission_texture), it.alpha_mode, it.alpha_cutoff, it.bounce_albedo);
  };
  return look(a) == look(b);
}

}  // namespace

World cull_back_faces(World world, const dvec3& eye) {
  std::vector<bool> culled(world.triangles.size(), false);
  for (std::size_t t = 0; t < culled.size(); ++t) {
    const auto [a, b, c] = world.corners(t);
    const dvec3 normal = cross(dvec3(b) - dvec3(a), dvec3(c) - dvec3(a));
    culled[t] = !world.material(t).double_sided && dot(normal, eye - world.origin - dvec3(a)) < 0;
  }
  if (!culled.empty() && std::ranges::count(culled, false) == 0) culled[0] = false;
  erase_triangles(world, culled);
  return world;
}

World join_twin_faces(World world, Scene& scene) {
  std::vector<Face> faces;
  for (std::uint32_t t = 0; t < world.triangles.size(); ++t) {
    if (!world.material(t).double_sided) faces.emplace_back(world, t);
  }
  std::ranges::sort(faces, {}, [](const Face& face) { return std::tie(face.corners, face.reversed, face.triangle); });

  std::vector<bool> joined(world.triangles.size(), false);
  std::map<std::uint32_t, std::uint32_t> double_sided_of;
  for (auto first = faces.begin(), end = first; first != faces.end(); first = end) {
    end = std::find_if(first, faces.end(), [&](const Face& face) { return face.corners != first->corners; });
    const auto backs = std::find_if(first, end, [](const Face& face) { return face.reversed; });
    for (auto front = first, back = backs; front != backs && back != end; ++front, ++back) {
      if (!look_alike(world, *front, *back)) continue;
      joined[back->triangle] = true;
      std::uint32_t& material = world.triangles[front->triangle].material;
      const auto [entry, is_new] = double_sided_of.try_emplace(material / material_variants, scene.materials.size());
      if (is_new) scene.materials.emplace_back(Material(scene.materials[entry->first])).double_sided = true;
      material = entry->second * material_variants + material % material_variants;
    }
  }
  erase_triangles(world, joined);
  return world;
}

}  // namespace lightkiln
