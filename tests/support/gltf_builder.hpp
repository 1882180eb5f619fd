#pragma once

#include <array>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <glm/glm.hpp>
#include <glm/gtc/quaternion.hpp>
#include <glm/gtc/type_precision.hpp>
#include <nlohmann/json.hpp>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "support/scenes.hpp"
#include "support/temp_folder.hpp"

// Small glTF scenes for tests:
//
//   GltfBuilder scene;
//   scene.add(floor_quad(2), scene.material({0.5, 0.5, 0.5}));
//   scene.light("point", 10, {0, 1.5, 0});
//   const TempFolder folder;
//   const auto file = scene.save(folder.path());

namespace lightkiln::test {

using Json = nlohmann::json;

/// Three corners to a triangle, with no indices.
using Triangles = Soup;

inline Triangles floor_quad(float half = 2, glm::vec3 center = {}) { return ground(half, center); }

/// Faces down. With quad_uvs(), U runs along +X and V along +Z.
inline Triangles ceiling_quad(float half, glm::vec3 center) { return overhead(half, center); }

/// The unit square for each of `quads` quads; a box has six.
inline std::vector<glm::vec2> quad_uvs(int quads = 1) {
  std::vector<glm::vec2> uvs;
  for (int i = 0; i < quads; ++i) uvs.insert(uvs.end(), {{0, 0}, {1, 0}, {1, 1}, {0, 0}, {1, 1}, {0, 1}});
  return uvs;
}

/// An uncompressed RGBA PNG of up to 16,000 pixels, top row first.
inline std::string png_file(std::uint32_t width, const std::vector<glm::u8vec4>& pixels) {
  const auto word = [](std::size_t value) {
    return std::string{char(value >> 24U), char(value >> 16U), char(value >> 8U), char(value)};
  };
  const auto chunk = [&](const std::string& type, const std::string& data) {
    std::uint32_t crc = ~0U;
    for (const char byte : type + data) {
      crc ^= static_cast<std::uint8_t>(byte);
      for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1U) ^ ((crc & 1U) * 0xEDB88320U);
    }
    return word(data.size()) + type + data + word(~crc);
  };
  std::string rows;
  for (std::size_t i = 0; i < pixels.size(); ++i) {
    if (i % width == 0) rows += '\0';
    rows += {char(pixels[i].r), char(pixels[i].g), char(pixels[i].b), char(pixels[i].a)};
  }
  std::uint32_t sum = 1;
  std::uint32_t sum_of_sums = 0;
  for (const char byte : rows) {
    sum = (sum + static_cast<std::uint8_t>(byte)) % 65521;
    sum_of_sums = (sum_of_sums + sum) % 65521;
  }
  const std::size_t size = rows.size();
  const std::string stored_block{0x78, 0x01, 0x01, char(size), char(size >> 8U), char(~size), char(~size >> 8U)};
  return "\x89PNG\r\n\x1A\n" + chunk("IHDR", word(width) + word(pixels.size() / width) + std::string{8, 6, 0, 0, 0}) +
         chunk("IDAT", stored_block + rows + word(sum_of_sums << 16U | sum)) + chunk("IEND", "");
}

/// Methods that add something return its index. `fields` are merged into what they add, and `json` is free to edit.
class GltfBuilder {
 public:
  Json json = Json::parse(R"({"asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": []}]})");

  int push(const char* collection, Json item, const Json& fields = Json::object()) {
    item.merge_patch(fields);
    json[collection].push_back(std::move(item));
    return static_cast<int>(json[collection].size()) - 1;
  }

  /// Lists an extension as used, and returns its name.
  std::string uses(const std::string& name) {
    Json& used = json["extensionsUsed"];
    if (std::find(used.begin(), used.end(), Json(name)) == used.end()) used.push_back(name);
    return name;
  }

  template <class Container>
  int view(const Container& values) {
    const auto bytes = std::as_bytes(std::span(values));
    const int index = push("bufferViews", {{"buffer", 0}, {"byteOffset", blob_.size()}, {"byteLength", bytes.size()}});
    blob_.append(reinterpret_cast<const char*>(bytes.data()), bytes.size());
    blob_.resize((blob_.size() + 3) / 4 * 4);
    return index;
  }

  /// Of floats or float vectors, unless `fields` give another componentType and type.
  template <class Value>
  int accessor(const std::vector<Value>& values, const Json& fields = Json::object()) {
    const std::string type = sizeof(Value) == 4 ? "SCALAR" : "VEC" + std::to_string(sizeof(Value) / 4);
    return push("accessors",
                {{"bufferView", view(values)}, {"componentType", 5126}, {"count", values.size()}, {"type", type}},
                fields);
  }

  int indices(const std::vector<std::uint32_t>& values) { return accessor(values, {{"componentType", 5125}}); }

  /// A nearest-filtered texture. Returns its textureInfo.
  Json texture(std::uint32_t width, const std::vector<glm::u8vec4>& pixels) {
    return texture_of({{"bufferView", view(png_file(width, pixels))}, {"mimeType", "image/png"}});
  }

  Json texture_of(const Json& image) {
    const int sampler = push("samplers", {{"magFilter", 9728}, {"minFilter", 9728}});
    return {{"index", push("textures", {{"source", push("images", image)}, {"sampler", sampler}})}};
  }

  /// `emission` is white, in cd/m2.
  int material(glm::vec3 albedo = {}, float emission = 0, const Json& fields = Json::object()) {
    Json result;
    result["pbrMetallicRoughness"] = {{"baseColorFactor", {albedo.r, albedo.g, albedo.b, 1}}, {"metallicFactor", 0}};
    if (emission > 0) {
      result["emissiveFactor"] = {1, 1, 1};
      result["extensions"][uses("KHR_materials_emissive_strength")]["emissiveStrength"] = emission;
    }
    return push("materials", result, fields);
  }

  /// One primitive, into which `fields` go. Without a material it is black.
  int mesh(const Triangles& corners, int material_index = -1, const Json& fields = Json::object()) {
    glm::vec3 low = corners.at(0);
    glm::vec3 high = low;
    for (const glm::vec3& corner : corners) {
      low = glm::min(low, corner);
      high = glm::max(high, corner);
    }
    Json primitive{{"material", material_index < 0 ? material() : material_index}};
    primitive["attributes"]["POSITION"] =
        accessor(corners, {{"min", {low.x, low.y, low.z}}, {"max", {high.x, high.y, high.z}}});
    primitive.merge_patch(fields);
    return push("meshes", {{"primitives", Json::array({primitive})}});
  }

  /// Fields for mesh() or add() that give the primitive one more attribute.
  template <class Value>
  Json attribute(const std::string& name, const std::vector<Value>& values) {
    Json fields;
    fields["attributes"][name] = accessor(values);
    return fields;
  }

  /// A root of the scene.
  int node(const Json& fields) {
    const int index = push("nodes", fields);
    json["scenes"][0]["nodes"].push_back(index);
    return index;
  }

  /// A mesh and a node for it. Returns the node.
  int add(const Triangles& corners, int material_index = -1, const Json& fields = Json::object()) {
    return node({{"mesh", mesh(corners, material_index, fields)}});
  }

  /// A KHR_lights_punctual light and a node for it. Returns the node.
  int light(const std::string& type, double intensity, glm::dvec3 position = {}, glm::dvec3 direction = {0, -1, 0},
            const Json& fields = Json::object()) {
    const std::string name = uses("KHR_lights_punctual");
    Json& lights = json["extensions"][name]["lights"];
    lights.push_back({{"type", type}, {"intensity", intensity}});
    lights.back().merge_patch(fields);
    const glm::dquat turn(glm::dvec3(0, 0, -1), glm::normalize(direction));
    Json holder{{"translation", {position.x, position.y, position.z}}, {"rotation", {turn.x, turn.y, turn.z, turn.w}}};
    holder["extensions"][name]["light"] = lights.size() - 1;
    return node(holder);
  }

  /// Puts the whole scene under one more node, such as {{"scale", {-1, 1, 1}}}.
  int wrap(const Json& fields) {
    Json& roots = json["scenes"][0]["nodes"];
    const int index = push("nodes", {{"children", roots}}, fields);
    roots = Json::array({index});
    return index;
  }

  /// Writes input.gltf and input.bin, and returns the former's path.
  std::filesystem::path save(const std::filesystem::path& folder) const {
    Json whole = json;
    if (!blob_.empty() && !whole.contains("buffers"))
      whole["buffers"][0] = {{"uri", "input.bin"}, {"byteLength", blob_.size()}};
    std::ofstream(folder / "input.bin", std::ios::binary) << blob_;
    std::ofstream(folder / "input.gltf") << whole;
    return folder / "input.gltf";
  }

 private:
  std::string blob_;
};

}  // namespace lightkiln::test
