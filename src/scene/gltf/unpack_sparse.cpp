#include "scene/gltf/accessors.hpp"
#include "scene/gltf/references.hpp"
#include "scene/gltf/unpack.hpp"

namespace lightkiln {
namespace {

void apply_sparse(const Document& document, const Json& sparse, const Elements& layout, std::span<std::byte> dense) {
  Json index_type = member(sparse, "indices");
  index_type["type"] = "SCALAR";
  index_type["count"] = whole(sparse, "count");
  const Elements indices = elements_in_view(document, index_type, accessor_layout(index_type));
  if (indices.component == Component::float32) refuse_malformed("the indices of a sparse accessor are floats");

  Elements values = layout;
  values.count = indices.count;
  values.stride = values.element_size();
  values = elements_in_view(document, member(sparse, "values"), values);

  const std::vector<std::uint32_t> places = to_integers(indices);
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (places[i] >= layout.count) refuse_malformed("a sparse accessor has an index past its count");
    std::memcpy(&dense[places[i] * layout.stride], values.at(i), values.element_size());
  }
}

void make_dense(Document& document, Json& accessor, bool is_attribute, UnpackBudget& budget) {
  Elements layout = accessor_layout(accessor);
  const Elements base = accessor.contains("bufferView") ? elements_in_view(document, accessor, layout) : Elements{};
  if (is_attribute) layout.stride = layout.vertex_stride();
  budget.spend(layout.count * layout.stride);

  std::vector<std::byte> dense(layout.count * layout.stride);
  for (std::size_t i = 0; i < base.count; ++i) std::memcpy(&dense[i * layout.stride], base.at(i), base.element_size());
  if (accessor.contains("sparse")) apply_sparse(document, accessor["sparse"], layout, dense);

  accessor["bufferView"] =
      add_view(document, SharedBytes(std::move(dense)), is_attribute ? ViewTarget::vertices : ViewTarget::other,
               is_attribute ? layout.stride : 0);
  accessor.erase("byteOffset");
  accessor.erase("sparse");
}

}  // namespace

void make_accessors_dense(Document& document, UnpackBudget& budget) {
  const std::span<Json> accessors = editable_items(document.json, "accessors");
  std::vector<bool> is_attribute(accessors.size());
  for (const char* path : {"meshes/*/primitives/*/attributes/*", "meshes/*/primitives/*/targets/*/*"}) {
    visit_path(document.json, path, [&](Json& index) { is_attribute[index.get<std::size_t>()] = true; });
  }
  for (std::size_t i = 0; i < accessors.size(); ++i) {
    if (accessors[i].contains("sparse") || !accessors[i].contains("bufferView")) {
      make_dense(document, accessors[i], is_attribute[i], budget);
    }
  }
}

}  // namespace lightkiln
