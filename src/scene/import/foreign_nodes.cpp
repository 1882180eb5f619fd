#include <fmt/core.h>

#include <bit>
#include <numbers>

#include "core/limits.hpp"
#include "core/refusal.hpp"
#include "scene/import/foreign_parts.hpp"

namespace lightkiln {
namespace {

constexpr const char* lights_extension = "KHR_lights_punctual";

void set_matrix(Json& node, aiMatrix4x4 matrix) {
  if (matrix == aiMatrix4x4()) return;
  matrix.Transpose();
  node["matrix"] = json_array(std::bit_cast<std::array<float, 16>>(matrix));
}

/// A node at `position` whose -Z is `forward`, as glTF's lights and cameras need.
Json aimed_node(const aiString& name, const aiVector3D& position, aiVector3D forward, const aiVector3D& up) {
  const aiVector3D z = forward.SquareLength() > 0 ? -forward.Normalize() : aiVector3D(0, 0, 1);
  aiVector3D x = up ^ z;
  if (x.SquareLength() == 0) x = (std::abs(z.y) < 0.9F ? aiVector3D(0, 1, 0) : aiVector3D(1, 0, 0)) ^ z;
  const aiVector3D y = z ^ x.Normalize();
  Json node;
  node["name"] = name.C_Str();
  set_matrix(node, {x.x, y.x, z.x, position.x, x.y, y.y, z.y, position.y, x.z, y.z, z.z, position.z, 0, 0, 0, 1});
  return node;
}

/// Null for a kind of light that glTF lacks.
Json convert_light(const aiLight& source) {
  Json light;
  if (source.mType == aiLightSource_DIRECTIONAL) light["type"] = "directional";
  if (source.mType == aiLightSource_POINT) light["type"] = "point";
  if (source.mType == aiLightSource_SPOT) {
    // assimp's angles span the whole cone.
    const float outer =
        std::clamp(source.mAngleOuterCone / 2, 1e-3F, std::nextafter(std::numbers::pi_v<float> / 2, 0.F));
    light["type"] = "spot";
    light["spot"]["outerConeAngle"] = outer;
    light["spot"]["innerConeAngle"] = std::clamp(source.mAngleInnerCone / 2, 0.F, std::nextafter(outer, 0.F));
  }
  if (light.is_null()) return light;
  const aiColor3D& color = source.mColorDiffuse;
  const float intensity = std::max({1.F, color.r, color.g, color.b});
  light["color"] = json_array(std::array{color.r / intensity, color.g / intensity, color.b / intensity});
  light["intensity"] = intensity;
  return light;
}

class NodeWriter {
 public:
  NodeWriter(Document& document, const aiScene& scene) : document_(document), scene_(scene) {}

  void add_tree(const aiMatrix4x4& root_transform) {
    std::vector<const aiNode*> order{scene_.mRootNode};
    for (std::size_t index = 0; index < order.size(); ++index) {
      const aiNode& source = *order[index];
      Json node;
      node["name"] = source.mName.C_Str();
      set_matrix(node, index == 0 ? root_transform : source.mTransformation);
      if (source.mNumMeshes > 0) node["mesh"] = mesh_of({source.mMeshes, source.mMeshes + source.mNumMeshes});
      for (const aiNode* child : std::span(source.mChildren, source.mNumChildren)) {
        append(node, "children", order.size());
        order.push_back(child);
      }
      check_limit(order.size(), scene_limits::nodes, "nodes", "merge meshes or split the scene");
      by_name_.try_emplace(source.mName.C_Str(), append(document_.json, "nodes", std::move(node)));
    }
    document_.json["scenes"][0]["nodes"][0] = 0;
    document_.json["scene"] = 0;
  }

  void add_light(const aiLight& source, Observer& observer) {
    Json light = convert_light(source);
    if (light.is_null()) {
      observer.warn(fmt::format("the ambient or area light \"{}\" is left out; use --sky or an emissive mesh",
                                source.mName.C_Str()));
      return;
    }
    Json node = aimed_node(source.mName, source.mPosition, source.mDirection, source.mUp);
    node["extensions"][lights_extension]["light"] =
        append(document_.json["extensions"][lights_extension], "lights", std::move(light));
    declare_extension(document_, lights_extension);
    attach(std::move(node));
  }

  void add_camera(const aiCamera& source) {
    const float aspect = source.mAspect > 0 ? source.mAspect : 1;
    Json camera;
    camera["type"] = "perspective";
    camera["perspective"]["yfov"] = 2 * std::atan(std::tan(source.mHorizontalFOV / 2) / aspect);
    camera["perspective"]["znear"] = std::max(source.mClipPlaneNear, 1e-3F);
    Json node = aimed_node(source.mName, source.mPosition, source.mLookAt, source.mUp);
    node["camera"] = append(document_.json, "cameras", std::move(camera));
    attach(std::move(node));
  }

 private:
  std::size_t mesh_of(const std::vector<unsigned>& parts) {
    const auto [known, is_new] = meshes_.try_emplace(parts);
    if (!is_new) return known->second;
    Json mesh;
    mesh["name"] = scene_.mMeshes[parts[0]]->mName.C_Str();
    for (const unsigned part : parts)
      append(mesh, "primitives", make_foreign_primitive(document_, *scene_.mMeshes[part]));
    known->second = append(document_.json, "meshes", std::move(mesh));
    return known->second;
  }

  /// assimp ties a light or camera to the node of the same name.
  void attach(Json node) {
    const auto named = by_name_.find(text(node, "name"));
    const std::size_t child = append(document_.json, "nodes", std::move(node));
    append(document_.json["nodes"][named == by_name_.end() ? 0 : named->second], "children", child);
  }

  Document& document_;
  const aiScene& scene_;
  std::map<std::vector<unsigned>, std::size_t> meshes_;
  std::map<std::string, std::size_t> by_name_;
};

}  // namespace

void add_foreign_nodes(Document& document, const aiScene& scene, const aiMatrix4x4& root_transform,
                       Observer& observer) {
  NodeWriter writer(document, scene);
  writer.add_tree(root_transform);
  if (scene.HasLights()) observer.note("this format's lights have no physical unit; they are read as candela and lux");
  for (const aiLight* light : std::span(scene.mLights, scene.mNumLights)) writer.add_light(*light, observer);
  for (const aiCamera* camera : std::span(scene.mCameras, scene.mNumCameras)) writer.add_camera(*camera);
}

}  // namespace lightkiln
