#include <draco/compression/decode.h>
#include <fmt/core.h>

#include "core/parallel.hpp"
#include "scene/gltf/accessors.hpp"
#include "scene/gltf/references.hpp"
#include "scene/gltf/unpack.hpp"

namespace lightkiln {
namespace {

constexpr const char* draco_extension = "KHR_draco_mesh_compression";

struct DecodedPrimitive {
  Elements indices;
  std::map<std::string, Elements> attributes;
};

Elements declared_layout(const Document& document, const Json& owner, const std::string& key) {
  return accessor_layout(items(document.json, "accessors")[whole(owner, key)]);
}

template <class Stored>
Elements convert(const draco::Mesh& mesh, const draco::PointAttribute& attribute, Elements layout) {
  layout.count = mesh.num_points();
  layout.stride = layout.vertex_stride();
  const std::size_t step = layout.stride / sizeof(Stored);
  std::vector<Stored> values(layout.count * step);
  for (std::uint32_t i = 0; i < layout.count; ++i) {
    if (!attribute.ConvertValue(attribute.mapped_index(draco::PointIndex(i)), static_cast<std::int8_t>(layout.width),
                                &values[i * step])) {
      refuse_malformed("a Draco attribute does not fit its accessor's type");
    }
  }
  layout.bytes = SharedBytes(std::move(values));
  return layout;
}

Elements read_attribute(const draco::Mesh& mesh, std::size_t id, const Elements& layout) {
  const draco::PointAttribute* attribute = mesh.GetAttributeByUniqueId(static_cast<std::uint32_t>(id));
  if (attribute == nullptr || layout.width > 4) refuse_malformed("Draco data lacks an attribute that its mesh names");
  Elements elements;
  with_component_type(layout.component,
                      [&]<class Stored>(Stored) { elements = convert<Stored>(mesh, *attribute, layout); });
  return elements;
}

DecodedPrimitive decode_primitive(const Document& document, const Json& primitive) {
  const Json& description = extension(primitive, draco_extension);
  const std::string_view compressed = document.views[whole(description, "bufferView")].text();
  draco::DecoderBuffer buffer;
  buffer.Init(compressed.data(), compressed.size());
  const auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
  if (!decoded.ok()) refuse_malformed(fmt::format("its Draco data is damaged ({})", decoded.status().error_msg()));
  const draco::Mesh& mesh = *decoded.value();

  std::vector<std::uint32_t> indices;
  indices.reserve(std::size_t{3} * mesh.num_faces());
  for (draco::FaceIndex face(0); face < mesh.num_faces(); ++face) {
    for (const draco::PointIndex& corner : mesh.face(face)) indices.push_back(corner.value());
  }
  DecodedPrimitive result{index_elements(indices), {}};
  const Json& ids = member(description, "attributes");
  for (const auto& entry : ids.get_ref<const Json::object_t&>()) {
    const std::string& name = entry.first;
    if (!member(primitive, "attributes").contains(name)) continue;
    const Elements layout = declared_layout(document, member(primitive, "attributes"), name);
    result.attributes[name] = read_attribute(mesh, whole(ids, name), layout);
  }
  return result;
}

}  // namespace

void decode_draco(Document& document, UnpackBudget& budget) {
  std::vector<Json*> primitives;
  visit_path(document.json, "meshes/*/primitives/*", [&](Json& primitive) {
    if (extension(primitive, draco_extension).is_null()) return;
    primitives.push_back(&primitive);
    for (const char* path : {"attributes/*", "indices"}) {
      visit_path(primitive, path, [&](Json& index) {
        const Elements layout = accessor_layout(items(document.json, "accessors")[index.get<std::size_t>()]);
        budget.spend(layout.count * layout.stride);
      });
    }
  });

  std::vector<DecodedPrimitive> decoded(primitives.size());
  parallel_for(primitives.size(), 1, [&](std::size_t i) { decoded[i] = decode_primitive(document, *primitives[i]); });

  for (std::size_t i = 0; i < primitives.size(); ++i) {
    Json& primitive = *primitives[i];
    primitive["mode"] = mode_triangles;
    primitive["indices"] = add_accessor(document, decoded[i].indices, ViewTarget::indices);
    for (const auto& [name, elements] : decoded[i].attributes) {
      primitive["attributes"][name] = add_attribute(document, name, elements);
    }
    erase_extension(primitive, draco_extension);
  }
  retract_extension(document, draco_extension);
}

}  // namespace lightkiln
