#include "scene/import/obj/obj.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <map>

#include "scene/files/text_encoding.hpp"
#include "scene/import/obj/mtl.hpp"
#include "scene/import/obj/statements.hpp"

namespace lightkiln {
namespace {

/// Spaces part the names after mtllib, but exporters also write names with spaces in them.
std::vector<std::string> library_names(std::string_view text, const SceneFolder& folder) {
  if (folder.find(unquoted(text))) return {std::string(unquoted(text))};
  std::vector<std::string> names;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view word = take_word(rest);
    const std::string_view name = unquoted(text.substr(0, word.data() + word.size() - text.data()));
    if (!rest.empty() && !lower_case(name).ends_with(".mtl") && !folder.find(name)) continue;
    names.emplace_back(name);
    text = rest;
  }
  return names;
}

/// A library's maps are named from its own folder, or by some exporters from the scene's.
void locate_maps(ForeignMaterial& material, const std::string& library, const SceneFolder& folder) {
  const std::string beside = library.substr(0, library.find_last_of("/\\") + 1);
  for (std::optional<ForeignMap>* map : {&material.color_map, &material.opacity_map, &material.emission_map,
                                         &material.metallic_map, &material.normal_map, &material.bump_map}) {
    if (map->has_value() && folder.find(beside + map->value().path)) map->value().path.insert(0, beside);
  }
}

class Libraries {
 public:
  Libraries(const SceneFolder& folder, const vec3& plain_color, Observer& observer)
      : folder_(folder), plain_color_(plain_color), observer_(observer) {}

  /// False if there is no such file.
  bool read(const std::string& name) {
    const std::optional<std::filesystem::path> file = folder_.find(name);
    if (!file || std::filesystem::is_empty(*file)) return false;
    if (!read_.insert(*file).second) return true;
    const std::string shown = readable(name);
    const SharedBytes bytes = read_input_file(*file, fmt::format("\"{}\"", shown));
    for (ForeignMaterial& material : read_mtl(bytes.text(), shown, plain_color_, observer_)) {
      locate_maps(material, name, folder_);
      // The first library to define a name wins.
      for (const std::string& reading : readings(material.name)) by_name_.try_emplace(reading, materials_.size());
      materials_.push_back(std::move(material));
    }
    return true;
  }

  /// The two files may be in different encodings, and then the name in UTF-8 is the true one.
  [[nodiscard]] std::optional<ForeignMaterial> find(const std::string& name) const {
    for (const std::string& reading : readings(name)) {
      if (!by_name_.contains(reading)) continue;
      ForeignMaterial material = materials_[by_name_.at(reading)];
      material.name = reading;
      return material;
    }
    return std::nullopt;
  }

 private:
  const SceneFolder& folder_;
  vec3 plain_color_;
  Observer& observer_;
  std::set<std::filesystem::path> read_;
  std::vector<ForeignMaterial> materials_;
  std::map<std::string, std::size_t> by_name_;
};

/// Empty for a name that assimp made up.
std::optional<std::size_t> index_in(std::string_view name, std::size_t count) {
  std::size_t index = count;
  std::from_chars(name.data(), name.data() + name.size(), index);
  return index < count ? std::optional(index) : std::nullopt;
}

std::vector<ForeignMaterial> read_materials(const ObjText& obj, const std::filesystem::path& file,
                                            const SceneFolder& folder, Observer& observer) {
  const vec3 plain_color(obj.has_colors ? 1.F : 0.6F);
  Libraries libraries(folder, plain_color, observer);
  bool library_missing = false;
  for (const std::string& statement : obj.libraries) {
    for (const std::string& name : library_names(statement, folder)) {
      if (libraries.read(name)) continue;
      observer.warn(fmt::format("\"{}\" is empty, or not in the scene's folder or below it", readable(name)));
      library_missing = true;
    }
  }
  // The pair may have been renamed together.
  if (library_missing) libraries.read(file.stem().string() + ".mtl");

  std::vector<ForeignMaterial> materials;
  std::vector<std::string> undefined;
  for (const std::string& name : obj.materials) {
    const std::optional<ForeignMaterial> found = libraries.find(name);
    materials.push_back(found.value_or(ForeignMaterial{name.empty() ? "DefaultMaterial" : name, plain_color}));
    if (!found && !name.empty()) undefined.push_back(fmt::format("\"{}\"", readable(name)));
  }
  if (!undefined.empty() && !library_missing) {
    observer.warn(fmt::format("no mtllib defines these materials, so they are plain: {}", fmt::join(undefined, ", ")));
  }
  return materials;
}

}  // namespace

void complete_obj(ForeignScene& scene, const ObjText& obj, const std::filesystem::path& file, const SceneFolder& folder,
                  Observer& observer) {
  for (ForeignNode& node : std::span(scene.nodes).subspan(1)) {
    if (const auto object = index_in(node.name, obj.objects.size())) node.name = obj.objects[*object];
    node.mesh_name = node.name;
    for (ForeignPart& part : node.parts) {
      part.material = index_in(scene.materials[part.material].name, obj.materials.size()).value_or(0);
    }
  }
  for (ForeignPart& part : scene.nodes[0].parts) part.material = 0;
  scene.materials = read_materials(obj, file, folder, observer);
}

}  // namespace lightkiln
