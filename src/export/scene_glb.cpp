#include "export/scene_glb.hpp"

#include <fmt/core.h>

#include <utility>

#include "export/charted_primitive.hpp"
#include "export/lightmap_materials.hpp"
#include "lightkiln/error.hpp"
#include "scene/gltf/container.hpp"
#include "scene/gltf/references.hpp"

namespace lightkiln {
namespace {

/// Gives each node with a placement a mesh of its own.
void unshare_meshes(Json& root, const Scene& scene, const Atlas& atlas) {
  const std::span<Json> nodes = editable_items(root, "nodes");
  std::vector<bool> placed(nodes.size());
  for (const Placement& placement : atlas.placements) placed[scene.instances[placement.instance].node] = true;

  std::vector<bool> mesh_taken(items(root, "meshes").size());
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (!placed[i] && nodes[i].contains("mesh")) mesh_taken[whole(nodes[i], "mesh")] = true;
  }
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (!placed[i]) continue;
    const std::size_t mesh = whole(nodes[i], "mesh");
    if (mesh_taken[mesh]) nodes[i]["mesh"] = append(root, "meshes", root["meshes"][mesh]);
    mesh_taken[mesh] = true;
  }
}

}  // namespace

std::vector<Surface> attach_atlas(Document& document, const Scene& scene, const Atlas& atlas,
                                  const std::function<bool(const Json&)>& keeps_old_uvs, const Dresser& dress) {
  unshare_meshes(document.json, scene, atlas);
  // By source mesh, charted mesh and whether it is the back.
  std::map<std::tuple<std::uint32_t, std::uint32_t, bool>, ChartedPrimitive> charted;
  // By node and primitive, as they were before their first part took their place.
  std::map<std::pair<std::uint32_t, std::uint32_t>, Json> sources;
  std::vector<Surface> surfaces;
  std::vector<std::uint32_t> first_surface;  // Of each placement.

  for (const Placement& placement : atlas.placements) {
    const Instance& instance = scene.instances[placement.instance];
    const ChartedMesh& charted_mesh = atlas.meshes[placement.charted_mesh];
    Json& mesh = document.json["meshes"][whole(document.json["nodes"][instance.node], "mesh")];
    auto [entry, is_first] =
        sources.try_emplace({instance.node, instance.primitive}, mesh["primitives"][instance.primitive]);
    const Json& source = entry->second;
    ChartedPrimitive& primitive = charted
                                      .try_emplace({instance.mesh, placement.charted_mesh, instance.back}, document,
                                                   source, charted_mesh, keeps_old_uvs(source), instance.back)
                                      .first->second;

    first_surface.push_back(static_cast<std::uint32_t>(surfaces.size()));
    const auto charts = std::span(atlas.charts).subspan(placement.first_chart, charted_mesh.chart_count);
    for (ChartedPrimitive::Part& part : primitive.instantiate(placement.uv, charts)) {
      dress(part.primitive, instance, part.page, primitive.moved_set());
      // Further parts go last, so that the mesh's own primitives keep their indices.
      const auto index =
          static_cast<std::uint32_t>(std::exchange(is_first, false) ? instance.primitive : mesh["primitives"].size());
      mesh["primitives"][index] = std::move(part.primitive);
      surfaces.push_back({instance.node, index, part.page, placement.uv_source, placement.scale, placement.offset});
      if (instance.lod > 0 || !instance.last_lod) surfaces.back().lod = instance.lod;
      surfaces.back().second_side = instance.is_second_side();
      surfaces.back().source_primitive = instance.primitive;
    }
  }
  for (Surface& surface : surfaces) surface.uv_source = first_surface[surface.uv_source];
  return surfaces;
}

SceneGlb write_scene_glb(const LoadedScene& input, const Atlas& atlas, std::span<const EmbeddedLightmap> lightmaps) {
  Document document = *input.document;
  SceneGlb result;
  if (!atlas.placements.empty()) {
    if (lightmaps.size() != atlas.pages.size()) {
      throw Error(Failure::bug, fmt::format("{} lightmaps for {} pages", lightmaps.size(), atlas.pages.size()));
    }
    try {
      edit_and_sweep(document, [&] {
        LightmapMaterials materials(document, lightmaps);
        result.surfaces = attach_atlas(
            document, input.scene, atlas, [&](const Json& source) { return materials.reads_lightmap_set(source); },
            [&](Json& primitive, const Instance& instance, std::uint32_t page, std::size_t moved_set) {
              materials.attach(primitive, page, moved_set, instance.single_sided);
            });
        materials.take_over_originals();
      });
    } catch (const Json::exception& error) {
      throw Error(Failure::input, fmt::format("the scene is not valid glTF ({}); export it again", error.what()));
    }
  }
  result.bytes = write_glb(std::move(document));
  return result;
}

}  // namespace lightkiln
