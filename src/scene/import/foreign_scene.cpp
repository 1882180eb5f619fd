#include "scene/import/foreign_scene.hpp"

#include <assimp/scene.h>

#include <glm/gtc/type_ptr.hpp>
#include <map>
#include <span>

#include "core/limits.hpp"
#include "core/refusal.hpp"

namespace lightkiln {
namespace {

template <class Value>
Value property(const aiMaterial& material, const char* key, unsigned type, unsigned index, Value value) {
  material.Get(key, type, index, value);
  return value;
}

vec3 color_of(const aiMaterial& material, const char* key, unsigned type, unsigned index, float fallback) {
  const aiColor3D color = property(material, key, type, index, aiColor3D(fallback));
  return {color.r, color.g, color.b};
}

MapWrap wrap_of(int mode) {
  if (mode == aiTextureMapMode_Clamp || mode == aiTextureMapMode_Decal) return MapWrap::clamp;
  return mode == aiTextureMapMode_Mirror ? MapWrap::mirror : MapWrap::repeat;
}

std::optional<ForeignMap> map_of(const aiMaterial& material, aiTextureType type) {
  const aiString path = property(material, AI_MATKEY_TEXTURE(type, 0), aiString());
  if (path.length == 0) return std::nullopt;
  const auto uv = property(material, AI_MATKEY_UVTRANSFORM(type, 0), aiUVTransform());
  return ForeignMap{path.C_Str(),
                    {.uv_set = std::max(0, property(material, AI_MATKEY_UVWSRC(type, 0), 0)),
                     .scale = {uv.mScaling.x, uv.mScaling.y},
                     .offset = {uv.mTranslation.x, uv.mTranslation.y},
                     .rotated = uv.mRotation != 0,
                     .wrap_u = wrap_of(property(material, AI_MATKEY_MAPPINGMODE_U(type, 0), 0)),
                     .wrap_v = wrap_of(property(material, AI_MATKEY_MAPPINGMODE_V(type, 0), 0))}};
}

ForeignMaterial describe_material(const aiMaterial& source) {
  ForeignMaterial material{.name = source.GetName().C_Str(),
                           .color_map = map_of(source, aiTextureType_DIFFUSE),
                           .opacity = property(source, AI_MATKEY_OPACITY, 1.F),
                           .opacity_map = map_of(source, aiTextureType_OPACITY),
                           .emission = color_of(source, AI_MATKEY_COLOR_EMISSIVE, 0),
                           .emission_map = map_of(source, aiTextureType_EMISSIVE),
                           .normal_map = map_of(source, aiTextureType_NORMALS),
                           .double_sided = property(source, AI_MATKEY_TWOSIDED, 0) != 0};
  // A texture replaces the colour, which exporters leave at some grey.
  if (!material.color_map) material.color = color_of(source, AI_MATKEY_COLOR_DIFFUSE, 1);
  if (material.emission_map && material.emission == vec3(0)) material.emission = vec3(1);
  return material;
}

}  // namespace

ForeignScene describe_assimp_scene(const aiScene& scene) {
  ForeignScene result;
  for (const aiMaterial* material : std::span(scene.mMaterials, scene.mNumMaterials)) {
    result.materials.push_back(describe_material(*material));
  }

  std::map<std::string, std::size_t> by_name;
  std::vector<const aiNode*> order{scene.mRootNode};
  for (std::size_t index = 0; index < order.size(); ++index) {
    const aiNode& source = *order[index];
    ForeignNode node{source.mName.C_Str(), transpose(glm::make_mat4(source.mTransformation[0]))};
    for (const unsigned mesh : std::span(source.mMeshes, source.mNumMeshes)) {
      node.parts.push_back({mesh, scene.mMeshes[mesh]->mMaterialIndex});
    }
    if (!node.parts.empty()) node.mesh_name = scene.mMeshes[node.parts[0].mesh]->mName.C_Str();
    for (const aiNode* child : std::span(source.mChildren, source.mNumChildren)) {
      node.children.push_back(order.size());
      order.push_back(child);
    }
    check_limit(order.size(), scene_limits::nodes, "nodes", "merge meshes or split the scene");
    by_name.try_emplace(node.name, index);
    result.nodes.push_back(std::move(node));
  }

  // assimp ties a light or camera to the node of the same name. Without one, it goes to the root.
  const auto owner = [&](const aiString& name) -> ForeignNode& { return result.nodes[by_name[name.C_Str()]]; };
  for (const aiLight* light : std::span(scene.mLights, scene.mNumLights)) owner(light->mName).lights.push_back(*light);
  for (const aiCamera* camera : std::span(scene.mCameras, scene.mNumCameras)) {
    owner(camera->mName).cameras.push_back(camera);
  }
  return result;
}

}  // namespace lightkiln
