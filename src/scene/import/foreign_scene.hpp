// What a file that is not glTF says, in terms that all such formats share. Meshes stay with assimp.
#pragma once

#include <assimp/light.h>

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/math.hpp"

struct aiCamera;
struct aiScene;

namespace lightkiln {

enum class MapWrap { repeat = 10497, clamp = 33071, mirror = 33648 };  ///< glTF's numbers.

/// How a map lies on a mesh, with V running up: uv x scale + offset.
struct MapPlacement {
  int uv_set = 0;
  vec2 scale{1};
  vec2 offset{0};
  bool rotated = false;
  MapWrap wrap_u = MapWrap::repeat;
  MapWrap wrap_v = MapWrap::repeat;

  bool operator==(const MapPlacement&) const = default;
};

/// Where a map that holds one value has it. `any` is alpha if that varies, and otherwise luminance.
enum class MapChannel { red, green, blue, alpha, luminance, any };

struct ForeignMap {
  std::string path;  ///< In the file's own encoding.
  MapPlacement placement;
  MapChannel channel = MapChannel::any;
};

/// Each map multiplies its factor, as in glTF.
struct ForeignMaterial {
  std::string name;
  vec3 color{1};
  std::optional<ForeignMap> color_map;
  float opacity = 1;
  std::optional<ForeignMap> opacity_map;
  std::optional<float> alpha_cutoff;
  vec3 emission{0};
  std::optional<ForeignMap> emission_map;
  float transmission = 0;
  std::optional<ForeignMap> transmission_map;
  float metallic = 0;
  std::optional<ForeignMap> metallic_map;
  float roughness = 1;
  std::optional<ForeignMap> normal_map;
  std::optional<ForeignMap> bump_map;  ///< Of heights or of normals; only its pixels tell.
  float normal_scale = 1;
  bool double_sided = false;
};

struct ForeignPart {
  unsigned mesh = 0;  ///< In assimp's scene.
  std::size_t material = 0;

  bool operator<(const ForeignPart& other) const {
    return std::pair(mesh, material) < std::pair(other.mesh, other.material);
  }
};

struct ForeignNode {
  std::string name;  ///< In the file's own encoding.
  dmat4 transform{1};
  dmat4 mesh_transform{1};  ///< Moves its parts, but not its children.
  bool hidden = false;      ///< Says nothing of its children.
  std::vector<ForeignPart> parts;
  std::string mesh_name;
  std::vector<aiLight> lights;
  std::vector<const aiCamera*> cameras;
  std::vector<std::size_t> children;
};

struct ForeignScene {
  std::vector<ForeignNode> nodes;  ///< The root first, and parents before their children.
  std::vector<ForeignMaterial> materials;
};

/// The scene as assimp understands it.
ForeignScene describe_assimp_scene(const aiScene& scene);

}  // namespace lightkiln
