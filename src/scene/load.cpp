#include "scene/load.hpp"

#include <fmt/core.h>

#include <utility>

#include "core/parallel.hpp"
#include "core/refusal.hpp"
#include "lightkiln/error.hpp"
#include "scene/files/files.hpp"
#include "scene/gltf/container.hpp"
#include "scene/gltf/read.hpp"
#include "scene/import/foreign.hpp"
#include "scene/import/geometry.hpp"
#include "scene/interpret/instances.hpp"
#include "scene/interpret/materials.hpp"
#include "scene/interpret/pose.hpp"
#include "scene/interpret/proxies.hpp"
#include "scene/interpret/repair.hpp"
#include "scene/lighting/lighting.hpp"
#include "scene/lighting/lights.hpp"
#include "scene/lighting/shadow_channels.hpp"

namespace lightkiln {
namespace {

Document read_document(const std::filesystem::path& file, const SceneFolder& folder, Observer& observer) {
  check_input_file(file, "the file");
  const std::string extension = lower_case_extension(file);
  if (extension == ".gltf" || extension == ".glb") return read_gltf(file, folder, observer);
  if (is_foreign_format(extension)) return import_foreign(file, folder, observer);
  refuse("the file's name does not end in .gltf, .glb, .obj, .fbx, .dae or .ply", "export the scene as glTF");
}

/// Puts the baked scene under one more node, which brings it into glTF's frame.
Document in_metres(Document document, const Settings& settings) {
  if (settings.units == 1 && settings.up_axis == Axis::y) return document;
  const double half = std::sqrt(0.5);
  Json& scene = document.json["scenes"][whole(document.json, "scene", 0)];
  Json node{{"name", "units and up axis"}, {"scale", {settings.units, settings.units, settings.units}}};
  if (settings.up_axis != Axis::y)
    node["rotation"] = settings.up_axis == Axis::z ? Json{-half, 0, 0, half} : Json{0, 0, half, half};
  const Json roots = member(scene, "nodes");
  if (!roots.empty()) node["children"] = roots;
  const std::size_t index = append(document.json, "nodes", std::move(node));
  // A node cannot be a child in one scene and a root in another.
  for (Json& other : editable_items(document.json, "scenes")) {
    if (!other.contains("nodes")) continue;
    auto& own = other["nodes"].get_ref<Json::array_t&>();
    const auto moved = [&](const Json& root) { return std::find(roots.begin(), roots.end(), root) != roots.end(); };
    if (std::erase_if(own, moved) > 0) own.emplace_back(index);
  }
  return document;
}

/// Blender's exporter multiplies lamps by 683 lumens a watt, and emission by 1.
void hint_at_blender_units(const Document& document, const Scene& scene, std::span<const LightSource> lights,
                           const Settings& settings, Observer& observer) {
  const Json& generator = member(member(document.json, "asset"), "generator");
  if (!generator.is_string() || generator.get<std::string>().find("Blender") == std::string::npos) return;
  if (settings.light_scale != 1 || settings.emission_scale != 1) return;
  float lamp = 0;
  float glow = 0;
  for (const LightSource& light : lights) lamp = std::max(lamp, light.strength);
  for (const Material& material : scene.materials) glow = std::max(glow, std::ranges::max(to_array(material.emission)));
  if (glow > 0 && lamp > 20 * glow) {
    observer.note(
        "Blender exports lamps 683 times as bright as emission of the same strength; for the balance that it shows, "
        "use --emission-scale 683 or --light-scale 0.001464");
  }
}

std::vector<Mesh> load_meshes(const Document& document, const Hierarchy& hierarchy,
                              std::span<const MeshSource> sources) {
  std::vector<Mesh> meshes = import_geometry(document, sources);
  parallel_for(meshes.size(), 16, [&](std::size_t i) {
    meshes[i].name = sources[i].name;
    meshes[i].is_skinned = sources[i].primitive->at("attributes").contains("JOINTS_0");
    pose_at_rest(document, hierarchy, sources[i].node, *sources[i].primitive, meshes[i]);
  });
  return meshes;
}

/// Returns the lights, which are not yet in the scene.
std::vector<LightSource> interpret_document(LoadedScene& loaded, const Settings& settings, KeptTextures kept,
                                            Observer& observer) {
  const Document& document = *loaded.document;
  const Hierarchy hierarchy = place_nodes(document.json, settings, observer);
  InstanceList list = list_instances(document, hierarchy, settings.sides, observer);
  if (list.instances.empty()) refuse("the scene has no triangles", "export it with its meshes");

  Scene& scene = loaded.scene;
  scene.instances = std::move(list.instances);
  scene.helpers = hierarchy.helpers;
  std::vector<LightSource> lights = read_lights(document.json, hierarchy, settings.light_scale, observer);
  scene.cameras = read_cameras(document.json, hierarchy, observer);

  MaterialReader materials(document, settings, observer);
  std::vector<std::uint32_t> material_of_mesh;
  for (const MeshSource& source : list.meshes) material_of_mesh.push_back(materials.add_material_of(*source.primitive));
  parallel_invoke([&] { materials.decode_images(std::move(kept)); },
                  [&] { scene.meshes = load_meshes(document, hierarchy, list.meshes); });
  loaded.texture_checksums = materials.move_into(scene);
  for (std::size_t i = 0; i < scene.meshes.size(); ++i) scene.meshes[i].material = material_of_mesh[i];

  repair_meshes(scene, observer);
  scene.proxies = list_proxies(document.json, hierarchy, scene.instances);
  hint_at_blender_units(document, scene, lights, settings, observer);
  return lights;
}

}  // namespace

KeptTextures LoadedScene::take_textures() {
  LoadedScene taken = std::exchange(*this, {});
  return {taken.texture_checksums, std::move(taken.scene.images)};
}

LoadedScene load_scene(const std::filesystem::path& file, const Settings& settings, Observer& observer,
                       const FileMap& copies, KeptTextures kept) {
  const auto about_file = [&](Failure failure, std::string_view message) {
    return Error(failure, fmt::format("{}: {}", file.string(), message));
  };
  LoadedScene loaded;
  std::optional<SceneFolder> folder;
  std::vector<LightSource> lights;
  try {
    folder.emplace(file, settings.allow_read);
    loaded.document = std::make_shared<const Document>(in_metres(read_document(file, *folder, observer), settings));
    lights = interpret_document(loaded, settings, std::move(kept), observer);
  } catch (const Error& error) {
    throw about_file(error.failure(), error.what());
  } catch (const Json::exception& error) {
    throw about_file(Failure::input, fmt::format("it is not valid glTF ({}); export the scene again", error.what()));
  } catch (const std::filesystem::filesystem_error& error) {
    throw about_file(Failure::input, fmt::format("it cannot be read ({}); check the path", error.code().message()));
  } catch (const std::bad_alloc&) {
    throw about_file(Failure::input, "it does not fit in memory; simplify or split the scene");
  }
  LightFiles light_files(*folder, copies);
  add_lighting(loaded.scene, std::move(lights), settings, light_files, observer);
  assign_shadow_channels(loaded.scene.lights, observer);
  loaded.light_files = light_files.used();
  loaded.files = folder->found();
  loaded.missing_files = folder->missed();
  loaded.files.insert(file);
  for (const auto& entry : loaded.light_files) loaded.files.insert(entry.second);
  return loaded;
}

std::vector<std::byte> write_document(const Document& document) { return write_glb(document); }

Key document_key(const Document& document) {
  Hasher hasher;
  hasher(document.json.dump(-1, ' ', false, Json::error_handler_t::replace));
  for (const SharedBytes& view : document.views) hasher(view.span());
  return hasher.key();
}

}  // namespace lightkiln
