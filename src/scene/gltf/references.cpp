#include "scene/gltf/references.hpp"

#include <fmt/core.h>

#include <array>
#include <numeric>

#include "core/refusal.hpp"

namespace lightkiln {
namespace {

struct Reference {
  std::string_view collection;
  std::string_view path;
};

constexpr auto references = std::to_array<Reference>({
    {"accessors", "meshes/*/primitives/*/attributes/*"},
    {"accessors", "meshes/*/primitives/*/indices"},
    {"accessors", "meshes/*/primitives/*/targets/*/*"},
    {"accessors", "skins/*/inverseBindMatrices"},
    {"accessors", "animations/*/samplers/*/input"},
    {"accessors", "animations/*/samplers/*/output"},
    {"accessors", "nodes/*/extensions/EXT_mesh_gpu_instancing/attributes/*"},
    {"bufferViews", "accessors/*/bufferView"},
    {"bufferViews", "accessors/*/sparse/indices/bufferView"},
    {"bufferViews", "accessors/*/sparse/values/bufferView"},
    {"bufferViews", "images/*/bufferView"},
    {"bufferViews", "meshes/*/primitives/*/extensions/KHR_draco_mesh_compression/bufferView"},
    {"buffers", "bufferViews/*/buffer"},
    {"buffers", "bufferViews/*/extensions/EXT_meshopt_compression/buffer"},
    {"cameras", "nodes/*/camera"},
    {"images", "textures/*/source"},
    {"images", "textures/*/extensions/*/source"},
    {"materials", "meshes/*/primitives/*/material"},
    {"materials", "meshes/*/primitives/*/extensions/KHR_materials_variants/mappings/*/material"},
    {"meshes", "nodes/*/mesh"},
    {"nodes", "scenes/*/nodes/*"},
    {"nodes", "nodes/*/children/*"},
    {"nodes", "nodes/*/extensions/MSFT_lod/ids/*"},
    {"nodes", "skins/*/joints/*"},
    {"nodes", "skins/*/skeleton"},
    {"nodes", "animations/*/channels/*/target/node"},
    {"samplers", "textures/*/sampler"},
    {"scenes", "scene"},
    {"skins", "nodes/*/skin"},
});

/// Each comes before those that it refers to.
constexpr std::array swept_collections{"materials", "textures", "images", "samplers", "accessors", "bufferViews"};
constexpr std::array other_collections{"buffers", "cameras", "meshes", "nodes", "scenes", "skins", "animations"};

bool is_texture_info(const std::string& key, const Json& value) {
  return (key.find("Texture") != std::string::npos || key == "MOZ_lightmap") && value.contains("index");
}

std::vector<bool> used_entries(Json& root, const char* collection) {
  std::vector<bool> used(items(root, collection).size());
  visit_references(root, collection, [&](Json& index) { used[index.get<std::size_t>()] = true; });
  return used;
}

void check_collection(Json& root, const char* collection) {
  const std::span<const Json> entries = items(root, collection);
  if (!std::ranges::all_of(entries, &Json::is_object)) {
    refuse_malformed(fmt::format("\"{}\" must hold only objects", collection));
  }
  visit_references(root, collection, [&](Json& index) {
    const double value = index.is_number() ? index.get<double>() : -1;
    if (value < 0 || value >= static_cast<double>(entries.size()) || value != std::floor(value)) {
      refuse_malformed(fmt::format("it refers to entry {:.20} of \"{}\", which has {} entries", index.dump(),
                                   collection, entries.size()));
    }
  });
}

}  // namespace

void visit_path(Json& root, std::string_view path, const JsonVisitor& visit) {
  if (path.empty()) return visit(root);
  if (!root.is_structured()) return;
  const std::string_view step = path.substr(0, path.find('/'));
  const std::string_view rest = path.substr(std::min(path.size(), step.size() + 1));
  if (step == "*") {
    for (Json& child : root) visit_path(child, rest, visit);
  } else if (const auto child = root.find(step); child != root.end()) {
    visit_path(*child, rest, visit);
  }
}

void visit_texture_infos(Json& material, const JsonVisitor& visit) {
  if (!material.is_object()) return;
  for (auto& [key, value] : material.get_ref<Json::object_t&>()) {
    if (is_texture_info(key, value)) {
      visit(value);
    } else if (key != "extras") {
      visit_texture_infos(value, visit);
    }
  }
}

void erase_texture_infos(Json& material, const std::function<bool(const Json&)>& doomed) {
  if (!material.is_object()) return;
  auto& members = material.get_ref<Json::object_t&>();
  std::erase_if(members, [&](const auto& it) { return is_texture_info(it.first, it.second) && doomed(it.second); });
  for (auto& [key, value] : members) {
    if (key != "extras") erase_texture_infos(value, doomed);
  }
}

void visit_references(Json& root, std::string_view collection, const JsonVisitor& visit) {
  for (const Reference& reference : references) {
    if (reference.collection == collection) visit_path(root, reference.path, visit);
  }
  if (collection != "textures") return;
  for (Json& material : editable_items(root, "materials")) {
    visit_texture_infos(material, [&](Json& info) { visit(info["index"]); });
  }
}

void check_references(Json& root) {
  for (const char* collection : swept_collections) check_collection(root, collection);
  for (const char* collection : other_collections) check_collection(root, collection);
}

void remove_entries(Document& document, const char* collection, std::vector<bool> doomed) {
  if (std::find(doomed.begin(), doomed.end(), true) == doomed.end()) return;
  const bool has_bytes = std::string_view(collection) == "bufferViews";
  auto& entries = document.json[collection].get_ref<Json::array_t&>();
  doomed.resize(entries.size());
  const auto kept = static_cast<std::size_t>(std::count(doomed.begin(), doomed.end(), false));
  std::vector<std::size_t> new_index(entries.size());
  std::iota(new_index.begin(), new_index.end(), 0);
  for (std::size_t gap = 0, mover = kept; mover < entries.size(); ++mover) {
    if (doomed[mover]) continue;
    while (!doomed[gap]) ++gap;
    entries[gap] = std::move(entries[mover]);
    if (has_bytes) document.views[gap] = document.views[mover];
    new_index[mover] = gap++;
  }
  entries.resize(kept);
  if (has_bytes) document.views.resize(kept);
  if (kept == 0) document.json.erase(collection);
  visit_references(document.json, collection, [&](Json& index) { index = new_index[index.get<std::size_t>()]; });
}

void remove_unused(Document& document, std::initializer_list<const char*> collections) {
  for (const char* collection : collections) {
    std::vector<bool> unused = used_entries(document.json, collection);
    unused.flip();
    remove_entries(document, collection, std::move(unused));
  }
}

void edit_and_sweep(Document& document, const std::function<void()>& edit) {
  std::map<const char*, std::vector<bool>> used_before;
  for (const char* collection : swept_collections) used_before[collection] = used_entries(document.json, collection);
  edit();
  for (const char* collection : swept_collections) {
    const std::vector<bool> used = used_entries(document.json, collection);
    std::vector<bool>& orphaned = used_before[collection];
    for (std::size_t i = 0; i < orphaned.size(); ++i) orphaned[i] = orphaned[i] && !used[i];
    remove_entries(document, collection, std::move(orphaned));
  }
}

}  // namespace lightkiln
