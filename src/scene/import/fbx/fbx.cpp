#include "scene/import/fbx/fbx.hpp"

#include <assimp/scene.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/refusal.hpp"
#include "scene/files/text_encoding.hpp"
#include "scene/import/fbx/materials.hpp"
#include "scene/import/fbx/transforms.hpp"
#include "settings/typed_json.hpp"

namespace lightkiln {
namespace {

struct Model {
  const FbxObject* object = nullptr;
  FbxPose pose;
  bool visible = true;
};

/// The model of each node. assimp keeps the file's order, which tells apart models that share a name.
std::vector<Model> place_models(const FbxObject& root, std::span<const ForeignNode> nodes) {
  std::vector<Model> models(nodes.size());
  models[0].object = &root;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const Model& parent = models[i];
    std::vector<const FbxObject*> children = parent.object->parts("Model");
    std::erase_if(children,
                  [](const FbxObject* m) { return m->subtype() == "IKEffector" || m->subtype() == "FKEffector"; });
    if (children.size() != nodes[i].children.size())
      refuse_malformed(fmt::format("a child of \"{}\" is damaged", readable(nodes[i].name)));
    for (std::size_t k = 0; k < children.size(); ++k) {
      const FbxObject& child = *children[k];
      const bool visible =
          child.flag("Visibility", true) && (parent.visible || !child.flag("Visibility Inheritance", true));
      models[nodes[i].children[k]] = {&child, pose_of(child, parent.pose), visible};
    }
  }
  return models;
}

aiVector3D to_assimp(const vec3& v) { return {v.x, v.y, v.z}; }

/// A light shines along its -Y, unless it has a target. `target` is in the model's space.
aiLight describe_light(const FbxObject& light, const FbxObject& model, const std::optional<dvec3>& target) {
  aiLight result;
  result.mName = std::string(model.name());
  const double type = light.number("LightType", 0);
  if (type == 0) result.mType = aiLightSource_POINT;
  if (type == 1) result.mType = aiLightSource_DIRECTIONAL;
  if (type == 2) result.mType = aiLightSource_SPOT;
  const vec3 color = light.vector("Color", dvec3(1)) * light.number("Intensity", 100) / 100.;
  result.mColorDiffuse = {color.r, color.g, color.b};
  const auto angle = [&](std::string_view key, std::string_view old_key, double fallback) {
    return static_cast<float>(glm::radians(light.number(key, light.number(old_key, fallback))));
  };
  result.mAngleInnerCone = angle("InnerAngle", "HotSpot", 0);
  result.mAngleOuterCone = angle("OuterAngle", "Cone angle", 45);
  const dmat4 place = geometric_transform(model);
  result.mPosition = to_assimp(place[3]);
  result.mDirection = to_assimp(target ? *target - dvec3(place[3]) : -dvec3(place[1]));
  result.mUp = to_assimp(-place[2]);
  return result;
}

std::vector<aiLight> lights_of(const Model& model, std::span<const Model> models, Observer& observer) {
  std::vector<aiLight> lights;
  for (const FbxObject* attribute : model.object->parts("NodeAttribute")) {
    if (attribute->subtype() != "Light") continue;
    if (!attribute->flag("CastLightOnObject", true)) {
      observer.note(fmt::format("the light \"{}\" is switched off, and is left out", readable(model.object->name())));
      continue;
    }
    std::optional<dvec3> target;
    const auto aim = std::ranges::find(models, model.object->input("LookAtProperty"), &Model::object);
    if (aim != models.end() && std::isnormal(determinant(model.pose.to_root)))
      target = inverse(model.pose.to_root) * aim->pose.to_root[3];
    lights.push_back(describe_light(*attribute, *model.object, target));
  }
  return lights;
}

std::vector<std::string_view> uv_set_names(const FbxObject& model) {
  std::vector<std::string_view> names;
  for (const FbxObject* geometry : model.parts("Geometry")) {
    for (const FbxRecord& element : geometry->record->children) {
      if (element.name == "LayerElementUV") names.push_back(element.child("Name").value(0).text);
    }
  }
  return names;
}

/// In FBX a face has a slot, which each model fills with a material of its own. assimp gives all the models that share
/// a mesh the materials of one, and tells only their names.
class MaterialSlots {
 public:
  MaterialSlots(const ForeignScene& scene, std::span<const Model> models) {
    std::map<std::size_t, const FbxObject*> sources;
    std::set<const FbxObject*> taken;
    for (const std::size_t index : depth_first(scene.nodes)) {
      const std::vector<const FbxObject*> own = models[index].object->parts("Material");
      for (const ForeignPart& part : scene.nodes[index].parts) {
        const FbxObject*& source = sources[part.material];
        for (const FbxObject* candidate : own) {
          if (source == nullptr && candidate->name() == scene.materials[part.material].name &&
              taken.insert(candidate).second)
            source = candidate;
        }
        const auto slot = std::ranges::find(own, source);
        slots_.try_emplace(part.mesh, slot == own.end() ? 0 : slot - own.begin());
      }
    }
  }

  /// Null if the model leaves that slot empty.
  [[nodiscard]] const FbxObject* material_of(const FbxObject& model, unsigned mesh) const {
    const std::vector<const FbxObject*> own = model.parts("Material");
    return slots_.at(mesh) < own.size() ? own[slots_.at(mesh)] : nullptr;
  }

 private:
  /// The order in which assimp meets the models.
  static std::vector<std::size_t> depth_first(std::span<const ForeignNode> nodes) {
    std::vector<std::size_t> order;
    for (std::vector<std::size_t> pending{0}; !pending.empty();) {
      const ForeignNode& node = nodes[order.emplace_back(pending.back())];
      pending.pop_back();
      pending.insert(pending.end(), node.children.rbegin(), node.children.rend());
    }
    return order;
  }

  std::map<unsigned, std::size_t> slots_;
};

void replace_materials(ForeignScene& scene, const aiScene& imported, std::span<const Model> models,
                       FbxMaterialContext context) {
  const MaterialSlots slots(scene, models);
  scene.materials.clear();
  std::map<std::pair<const FbxObject*, bool>, std::size_t> indices;
  for (std::size_t i = 0; i < models.size(); ++i) {
    for (ForeignPart& part : scene.nodes[i].parts) {
      const FbxObject* source = slots.material_of(*models[i].object, part.mesh);
      const bool colors_alone = source == nullptr && imported.mMeshes[part.mesh]->HasVertexColors(0);
      const auto [known, is_new] = indices.try_emplace({source, colors_alone}, scene.materials.size());
      part.material = known->second;
      if (!is_new) continue;
      context.uv_sets = uv_set_names(*models[i].object);
      scene.materials.push_back(source != nullptr ? describe_fbx_material(*source, context)
                                                  : ForeignMaterial{"DefaultMaterial", vec3(colors_alone ? 1 : 0.8F)});
    }
  }
}

}  // namespace

SharedBytes tidy_fbx(const SharedBytes& file) {
  if (is_binary_fbx(file.text())) return file;
  const auto text = std::make_shared<const std::string>(to_utf8(file.text()) + '\n');
  return {text, std::as_bytes(std::span(*text))};
}

void complete_fbx(ForeignScene& scene, const aiScene& imported, std::string_view file, const SceneFolder& folder,
                  Observer& observer) {
  const FbxRecord records = read_fbx_records(file);
  const std::map<std::int64_t, FbxObject> objects = connect_fbx_objects(records);
  const std::vector<Model> models = place_models(objects.at(0), scene.nodes);
  for (std::size_t i = 0; i < models.size(); ++i) {
    const Model& model = models[i];
    ForeignNode& node = scene.nodes[i];
    node.transform = i == 0 ? fbx_to_gltf(*model.object) : model.pose.to_parent;
    node.mesh_transform = geometric_transform(*model.object);
    // Show, unlike Visibility, does not pass to the children.
    node.hidden = !model.visible || !model.object->flag("Show", true);
    node.lights = lights_of(model, models, observer);
  }
  const bool from_blender = records.child("FBXHeaderExtension").child("Creator").value(0).text.starts_with("Blender");
  replace_materials(scene, imported, models, {{}, from_blender, folder, observer});
}

}  // namespace lightkiln
