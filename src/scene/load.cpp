#include "scene/load.hpp"

#include <fmt/core.h>

#include "core/parallel.hpp"
#include "lightkiln/error.hpp"
#include "scene/daylight.hpp"
#include "scene/files.hpp"
#include "scene/gltf/read.hpp"
#include "scene/import/foreign.hpp"
#include "scene/import/geometry.hpp"
#include "scene/instances.hpp"
#include "scene/lights.hpp"
#include "scene/materials.hpp"
#include "scene/pose.hpp"
#include "scene/refusal.hpp"
#include "scene/repair.hpp"

namespace lightkiln {
namespace {

Document read_document(const std::filesystem::path& file, Observer& observer) {
  check_input_file(file, "the file");
  const std::string extension = lower_case_extension(file);
  if (extension == ".gltf" || extension == ".glb") return read_gltf(file, observer);
  if (is_foreign_format(extension)) return import_foreign(file, observer);
  refuse("the file's name does not end in .gltf, .glb, .obj, .fbx, .dae or .ply", "export the scene as glTF");
}

std::vector<Mesh> load_meshes(const Document& document, const Hierarchy& hierarchy,
                              std::span<const MeshSource> sources) {
  std::vector<Mesh> meshes = import_geometry(document, sources);
  parallel_for(meshes.size(), 16, [&](std::size_t i) {
    meshes[i].name = sources[i].name;
    pose_at_rest(document, hierarchy, sources[i].node, *sources[i].primitive, meshes[i]);
  });
  return meshes;
}

Scene make_scene(const Document& document, const Settings& settings, Observer& observer) {
  const Hierarchy hierarchy = place_nodes(document.json, settings, observer);
  InstanceList list = list_instances(document, hierarchy, observer);
  if (list.instances.empty()) refuse("the scene has no triangles", "export it with its meshes");

  Scene scene;
  scene.instances = std::move(list.instances);
  scene.lights = read_lights(document.json, hierarchy, observer);
  scene.cameras = read_cameras(document.json, hierarchy, observer);

  MaterialReader materials(document, observer);
  std::vector<std::uint32_t> material_of_mesh;
  for (const MeshSource& source : list.meshes) material_of_mesh.push_back(materials.add_material_of(*source.primitive));
  parallel_invoke([&] { materials.decode_images(); },
                  [&] { scene.meshes = load_meshes(document, hierarchy, list.meshes); });
  materials.move_into(scene);
  for (std::size_t i = 0; i < scene.meshes.size(); ++i) scene.meshes[i].material = material_of_mesh[i];

  repair_meshes(scene, observer);
  return scene;
}

}  // namespace

LoadedScene load_scene(const std::filesystem::path& file, const Settings& settings, Observer& observer) {
  const auto about_file = [&](Failure failure, std::string_view message) {
    return Error(failure, fmt::format("{}: {}", file.string(), message));
  };
  LoadedScene loaded;
  try {
    loaded.document = std::make_shared<const Document>(read_document(file, observer));
    loaded.scene = make_scene(*loaded.document, settings, observer);
  } catch (const Error& error) {
    throw about_file(error.failure(), error.what());
  } catch (const Json::exception& error) {
    throw about_file(Failure::input, fmt::format("it is not valid glTF ({}); export the scene again", error.what()));
  } catch (const std::filesystem::filesystem_error& error) {
    throw about_file(Failure::input, fmt::format("it cannot be read ({}); check the path", error.code().message()));
  } catch (const std::bad_alloc&) {
    throw about_file(Failure::input, "it does not fit in memory; simplify or split the scene");
  }
  add_daylight(loaded.scene, settings, observer);
  return loaded;
}

}  // namespace lightkiln
