#include "render/viewer_scene.hpp"

#include <glm/gtc/type_ptr.hpp>

#include "core/tone.hpp"
#include "render/draw.hpp"
#include "scene/measure.hpp"

namespace lightkiln {
namespace {

template <class Value>
OrderedJson numbers_of(const Value& value) {
  const auto* first = glm::value_ptr(value);
  return std::vector(first, first + sizeof value / sizeof *first);
}

OrderedJson describe(const std::optional<Texture>& texture) {
  if (!texture) return nullptr;
  return {{"image", texture->image},
          {"set", texture->uv_set},
          {"transform", numbers_of(texture->transform)},
          {"wrap", {texture->wrap_u, texture->wrap_v}},
          {"nearest", texture->nearest}};
}

OrderedJson describe(const Material& material) {
  return {{"color", numbers_of(material.base_color)},
          {"color_texture", describe(material.base_color_texture)},
          {"emission", numbers_of(material.emission)},
          {"emission_texture", describe(material.emission_texture)},
          {"transmission", material.transmission},
          {"transmission_texture", describe(material.transmission_texture)},
          {"cutoff", material.alpha_mode == AlphaMode::mask ? material.alpha_cutoff : 0},
          {"blends", material.alpha_mode == AlphaMode::blend},
          {"double_sided", material.double_sided}};
}

OrderedJson describe(const Camera& camera) {
  return {{"name", camera.name},
          {"eye", numbers_of(dvec3(camera.to_world[3]))},
          {"direction", numbers_of(-normalize(dvec3(camera.to_world[2])))},
          {"fov", camera.vertical_fov}};
}

/// That of `render`, from a small picture.
float find_exposure(BakedScene& baked) {
  Observer quiet;
  const Image<vec3> picture = draw(baked, {.backend = Backend::cpu, .width = 160, .height = 90, .antialias = 1}, quiet);
  return automatic_exposure(std::array{&picture});
}

}  // namespace

Bytes write_viewer_scene(BakedScene& baked) {
  const Scene& scene = baked.scene;
  Writer arrays;
  const auto add = [&](const auto& values) {
    const std::size_t offset = arrays.bytes.size();
    arrays.take(std::as_bytes(std::span(values)));
    return OrderedJson::array({offset, arrays.bytes.size() - offset});
  };
  OrderedJson root{{"exposure", find_exposure(baked)}, {"bounds", to_box(measure_static(scene).bounds)}};
  for (const char* key : {"cameras", "images", "materials", "meshes", "instances"}) root[key] = OrderedJson::array();
  if (scene.cameras.empty()) root["cameras"].push_back(describe(first_camera(baked)));
  for (const Camera& camera : scene.cameras) root["cameras"].push_back(describe(camera));
  for (const Image<glm::u8vec4>& image : scene.images)
    root["images"].push_back({{"width", image.width}, {"height", image.height}, {"pixels", add(image.pixels)}});
  for (const Material& material : scene.materials) root["materials"].push_back(describe(material));
  for (const Mesh& mesh : scene.meshes) {
    OrderedJson sets = OrderedJson::array();
    for (const std::vector<vec2>& set : mesh.uv_sets) sets.push_back(add(set));
    root["meshes"].push_back({{"positions", add(mesh.positions)},
                              {"normals", add(mesh.normals)},
                              {"colors", add(mesh.colors)},
                              {"uv_sets", sets},
                              {"triangles", add(mesh.triangles)},
                              {"material", mesh.material}});
  }
  for (std::size_t i = 0; i < scene.instances.size(); ++i) {
    const Instance& instance = scene.instances[i];
    if (instance.shaft || !instance.shown_at(0)) continue;
    OrderedJson entry{{"mesh", instance.mesh},
                      {"to_world", numbers_of(instance.to_world)},
                      {"mirrored", instance.is_mirrored()},
                      {"backdrop", instance.role == Role::backdrop}};
    if (baked.page_of[i] != no_index) entry["page"] = baked.page_of[i];
    root["instances"].push_back(std::move(entry));
  }

  std::string text = root.dump(-1, ' ', false, OrderedJson::error_handler_t::replace);
  text.resize((text.size() + 3) / 4 * 4, ' ');
  Writer file;
  file(static_cast<std::uint32_t>(text.size()));
  file.take(std::as_bytes(std::span(text)));
  file.take(arrays.bytes);
  return std::move(file.bytes);
}

}  // namespace lightkiln
