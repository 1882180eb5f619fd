// A validated scene in glTF's frame and units. Every index is in range and every number is finite.
#pragma once

#include <array>
#include <cstdint>
#include <glm/gtc/type_precision.hpp>
#include <optional>
#include <string>
#include <vector>

#include "core/image.hpp"
#include "core/math.hpp"
#include "lightkiln/settings.hpp"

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
  std::optional<vec3> bounce_albedo;      ///< Takes the base colour's place in bounces.
  std::optional<Texture> normal_texture;  ///< Linear; read only if the bake applies normal maps.
  float normal_scale = 1;
  std::string group;  ///< The light group of its emission; empty for the default one.

  /// The share of the light that it stops which it scatters out of its far side, tinted by `translucency_color`.
  float translucency = 0;
  std::optional<Texture> translucency_texture;  ///< Linear, in alpha.
  vec3 translucency_color{1};
  std::optional<Texture> translucency_color_texture;  ///< sRGB.
  /// The share that is metal, which has neither transmission nor translucency. It is 0 without its texture, since an
  /// even share is taken off those two instead.
  float metal = 0;
  std::optional<Texture> metal_texture;  ///< Linear, in blue.
  bool unlit = false;

  [[nodiscard]] bool is_see_through() const { return alpha_mode != AlphaMode::opaque || transmission > 0; }
  /// Pointers to all its texture members.
  static auto textures(auto& self) {
    return std::array{&self.base_color_texture, &self.emission_texture,     &self.transmission_texture,
                      &self.metal_texture,      &self.translucency_texture, &self.translucency_color_texture,
                      &self.normal_texture};
  }
  static void members(auto& self, auto& visit) {
    visit(self.name, self.base_color, self.emission, self.transmission, self.alpha_mode, self.alpha_cutoff,
          self.double_sided, self.bounce_albedo, self.normal_scale, self.group, self.translucency,
          self.translucency_color, self.metal, self.unlit);
    for (auto* texture : textures(self)) visit(*texture);
  }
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
  bool is_skinned = false;

  static void members(auto& self, auto& visit) {
    visit(self.name, self.positions, self.normals, self.colors, self.uv_sets, self.triangles, self.material,
          self.is_skinned);
  }
};

struct Instance {
  std::string name;
  std::uint32_t mesh = 0;
  dmat4 to_world{1.0};
  std::uint32_t node = 0;       ///< In the scene's document.
  std::uint32_t primitive = 0;  ///< In that node's mesh.
  Mobility mobility = Mobility::fixed;
  float density_scale = 1;
  bool cast_shadows = true;
  bool receive_lightmap = true;
  bool contribute_bounces = true;
  bool shaft = false;  ///< An opening for light shafts, which counts as movable and is never drawn.
  int lod = 0;
  bool last_lod = true;
  std::string sublevel;
  Sides sides = Sides::automatic;
  Role role = Role::automatic;  ///< Never Role::helper, which has no instance.

  // Set by inspect_scene(), which may cut a primitive into several instances.
  bool back = false;          ///< It is the back of its mesh: wound the other way, with its normals turned.
  bool single_sided = false;  ///< Whatever its material says, since another face stands for its other side.
  bool holds_lamp = false;    ///< The light of a lamp passes it within that lamp's `bulb_radius`.

  /// Whether it is there when every object is at that level of detail, or at its last.
  [[nodiscard]] bool shown_at(int level) const { return lod == level || (last_lod && lod < level); }
  [[nodiscard]] bool is_lightmapped() const { return mobility != Mobility::movable && receive_lightmap; }
  /// Whether it is part of the place that is baked, and not of its sky or of what moves through it.
  [[nodiscard]] bool is_scenery() const { return mobility != Mobility::movable && role != Role::backdrop; }
  [[nodiscard]] bool is_mirrored() const { return determinant(glm::dmat3(to_world)) < 0; }
  /// Whether it is the added side of a face that another instance has the front of.
  [[nodiscard]] bool is_second_side() const { return back && single_sided; }

  static void members(auto& self, auto& visit) {
    visit(self.name, self.mesh, self.to_world, self.node, self.primitive, self.mobility, self.density_scale,
          self.cast_shadows, self.receive_lightmap, self.contribute_bounces, self.shaft, self.lod, self.last_lod,
          self.sublevel, self.sides, self.role, self.back, self.single_sided, self.holds_lamp);
  }
};

/// Radians between the rows of a light's profile.
inline constexpr float profile_step = 3.14159265F / 720;

/// Of the shadowmask.
inline constexpr int mask_channels = 4;

struct Light {
  std::string name;
  LightType type = LightType::point;
  dvec3 position{0};
  vec3 direction{0, -1, 0};  ///< Unit; the way the light travels.
  vec3 intensity{1};         ///< Candela at its peak, or lux if directional.
  float range = 0;           ///< Metres; 0 is unlimited.
  float cos_inner = 1;
  float cos_outer = 0;
  Mobility mobility = Mobility::fixed;

  vec3 up{0, 0, -1};  ///< Its own +Y; not necessarily at right angles to `direction`.
  /// Of its sphere or disc, or for a directional light the sine of its angular radius.
  float radius = 0;
  vec2 size{1};  ///< Of a rectangle, or of one tile of a directional light's cookie.
  /// The share of `intensity` in each direction; empty for all of it. Rows run from `direction` to its opposite, and
  /// columns once round from its own +X towards +Y.
  Image<float> profile;
  std::optional<Texture> cookie;
  std::string group;              ///< Empty for the default one.
  int channel = -1;               ///< In the shadowmask, if it is stationary.
  float bulb_radius = 0;          ///< See Instance::holds_lamp.
  std::uint32_t node = no_index;  ///< In the scene's document, unless a setting has placed it.

  /// Its own +X.
  [[nodiscard]] vec3 right() const {
    const vec3 side = cross(direction, up);
    return normalize(dot(side, side) > 1e-8F
                         ? side
                         : cross(direction, std::abs(direction.y) < 0.9F ? vec3(0, 1, 0) : vec3(0, 0, -1)));
  }

  static void members(auto& self, auto& visit) {
    visit(self.name, self.type, self.position, self.direction, self.intensity, self.range, self.cos_inner,
          self.cos_outer, self.mobility, self.up, self.radius, self.size, self.profile, self.cookie, self.group,
          self.channel, self.bulb_radius, self.node);
  }
};

/// Radiance from beyond the scene: `color`, times `image` if that has pixels.
struct Sky {
  vec3 color{0};
  Image<vec3> image;   ///< Equirectangular: +Y at the top, u = 0.5 + atan2(z, x) / 2 pi. Never negative.
  float rotation = 0;  ///< Radians about +Y.
  std::string group;
};

struct Camera {
  std::string name;
  dmat4 to_world{1.0};     ///< It looks along -Z.
  float vertical_fov = 1;  ///< Radians.
};

/// A node that wants a Light Probe Proxy Volume.
struct ProxyRequest {
  std::string name;
  std::uint32_t node = 0;
  dmat4 to_world{1.0};
  NodeSettings settings;
  std::vector<std::uint32_t> instances;  ///< Its own, its sharers' and their children's.
  std::vector<std::uint32_t> sharers;    ///< The other nodes that use it.
};

/// A node that was left out, since no engine draws it.
struct Helper {
  std::string name;
  std::string kind;  ///< What it was taken for, and why.
};

struct Scene {
  std::vector<Image<glm::u8vec4>> images;  ///< Only those that the materials and the lights' cookies use.
  std::vector<Material> materials;
  std::vector<Mesh> meshes;
  std::vector<Instance> instances;
  std::vector<Light> lights;
  std::vector<Camera> cameras;
  Sky sky;
  std::vector<ProxyRequest> proxies;
  std::vector<Helper> helpers;

  [[nodiscard]] const Material& material_of(const Instance& instance) const {
    return materials[meshes[instance.mesh].material];
  }
};

}  // namespace lightkiln
