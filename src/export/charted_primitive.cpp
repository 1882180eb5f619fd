#include "export/charted_primitive.hpp"

#include <set>

#include "export/carry.hpp"
#include "export/lightmap_materials.hpp"
#include "scene/gltf/accessors.hpp"

namespace lightkiln {

ChartedPrimitive::ChartedPrimitive(Document& document, Json source, const ChartedMesh& mesh, bool keep_old_uvs)
    : document_(document), mesh_(mesh), primitive_(std::move(source)), moved_set_(lightmap_set) {
  while (keep_old_uvs && primitive_["attributes"].contains(uv_attribute(moved_set_))) ++moved_set_;
  carry_attributes(primitive_["attributes"], false);
  for (Json& target : editable_items(primitive_, "targets")) carry_attributes(target, true);
  primitive_["mode"] = mode_triangles;
}

void ChartedPrimitive::carry_attributes(Json& attributes, bool in_morph_target) {
  Json carried = Json::object();
  for (const auto& [old_name, index] : attributes.get_ref<const Json::object_t&>()) {
    const std::string name = old_name == uv_attribute(lightmap_set) ? uv_attribute(moved_set_) : old_name;
    if (name == uv_attribute(lightmap_set)) continue;
    const Elements source = read_accessor(document_, index.get<std::size_t>());
    carried[name] = add_attribute(document_, name, carry_attribute(mesh_, source, name, in_morph_target));
    for (const char* key : {"name", "extras"}) {
      const Json value = member(document_.json["accessors"][index.get<std::size_t>()], key);
      if (!value.is_null()) document_.json["accessors"].back()[key] = value;
    }
  }
  // A target must displace something, and weights go by its position in the list.
  if (carried.empty()) {
    const Elements zeros = float_elements(std::vector<float>(3 * mesh_.source_vertex.size()), 3);
    carried["POSITION"] = add_attribute(document_, "POSITION", zeros);
  }
  attributes = std::move(carried);
}

std::size_t ChartedPrimitive::indices_of(const std::vector<bool>& chart_selected, bool with_uncharted) {
  const auto [accessor, is_new] = index_accessors_.try_emplace({chart_selected, with_uncharted});
  if (!is_new) return accessor->second;
  std::vector<std::uint32_t> indices;
  for (std::size_t t = 0; t < mesh_.triangles.size(); ++t) {
    if (!(mesh_.chart[t] == no_index ? with_uncharted : chart_selected[mesh_.chart[t]])) continue;
    for (int corner = 0; corner < 3; ++corner) indices.push_back(mesh_.triangles[t][corner]);
  }
  accessor->second = add_accessor(document_, index_elements(indices), ViewTarget::indices);
  return accessor->second;
}

std::vector<ChartedPrimitive::Part> ChartedPrimitive::instantiate(const std::vector<vec2>& uv,
                                                                  std::span<const Chart> charts) {
  const std::size_t uv_accessor =
      add_accessor(document_, {SharedBytes(uv), uv.size(), 2, sizeof(vec2), Component::float32}, ViewTarget::vertices);
  // glTF numbers sets without gaps. The first instance's UVs fill one at no cost.
  primitive_["attributes"].emplace(uv_attribute(0), uv_accessor);
  primitive_["attributes"][uv_attribute(lightmap_set)] = uv_accessor;

  std::set<std::uint32_t> pages;
  for (const Chart& chart : charts) pages.insert(chart.page);
  std::vector<Part> parts;
  for (const std::uint32_t page : pages) {
    std::vector<bool> on_page;
    for (const Chart& chart : charts) on_page.push_back(chart.page == page);
    // Triangles without area stay in the first part: a morph or a skin may open them.
    primitive_["indices"] = indices_of(on_page, parts.empty());
    parts.push_back({page, primitive_});
  }
  return parts;
}

}  // namespace lightkiln
