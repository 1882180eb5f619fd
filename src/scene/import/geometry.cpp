#include "scene/import/geometry.hpp"

#include <assimp/scene.h>
#include <fmt/core.h>

#include <assimp/Importer.hpp>

#include "core/limits.hpp"
#include "core/parallel.hpp"
#include "core/refusal.hpp"
#include "scene/gltf/accessors.hpp"
#include "scene/gltf/container.hpp"
#include "scene/import/assimp_mesh.hpp"

namespace lightkiln {
namespace {

/// Enough to pay for starting an importer, and few enough for its copies to stay in the cache.
constexpr std::size_t batch_vertices = 20'000;

/// Copies what the bake reads of a primitive into the only mesh of `batch`.
MeshLayout add_primitive(Document& batch, const Document& document, const MeshSource& source) {
  const Json& attributes = member(*source.primitive, "attributes");
  Json primitive;
  const auto put = [&](const std::string& name, const Elements& elements) {
    primitive["attributes"][name] = add_accessor(batch, as_packed_floats(elements), ViewTarget::vertices);
  };
  const auto read = [&](const std::string& name) { return read_accessor(document, whole(attributes, name)); };

  MeshLayout layout{source.vertex_count, {}, attributes.contains("COLOR_0") && read("COLOR_0").width == 4};
  for (const char* name : {"POSITION", "NORMAL", "COLOR_0"}) {
    if (attributes.contains(name)) put(name, read(name));
  }
  put(uv_attribute(0), float_elements(vertex_tags(source.vertex_count), 2));
  for (std::uint32_t set = 0; set < scene_limits::uv_sets; ++set) {
    if (!attributes.contains(uv_attribute(set))) continue;
    layout.uv_sets.push_back(set);
    put(uv_attribute(layout.uv_sets.size()), read(uv_attribute(set)));
  }
  if (source.primitive->contains("indices")) {
    const Elements indices = read_accessor(document, whole(*source.primitive, "indices"));
    primitive["indices"] = add_accessor(batch, index_elements(to_integers(indices)), ViewTarget::indices);
  }
  primitive["mode"] = whole(*source.primitive, "mode", mode_triangles);
  append(batch.json["meshes"][0], "primitives", std::move(primitive));
  return layout;
}

void import_batch(const Document& document, std::span<const MeshSource> sources, std::span<Mesh> meshes) {
  Document batch;
  batch.json["asset"]["version"] = "2.0";
  batch.json["nodes"][0]["mesh"] = 0;
  batch.json["scenes"][0]["nodes"][0] = 0;
  batch.json["scene"] = 0;
  std::vector<MeshLayout> layouts;
  for (const MeshSource& source : sources) layouts.push_back(add_primitive(batch, document, source));
  const std::vector<std::byte> glb = write_glb(std::move(batch));

  Assimp::Importer importer;
  const aiScene* imported = importer.ReadFileFromMemory(glb.data(), glb.size(), 0, "glb");
  if (imported == nullptr || imported->mNumMeshes != sources.size()) {
    refuse_malformed(fmt::format("assimp cannot read its geometry ({})", importer.GetErrorString()));
  }
  for (std::size_t i = 0; i < sources.size(); ++i) meshes[i] = from_assimp(*imported->mMeshes[i], layouts[i]);
}

}  // namespace

std::vector<Mesh> import_geometry(const Document& document, std::span<const MeshSource> sources) {
  std::vector<std::size_t> starts{0};
  std::size_t vertices = 0;
  for (std::size_t i = 0; i < sources.size(); ++i) {
    vertices += sources[i].vertex_count;
    if (vertices < batch_vertices && i + 1 < sources.size()) continue;
    starts.push_back(i + 1);
    vertices = 0;
  }
  std::vector<Mesh> meshes(sources.size());
  parallel_for(starts.size() - 1, 1, [&](std::size_t batch) {
    const std::size_t count = starts[batch + 1] - starts[batch];
    import_batch(document, sources.subspan(starts[batch], count), std::span(meshes).subspan(starts[batch], count));
  });
  return meshes;
}

}  // namespace lightkiln
