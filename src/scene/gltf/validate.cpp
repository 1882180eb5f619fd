#include "scene/gltf/validate.hpp"

#include <fmt/core.h>

#include <array>

#include "core/limits.hpp"
#include "core/math.hpp"
#include "core/refusal.hpp"
#include "scene/gltf/accessors.hpp"

namespace lightkiln {
namespace {

/// Those that we read, and those that cannot change a diffuse bake.
bool is_known_extension(std::string_view name) {
  constexpr std::array known{"EXT_mesh_gpu_instancing",
                             "EXT_meshopt_compression",
                             "EXT_texture_avif",
                             "EXT_texture_webp",
                             "KHR_animation_pointer",
                             "KHR_draco_mesh_compression",
                             "KHR_lights_punctual",
                             "KHR_mesh_quantization",
                             "KHR_node_visibility",
                             "KHR_texture_basisu",
                             "KHR_texture_transform",
                             "KHR_xmp_json_ld",
                             "MOZ_lightmap",
                             "MOZ_texture_rgbe",
                             "MSFT_lod",
                             "MSFT_texture_dds"};
  return name.starts_with("KHR_materials_") || std::ranges::find(known, name) != known.end();
}

bool fits_attribute(std::string_view name, const Elements& elements, bool in_morph_target) {
  if (name == "POSITION" || name == "NORMAL") return elements.width == 3;
  if (name == "TANGENT") return elements.width == 4 || (in_morph_target && elements.width == 3);
  if (name.starts_with("TEXCOORD_")) return elements.width == 2;
  if (name.starts_with("COLOR_")) return elements.width == 3 || elements.width == 4;
  if (name.starts_with("JOINTS_")) return elements.width == 4 && elements.component != Component::float32;
  if (name.starts_with("WEIGHTS_")) return elements.width == 4;
  return true;
}

void check_attributes(const Document& document, const Json& attributes, std::size_t vertex_count, bool in_morph_target,
                      const std::string& mesh) {
  if (!attributes.is_object()) refuse_malformed(fmt::format("the attributes of {} are not an object", mesh));
  for (const auto& [name, index] : attributes.get_ref<const Json::object_t&>()) {
    const Elements elements = read_accessor(document, index.get<std::size_t>());
    if (!fits_attribute(name, elements, in_morph_target)) {
      refuse_malformed(fmt::format("{} of {} has the wrong type", name, mesh));
    }
    if (elements.count != vertex_count) {
      refuse_malformed(fmt::format("{} has {} vertices but {} values of {}", mesh, vertex_count, elements.count, name));
    }
  }
}

void check_primitive(const Document& document, const Json& primitive, const std::string& mesh) {
  if (whole(primitive, "mode", mode_triangles) > mode_triangle_fan) {
    refuse_malformed(fmt::format("{} has an unknown primitive mode", mesh));
  }
  const Json& attributes = member(primitive, "attributes");
  if (!attributes.contains("POSITION")) return;
  const std::size_t vertex_count = read_accessor(document, whole(attributes, "POSITION")).count;
  check_attributes(document, attributes, vertex_count, false, mesh);
  for (const Json& target : items(primitive, "targets")) check_attributes(document, target, vertex_count, true, mesh);

  if (!primitive.contains("indices")) return;
  const Elements indices = read_accessor(document, whole(primitive, "indices"), 1, "an index list");
  if (indices.component == Component::float32) refuse_malformed(fmt::format("the indices of {} are floats", mesh));
  for (const std::uint32_t index : to_integers(indices)) {
    if (index < vertex_count) continue;
    refuse_malformed(fmt::format("{} uses vertex {}, but has only {} vertices", mesh, index, vertex_count));
  }
}

}  // namespace

void check_version_and_extensions(const Json& root, Observer& observer) {
  const std::string version = text(member(root, "asset"), "version");
  if (version.empty()) refuse("the file is not glTF: it has no asset.version", "export the scene as glTF 2.0");
  if (!version.starts_with("2")) refuse(fmt::format("the file is glTF {:.20}", version), "export it as glTF 2.0");
  for (const Json& name : items(root, "extensionsRequired")) {
    if (is_known_extension(name.get<std::string>())) continue;
    refuse(fmt::format("it requires the extension {}, which is not supported", name.get<std::string>()),
           "export the scene without it");
  }
  for (const Json& name : items(root, "extensionsUsed")) {
    if (is_known_extension(name.get<std::string>())) continue;
    observer.note(fmt::format("the extension {} has no effect on the bake", name.get<std::string>()));
  }
}

void check_hierarchy(const Json& root) {
  const std::span<const Json> nodes = items(root, "nodes");
  check_limit(nodes.size(), scene_limits::nodes, "nodes", "merge meshes or split the scene");
  const auto refuse_node = [&](std::size_t node, std::string_view fault) {
    refuse_malformed(fmt::format("{} {}, but nodes must form trees", label("node", nodes[node], node), fault));
  };

  std::vector<std::size_t> parent(nodes.size(), no_index);
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    for (const Json& entry : items(nodes[node], "children")) {
      const auto child = entry.get<std::size_t>();
      if (parent[child] != no_index) refuse_node(child, "has two parents");
      parent[child] = node;
    }
  }
  // A climb that meets its own trail has found a cycle; one that meets an earlier trail is known to reach a root.
  std::vector<std::size_t> climbed_from(nodes.size(), no_index);
  for (std::size_t start = 0; start < nodes.size(); ++start) {
    std::size_t node = start;
    for (; node != no_index && climbed_from[node] == no_index; node = parent[node]) climbed_from[node] = start;
    if (node != no_index && climbed_from[node] == start) refuse_node(node, "is its own ancestor, in a cycle");
  }
  for (const Json& entry : items(items(root, "scenes")[whole(root, "scene", 0)], "nodes")) {
    const auto node = entry.get<std::size_t>();
    if (parent[node] != no_index) refuse_node(node, "is in the scene twice");
    parent[node] = node;
  }
}

void check_accessors_and_meshes(const Document& document) {
  for (std::size_t i = 0; i < items(document.json, "accessors").size(); ++i) read_accessor(document, i);
  const std::span<const Json> meshes = items(document.json, "meshes");
  for (std::size_t i = 0; i < meshes.size(); ++i) {
    const std::string mesh = label("mesh", meshes[i], i);
    for (const Json& primitive : items(meshes[i], "primitives")) check_primitive(document, primitive, mesh);
  }
}

}  // namespace lightkiln
