#include "scene/import/foreign.hpp"

#include <assimp/MemoryIOWrapper.h>
#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <fmt/core.h>

#include <assimp/IOSystem.hpp>
#include <assimp/Importer.hpp>
#include <map>
#include <set>

#include "core/refusal.hpp"
#include "scene/files/files.hpp"
#include "scene/files/text_encoding.hpp"
#include "scene/gltf/embed_images.hpp"
#include "scene/import/fbx/fbx.hpp"
#include "scene/import/foreign_parts.hpp"
#include "scene/import/obj/obj.hpp"

namespace lightkiln {
namespace {

/// Lets assimp read the scene and its folder tree, and nothing else.
class FolderFileSystem : public Assimp::IOSystem {
 public:
  /// `scene` stands in for what the scene's file holds.
  FolderFileSystem(const std::filesystem::path& scene_file, const SharedBytes& scene, const SceneFolder& folder)
      : scene_file_(scene_file), folder_(folder), opened_{{scene_file, scene}} {}

  [[nodiscard]] const std::set<std::string>& missing() const { return missing_; }

  bool Exists(const char* name) const override { return find(name).has_value(); }
  char getOsSeparator() const override { return '/'; }
  void Close(Assimp::IOStream* stream) override { delete stream; }

  Assimp::IOStream* Open(const char* name, const char* /*mode*/) override {
    const std::optional<std::filesystem::path> file = find(name);
    if (!file || std::filesystem::is_empty(*file)) {
      missing_.insert(std::filesystem::path(name).filename().string());
      return nullptr;
    }
    SharedBytes& bytes = opened_[*file];
    if (bytes.size() == 0) bytes = read_input_file(*file, fmt::format("\"{}\"", name));
    return new Assimp::MemoryIOStream(bytes.unsigned_data(), bytes.size());
  }

 private:
  [[nodiscard]] std::optional<std::filesystem::path> find(std::string_view name) const {
    return name == scene_file_.filename().string() ? scene_file_ : folder_.find(name);
  }

  std::filesystem::path scene_file_;
  const SceneFolder& folder_;
  std::set<std::string> missing_;
  std::map<std::filesystem::path, SharedBytes> opened_;
};

/// COLLADA's falloff angle is where a spot ends. assimp takes it for the inner cone, and guesses a much wider outer
/// one.
void restore_collada_cones(const aiScene& scene) {
  for (aiLight* light : std::span(scene.mLights, scene.mNumLights)) light->mAngleOuterCone = light->mAngleInnerCone;
}

/// `importer` owns the result.
const aiScene& read_with_assimp(Assimp::Importer& importer, const std::filesystem::path& file, const SharedBytes& bytes,
                                const SceneFolder& folder, Observer& observer) {
  auto* files = new FolderFileSystem(file, bytes, folder);
  importer.SetIOHandler(files);  // The importer owns it.
  importer.SetPropertyBool(AI_CONFIG_IMPORT_FBX_PRESERVE_PIVOTS, false);
  importer.SetPropertyBool(AI_CONFIG_IMPORT_FBX_READ_LIGHTS, false);  // complete_fbx() does.
  importer.SetPropertyBool(AI_CONFIG_IMPORT_COLLADA_USE_COLLADA_NAMES, true);
  importer.SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
  const aiScene* scene =
      importer.ReadFile(file.filename().string(), aiProcess_ValidateDataStructure | aiProcess_Triangulate |
                                                      aiProcess_SortByPType | aiProcess_JoinIdenticalVertices);
  if (scene == nullptr || scene->mRootNode == nullptr) {
    refuse(fmt::format("assimp cannot read it ({})", importer.GetErrorString()), "export the scene again, or as glTF");
  }
  for (const std::string& name : files->missing()) {
    observer.warn(fmt::format("\"{}\" is empty, or not in the scene's folder or below it", name));
  }
  const auto deforms = [](const aiMesh* mesh) { return mesh->HasBones() || mesh->mNumAnimMeshes > 0; };
  if (scene->HasAnimations() || std::ranges::any_of(std::span(scene->mMeshes, scene->mNumMeshes), deforms)) {
    observer.warn("animations, skins and morphs are kept only from glTF; these meshes are baked as static, unposed");
  }
  return *scene;
}

/// Settings find things by name, so a guess at one matters.
void tell_of_legacy_names(const ForeignScene& scene, Observer& observer) {
  const auto tell = [&](const auto& things) {
    const auto legacy = std::ranges::find_if(things, [](const auto& thing) { return !is_utf8(thing.name); });
    if (legacy == things.end()) return false;
    observer.note(fmt::format("names such as \"{}\" are not in UTF-8, so their spelling is a guess; save it as UTF-8",
                              readable(legacy->name)));
    return true;
  };
  if (!tell(scene.nodes)) tell(scene.materials);
}

}  // namespace

Document import_foreign(const std::filesystem::path& file, const SceneFolder& folder, Observer& observer) {
  const std::string format = lower_case_extension(file);
  SharedBytes bytes = read_input_file(file, "the file");
  std::optional<ObjText> obj;
  if (format == ".obj") {
    obj = tidy_obj(bytes.text(), observer);
    bytes = obj->geometry;
  }
  if (format == ".fbx") bytes = tidy_fbx(bytes);

  Assimp::Importer importer;
  const aiScene& imported = read_with_assimp(importer, file, bytes, folder, observer);
  if (format == ".dae") restore_collada_cones(imported);
  ForeignScene scene = describe_assimp_scene(imported);
  if (obj) complete_obj(scene, *obj, file, folder, observer);
  if (format == ".fbx") complete_fbx(scene, imported, bytes.text(), folder, observer);
  tell_of_legacy_names(scene, observer);

  Document document;
  document.json["asset"] = {{"version", "2.0"}, {"generator", "lightkiln"}};
  add_foreign_materials(document, scene.materials, imported, folder, observer);
  add_foreign_nodes(document, scene.nodes, imported, observer);
  embed_images(document, folder, observer);
  return document;
}

}  // namespace lightkiln
