#include "scene/gltf/gpu_instancing.hpp"

#include <fmt/core.h>

#include <glm/gtc/type_ptr.hpp>

#include "core/limits.hpp"
#include "core/refusal.hpp"
#include "scene/gltf/accessors.hpp"

namespace lightkiln {
namespace {

constexpr const char* instancing_extension = "EXT_mesh_gpu_instancing";

void set_instance_attribute(Json& instance, const std::string& name, std::span<const float> value) {
  if (name == "TRANSLATION") {
    instance["translation"] = json_array(value);
  } else if (name == "SCALE") {
    instance["scale"] = json_array(value);
  } else if (name == "ROTATION" && value.size() == 4) {
    const glm::vec4 unit = glm::normalize(glm::make_vec4(value.data()));  // It may have been quantized.
    instance["rotation"] = json_array(std::span(&unit.x, 4));
  } else {
    instance["extras"][name] = value.size() == 1 ? Json(value[0]) : json_array(value);
  }
}

std::vector<Json> instance_nodes(const Document& document, const Json& node) {
  const Json& attributes = member(extension(node, instancing_extension), "attributes");
  if (!attributes.is_object() || attributes.empty()) refuse_malformed("a node is instanced without attributes");
  const std::size_t count = read_accessor(document, attributes.front().get<std::size_t>()).count;
  check_limit(items(document.json, "nodes").size() + count, scene_limits::nodes, "nodes and GPU instances",
              "thin out the instances or split the scene");

  Json prototype;
  for (const char* key : {"mesh", "skin", "weights"}) {
    if (node.contains(key)) prototype[key] = node[key];
  }
  std::vector<Json> instances(count, prototype);
  if (const std::string name = text(node, "name"); !name.empty()) {
    for (std::size_t i = 0; i < count; ++i) instances[i]["name"] = fmt::format("{}_{}", name, i);
  }
  for (const auto& [name, index] : attributes.get_ref<const Json::object_t&>()) {
    const Elements elements = read_accessor(document, index.get<std::size_t>());
    if (elements.count != count) refuse_malformed("the instance attributes of a node differ in length");
    const std::vector<float> values = to_floats(elements);
    for (std::size_t i = 0; i < count; ++i) {
      set_instance_attribute(instances[i], name, std::span(values).subspan(i * elements.width, elements.width));
    }
  }
  return instances;
}

/// Morph weights belong to the nodes that now hold the mesh.
void retarget_weight_channels(Json& root, std::size_t node, std::size_t first_instance, std::size_t count) {
  for (Json& animation : editable_items(root, "animations")) {
    Json channels = Json::array();
    for (Json& channel : editable_items(animation, "channels")) {
      const Json& target = member(channel, "target");
      if (member(target, "node") != node || text(target, "path") != "weights") {
        channels.push_back(std::move(channel));
        continue;
      }
      for (std::size_t i = 0; i < count; ++i) {
        channel["target"]["node"] = first_instance + i;
        channels.push_back(channel);
      }
    }
    animation["channels"] = std::move(channels);
  }
}

}  // namespace

void expand_gpu_instancing(Document& document) {
  Json& root = document.json;
  const std::size_t node_count = items(root, "nodes").size();
  for (std::size_t index = 0; index < node_count; ++index) {
    const auto node = [&]() -> Json& { return root["nodes"][index]; };  // Appending moves the nodes.
    if (node().contains("mesh") && !extension(node(), instancing_extension).is_null()) {
      std::vector<Json> instances = instance_nodes(document, node());
      retarget_weight_channels(root, index, root["nodes"].size(), instances.size());
      for (Json& instance : instances) {
        const std::size_t child = append(root, "nodes", std::move(instance));
        append(node(), "children", child);
      }
      for (const char* key : {"mesh", "skin", "weights"}) node().erase(key);
    }
    erase_extension(node(), instancing_extension);
  }
  retract_extension(document, instancing_extension);
}

}  // namespace lightkiln
