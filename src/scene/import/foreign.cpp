#include "scene/import/foreign.hpp"

#include <assimp/MemoryIOWrapper.h>
#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <fmt/core.h>

#include <assimp/IOSystem.hpp>
#include <assimp/Importer.hpp>
#include <set>

#include "core/refusal.hpp"
#include "scene/files.hpp"
#include "scene/gltf/embed_images.hpp"
#include "scene/import/foreign_parts.hpp"

namespace lightkiln {
namespace {

/// Lets assimp read the scene and its folder tree, and nothing else.
class FolderFileSystem : public Assimp::IOSystem {
 public:
  FolderFileSystem(const std::filesystem::path& scene_file, const SceneFolder& folder, std::set<std::string>& missing)
      : scene_file_(scene_file), folder_(folder), missing_(missing) {}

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
  std::set<std::string>& missing_;
  std::map<std::filesystem::path, SharedBytes> opened_;
};

/// Some versions of assimp apply an FBX file's axes and unit to the root, and some only report them.
aiMatrix4x4 fbx_to_gltf(const aiScene& scene) {
  const auto setting = [&]<class Value>(const std::string& key, Value value) {
    if (scene.mMetaData != nullptr) scene.mMetaData->Get(key, value);
    return value;
  };
  const double centimetres = setting("UnitScaleFactor", double{setting("UnitScaleFactor", 1.F)});
  aiMatrix4x4 matrix;
  matrix.a1 = matrix.b2 = matrix.c3 = 0;
  int row = 0;
  for (const std::string axis : {"CoordAxis", "UpAxis", "FrontAxis"}) {
    const std::int32_t column = setting(axis, std::int32_t{row});
    if (column < 0 || column > 2) refuse_malformed(fmt::format("its {} is not X, Y or Z", axis));
    matrix[row++][column] = static_cast<float>(setting(axis + "Sign", std::int32_t{1}) * centimetres / 100);
  }
  return matrix;
}

/// COLLADA's falloff angle is where a spot ends. assimp takes it for the inner cone, and guesses a much wider outer
/// one.
void restore_collada_cones(const aiScene& scene) {
  for (aiLight* light : std::span(scene.mLights, scene.mNumLights)) light->mAngleOuterCone = light->mAngleInnerCone;
}

}  // namespace

Document import_foreign(const std::filesystem::path& file, const SceneFolder& folder, Observer& observer) {
  std::set<std::string> missing;
  Assimp::Importer importer;
  importer.SetIOHandler(new FolderFileSystem(file, folder, missing));  // The importer owns it.
  importer.SetPropertyBool(AI_CONFIG_IMPORT_FBX_PRESERVE_PIVOTS, false);
  importer.SetPropertyBool(AI_CONFIG_IMPORT_COLLADA_USE_COLLADA_NAMES, true);
  importer.SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
  const aiScene* scene =
      importer.ReadFile(file.filename().string(), aiProcess_ValidateDataStructure | aiProcess_Triangulate |
                                                      aiProcess_SortByPType | aiProcess_JoinIdenticalVertices);
  if (scene == nullptr || scene->mRootNode == nullptr) {
    refuse(fmt::format("assimp cannot read it ({})", importer.GetErrorString()), "export the scene again, or as glTF");
  }
  for (const std::string& name : missing) {
    observer.warn(fmt::format("\"{}\" is empty, or not in the scene's folder or below it", name));
  }
  const auto deforms = [](const aiMesh* mesh) { return mesh->HasBones() || mesh->mNumAnimMeshes > 0; };
  if (scene->HasAnimations() || std::ranges::any_of(std::span(scene->mMeshes, scene->mNumMeshes), deforms)) {
    observer.warn("animations, skins and morphs are kept only from glTF; these meshes are baked as static, unposed");
  }

  Document document;
  document.json["asset"] = {{"version", "2.0"}, {"generator", "lightkiln"}};
  add_foreign_materials(document, *scene, observer);
  if (lower_case_extension(file) == ".dae") restore_collada_cones(*scene);
  const bool is_fbx = lower_case_extension(file) == ".fbx";
  add_foreign_nodes(document, *scene, is_fbx ? fbx_to_gltf(*scene) : scene->mRootNode->mTransformation, observer);
  embed_images(document, folder, observer);
  return document;
}

}  // namespace lightkiln
