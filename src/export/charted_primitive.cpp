#include "export/charted_primitive.hpp"

#include <glm/gtc/type_ptr.hpp>
#include <set>

#include "export/carry.hpp"
#include "export/lightmap_materials.hpp"
#include "scene/gltf/accessors.hpp"

namespace lightkiln {
namespace {

std::vector<vec3> to_vectors(const Elements& elements) {
  const std::vector<float> values = to_floats(elements);
  std::vector<vec3> vectors;
  for (std::size_t at = 0; at < values.size(); at += elements.width) vectors.push_back(glm::make_vec3(&values[at]));
  return vectors;
}

/// Normals or tangents, for the back.
Elements turned(const Elements& directions, const BackSide& back) {
  const std::vector<float> front = to_floats(directions);
  std::vector<float> values;
  for (std::size_t i = 0; i < directions.count; ++i) {
    const float* own = &front[i * directions.width];
    // Quantized ones are only nearly of unit length, which floats must be; a morph target's have any length.
    vec3 direction = back.turn(i, glm::make_vec3(own));
    if (directions.normalized && std::abs(length(direction) - 1) < 0.02F) direction = normalize(direction);
    values.insert(values.end(), {direction.x, direction.y, direction.z});
    if (directions.width == 4) values.push_back(-own[3]);
  }
  return float_elements(std::move(values), directions.width);
}

}  // namespace

ChartedPrimitive::ChartedPrimitive(Document& document, Json source, const ChartedMesh& mesh, bool keep_old_uvs,
                                   bool back)
    : document_(document), mesh_(mesh), primitive_(std::move(source)), moved_set_(lightmap_set), back_(back) {
  if (const Json& attributes = primitive_["attributes"]; back && attributes.contains("NORMAL")) {
    const auto vectors = [&](const char* name) {
      return to_vectors(carry_attribute(mesh, read_accessor(document, whole(attributes, name)), name, false));
    };
    back_side_.emplace(vectors("POSITION"), vectors("NORMAL"), mesh.triangles);
  }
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
    Elements values = carry_attribute(mesh_, read_accessor(document_, index.get<std::size_t>()), name, in_morph_target);
    if (back_side_ && (name == "NORMAL" || name == "TANGENT")) values = turned(values, *back_side_);
    carried[name] = add_attribute(document_, name, values);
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
    const uvec3 v = mesh_.triangles[t];
    indices.insert(indices.end(), {v.x, back_ ? v.z : v.y, back_ ? v.y : v.z});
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
