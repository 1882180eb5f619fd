#pragma once

#include <algorithm>
#include <map>
#include <random>

#include "support/gltf_builder.hpp"

namespace lightkiln::test {

/// A scene to edit by name, and to save with its nodes in any order.
struct Level {
  struct Thing {
    Soup shape;
    vec3 at{0};
    vec3 albedo{0.6F};
    float yaw = 0;
    float emission = 0;
    Json material = Json::object();
    Json extras = Json::object();
  };
  struct Lamp {
    vec3 at{0};
    float candela = 4;
    Json extras = Json::object();
  };

  static constexpr float room_width = 4;

  /// A row of closed rooms along +X, from 0, each with a lamp, a crate and a door to the next.
  static Level rooms(int count) {
    Level level;
    const float length = room_width * static_cast<float>(count);
    level.things["shell"] = {box({0, 0, -2}, {length, 2.5F, 2}, true)};
    for (int i = 0; i < count; ++i) {
      const float x = room_width * static_cast<float>(i);
      const std::string number = std::to_string(i);
      level.things["crate" + number] = {crate(), {x + 1.2F, 0, -0.9F}};
      level.lamps["lamp" + number] = {{x + 2, 2, 0}};
      if (i > 0) level.things["wall" + number] = {partition(), {x, 0, 0}};
    }
    return level;
  }
  static Soup crate(float half = 0.25F) { return box({-half, 0, -half}, {half, 2 * half, half}); }
  /// With a door from Z = 0.8 to 1.6.
  static Soup partition() {
    return box({-0.1F, 0, -2}, {0.1F, 2.5F, 0.8F}) + box({-0.1F, 0, 1.6F}, {0.1F, 2.5F, 2}) +
           box({-0.1F, 2, 0.8F}, {0.1F, 2.5F, 1.6F});
  }

  std::filesystem::path save(const std::filesystem::path& folder, unsigned order = 0) const {
    std::vector<std::string> names;
    for (const auto& entry : things) names.push_back(entry.first);
    for (const auto& entry : lamps) names.push_back(entry.first);
    if (order != 0) std::shuffle(names.begin(), names.end(), std::mt19937(order));
    GltfBuilder gltf;
    for (const std::string& name : names) {
      const bool is_lamp = lamps.contains(name);
      const int index =
          is_lamp ? gltf.light("point", lamps.at(name).candela, lamps.at(name).at) : add(gltf, things.at(name));
      gltf.json["nodes"][index]["name"] = name;
      gltf.json["nodes"][index]["extras"]["lightkiln"] = is_lamp ? lamps.at(name).extras : things.at(name).extras;
    }
    return gltf.save(folder);
  }

  std::map<std::string, Thing> things;
  std::map<std::string, Lamp> lamps;

 private:
  static int add(GltfBuilder& gltf, const Thing& thing) {
    const Json extensions = thing.material.value("extensions", Json::object());
    for (const auto& extension : extensions.items()) gltf.uses(extension.key());
    return gltf.node({{"mesh", gltf.mesh(thing.shape, gltf.material(thing.albedo, thing.emission, thing.material))},
                      {"translation", {thing.at.x, thing.at.y, thing.at.z}},
                      {"rotation", {0, std::sin(thing.yaw / 2), 0, std::cos(thing.yaw / 2)}}});
  }
};

}  // namespace lightkiln::test
