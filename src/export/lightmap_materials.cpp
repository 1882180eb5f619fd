#include "export/lightmap_materials.hpp"

#include <fmt/core.h>

#include <numbers>
#include <numeric>

#include "scene/gltf/references.hpp"

namespace lightkiln {
namespace {

constexpr const char* lightmap_extension = "MOZ_lightmap";
constexpr const char* rgbe_extension = "MOZ_texture_rgbe";

void visit_materials_of(Json& primitive, const JsonVisitor& visit) {
  visit_path(primitive, "material", visit);
  visit_path(primitive, "extensions/KHR_materials_variants/mappings/*/material", visit);
}

/// Visits each number in a material that names the lightmap's UV set.
void visit_uses_of_lightmap_set(Json& material, const JsonVisitor& visit) {
  visit_texture_infos(material, [&](Json& info) {
    for (const char* path : {"texCoord", "extensions/KHR_texture_transform/texCoord"}) {
      visit_path(info, path, [&](Json& set) {
        if (set == lightmap_set) visit(set);
      });
    }
  });
}

}  // namespace

Json lightmap_sampler() {
  constexpr int linear = 9729;
  constexpr int clamp_to_edge = 33071;
  return {{"magFilter", linear}, {"minFilter", linear}, {"wrapS", clamp_to_edge}, {"wrapT", clamp_to_edge}};
}

LightmapMaterials::LightmapMaterials(Document& document, std::span<const EmbeddedLightmap> lightmaps)
    : document_(document) {
  strip_old_lightmaps();
  const std::size_t sampler = append(document_.json, "samplers", lightmap_sampler());
  for (const EmbeddedLightmap& lightmap : lightmaps) add_page(lightmap, sampler);
  declare_extension(document_, lightmap_extension);
}

void LightmapMaterials::strip_old_lightmaps() {
  std::map<std::string, std::size_t> first_with_content;
  for (Json& material : editable_items(document_.json, "materials")) {
    std::size_t original = original_.size();
    if (!extension(material, lightmap_extension).is_null()) {
      erase_extension(material, lightmap_extension);
      original = first_with_content.try_emplace(material.dump(), original).first->second;
    }
    original_.push_back(original);
  }
}

void LightmapMaterials::add_page(const EmbeddedLightmap& lightmap, std::size_t sampler) {
  const std::string name = fmt::format("lightmap_{}", pages_.size());
  Json texture{{"name", name}, {"sampler", sampler}};
  texture["source"] = add_image(document_, SharedBytes(nullptr, lightmap.png), "image/png", name);
  if (!lightmap.radiance.empty()) {
    texture["extensions"][rgbe_extension]["source"] =
        add_image(document_, SharedBytes(nullptr, lightmap.radiance), "image/vnd.radiance", name + "_hdr");
    declare_extension(document_, rgbe_extension);
  }
  pages_.push_back({append(document_.json, "textures", std::move(texture)), lightmap.scale});
}

bool LightmapMaterials::reads_lightmap_set(Json primitive) const {
  bool reads = false;
  visit_materials_of(primitive, [&](Json& index) {
    visit_uses_of_lightmap_set(document_.json["materials"][index.get<std::size_t>()], [&](Json&) { reads = true; });
  });
  return reads;
}

void LightmapMaterials::attach(Json& primitive, std::uint32_t page, std::size_t moved_set, bool single_sided) {
  visit_materials_of(primitive, [&](Json& index) {
    index = version_of(original_[index.get<std::size_t>()], page, moved_set, single_sided);
  });
  if (!primitive.contains("material")) primitive["material"] = version_of(no_index, page, lightmap_set, false);
}

std::size_t LightmapMaterials::version_of(std::size_t material, std::uint32_t page, std::size_t moved_set,
                                          bool single_sided) {
  const auto [version, is_new] = versions_.try_emplace({material, page, moved_set, single_sided ? 1U : 0U});
  if (!is_new) return version->second;

  Json copy = material == no_index ? Json{{"name", "default"}} : document_.json["materials"][material];
  visit_uses_of_lightmap_set(copy, [&](Json& set) { set = moved_set; });
  if (single_sided) copy.erase("doubleSided");
  // A lit material takes irradiance from the map; an unlit one multiplies its colour by it.
  const double unit = extension(copy, "KHR_materials_unlit").is_null() ? std::numbers::pi : 1;
  copy["extensions"][lightmap_extension] = {
      {"index", pages_[page].texture}, {"texCoord", lightmap_set}, {"intensity", unit * pages_[page].scale}};
  version->second = append(document_.json, "materials", std::move(copy));
  return version->second;
}

void LightmapMaterials::take_over_originals() {
  const std::span<Json> materials = editable_items(document_.json, "materials");
  std::vector<bool> taken(materials.size());
  visit_references(document_.json, "materials", [&](Json& index) { taken[index.get<std::size_t>()] = true; });

  std::vector<std::size_t> new_index(materials.size());
  std::iota(new_index.begin(), new_index.end(), 0);
  std::vector<bool> moved(materials.size());
  for (const auto& [key, version] : versions_) {
    const std::size_t original = key[0];
    if (original == no_index || taken[original]) continue;
    materials[original] = std::move(materials[version]);
    new_index[version] = original;
    taken[original] = true;
    moved[version] = true;
  }
  visit_references(document_.json, "materials", [&](Json& index) { index = new_index[index.get<std::size_t>()]; });
  remove_entries(document_, "materials", std::move(moved));
}

}  // namespace lightkiln
