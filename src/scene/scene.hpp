#pragma once

#include <cstdint>
#include <glm/gtc/type_precision.hpp>
#include <optional>
#include <string>
#include <vector>

#include "core/image.hpp"
#include "core/math.hpp"
#include "lightkiln/settings.hpp"

// A validated scene in glTF's frame and units. Every index is in range and every number is finite.

namespace lightkiln {

enum class Wrap { repeat, clamp, mirror };

struct Texture {
  std::uint32_t image = 0;
  std::uint32_t uv_set = 0;    ///< Every mesh with this material has the set.
  glm::mat3x2 transform{1.F};  ///< Applied to (u, v, 1).
  Wrap wrap_u = Wrap::repeat;
  Wrap wrap_v = Wrap::repeat;
  bool nearest = false;
};

enum class AlphaMode { opaque, mask, blend };

struct Material {
  std::string name;
  vec4 base_color{1};                         ///< Linear, with alpha.
  std::optional<Texture> base_color_texture;  ///< sRGB, with linear alpha.
  vec3 emission{0};                           ///< cd/m2.
  std::optional<Texture> emission_texture;    ///< sRGB.
  float transmission = 0;
  std::optional<Texture> transmission_texture;  ///< Linear, in red.
  AlphaMode alpha_mode = AlphaMode::opaque;
  float alpha_cutoff = 0.5F;
  bool double_sided = false;
};

/// One glTF primitive in its own space, as a triangle list. Degenerate triangles may remain.
struct Mesh {
  std::string name;
  std::vector<vec3> positions;
  std::vector<vec3> normals;  ///< Empty for flat shading. Unit length, or zero where the file's is unusable.
  std::vector<vec4> colors;   ///< Linear; may be empty.
  std::vector<std::vector<vec2>> uv_sets;  ///< As in glTF, (0, 0) top left. A set that the mesh lacks is empty.
  std::vector<uvec3> triangles;            ///< Counter-clockwise from the front, unless the instance mirrors them.
  std::uint32_t material = 0;
};

struct Instance {
  std::string name;
  std::uint32_t mesh = 0;
  dmat4 to_world{1.0};
  std::uint32_t node = 0;       ///< In the scene's document.
  std::uint32_t primitive = 0;  ///< In that node's mesh.
  Mobility mobility = Mobility::fixed;
  float density_scale = 1;
};

enum class LightType { directional, point, spot };

struct Light {
  std::string name;
  LightType type = LightType::point;
  dvec3 position{0};
  vec3 direction{0, -1, 0};  ///< Unit; the way the light travels.
  vec3 intensity{1};         ///< Candela, or lux if directional.
  float range = 0;           ///< Metres; 0 is unlimited.
  float cos_inner = 1;
  float cos_outer = 0;
  Mobility mobility = Mobility::fixed;
};

/// Radiance from beyond the scene: `color`, times `image` if that has pixels.
struct Sky {
  vec3 color{0};
  Image<vec3> image;  ///< Equirectangular: +Y at the top, u = 0.5 + atan2(z, x) / 2 pi. Never negative.
};

struct Camera {
  std::string name;
  dmat4 to_world{1.0};     ///< It looks along -Z.
  float vertical_fov = 1;  ///< Radians.
};

struct Scene {
  std::vector<Image<glm::u8vec4>> images;  ///< Only those that the materials below use.
  std::vector<Material> materials;
  std::vector<Mesh> meshes;
  std::vector<Instance> instances;
  std::vector<Light> lights;
  std::vector<Camera> cameras;
  Sky sky;
};

}  // namespace lightkiln
