#include "export/shafts_glb.hpp"

#include "scene/gltf/accessors.hpp"
#include "scene/gltf/container.hpp"
#include "scene/images/texture_file.hpp"

namespace lightkiln {
namespace {

/// Viewers blend where a game would add, and this much looks alike.
constexpr float viewer_alpha = 0.25F;

template <class Vector>
Elements elements_of(const std::vector<Vector>& values) {
  return {SharedBytes(values), values.size(), Vector::length(), sizeof(Vector), Component::float32};
}

Json describe(const Material& material, const vec2& uv_scroll) {
  const vec3 hue =
      material.emission / std::max({material.emission.x, material.emission.y, material.emission.z, 1e-30F});
  Json json{
      {"name", material.name},
      {"alphaMode", "BLEND"},
      {"doubleSided", true},
      {"extensions", {{"KHR_materials_unlit", Json::object()}}},
      {"pbrMetallicRoughness", {{"baseColorFactor", {hue.x, hue.y, hue.z, viewer_alpha}}, {"metallicFactor", 0}}},
      {"extras",
       {{"blend", "additive"}, {"radiance", to_array(material.emission)}, {"uv_scroll", {uv_scroll.x, uv_scroll.y}}}}};
  if (material.base_color_texture)
    json["pbrMetallicRoughness"]["baseColorTexture"] = {{"index", material.base_color_texture->image}};
  return json;
}

}  // namespace

Bytes write_shafts_glb(const Shafts& shafts) {
  Document document{{{"asset", {{"version", "2.0"}, {"generator", "lightkiln"}}},
                     {"scene", 0},
                     {"scenes", Json::array({Json::object()})}},
                    {}};
  Json& root = document.json;
  for (const Instance& instance : shafts.scene.instances) {
    declare_extension(document, "KHR_materials_unlit");
    const Mesh& mesh = shafts.scene.meshes[instance.mesh];
    Json primitive{
        {"material", append(root, "materials", describe(shafts.scene.materials[mesh.material], shafts.uv_scroll))},
        {"indices", add_accessor(document, index_elements({&mesh.triangles[0].x, 3 * mesh.triangles.size()}),
                                 ViewTarget::indices)}};
    primitive["attributes"]["POSITION"] = add_attribute(document, "POSITION", elements_of(mesh.positions));
    primitive["attributes"]["COLOR_0"] = add_attribute(document, "COLOR_0", elements_of(mesh.colors));
    primitive["attributes"]["TEXCOORD_0"] = add_attribute(document, "TEXCOORD_0", elements_of(mesh.uv_sets[0]));
    const std::size_t node = append(root, "nodes",
                                    {{"name", instance.name},
                                     {"translation", to_array(dvec3(instance.to_world[3]))},
                                     {"mesh", append(root, "meshes", {{"primitives", Json::array({primitive})}})}});
    append(root["scenes"][0], "nodes", node);
  }
  for (std::size_t i = 0; i < shafts.scene.images.size() && !shafts.scene.instances.empty(); ++i)
    append(root, "textures",
           {{"source", add_image(document, encode_png(shafts.scene.images[i]), "image/png", "streaks")}});
  return write_glb(std::move(document));
}

}  // namespace lightkiln
