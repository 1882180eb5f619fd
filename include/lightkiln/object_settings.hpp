// Settings for one thing in a scene. Each has the key of its name in the config, and in `extras.lightkiln`.
#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace lightkiln {

enum class Mobility { fixed, stationary, movable };  // `fixed` is spelt "static" in files
enum class LightType { directional, point, spot, rectangle, disc };
enum class Sides { automatic, front, both };  // `automatic` is spelt "auto" in files
enum class Role { automatic, object, backdrop, helper };
enum class ProxyMode { none, local, world, custom };
enum class ProxyProbes { corners, centres };
enum class ProxyFormat { full, half };  // `full` is spelt "float" in files

/// The low corner, then the high one, in metres.
using Box = std::array<double, 6>;

struct NodeSettings {
  // These hold for the node's children too, unless they say otherwise.
  std::optional<Mobility> mobility;
  std::optional<float> density_scale;  ///< Multiplies texels_per_meter.
  std::optional<bool> cast_shadows;
  std::optional<bool> receive_lightmap;
  std::optional<bool> contribute_bounces;
  std::optional<std::string> sublevel;  ///< The volume's finest bricks around it go into a chunk of this name.
  std::optional<bool> shaft;            ///< Its faces are openings for light shafts, and take no other part.

  // A Light Probe Proxy Volume for this node and its children together.
  std::optional<ProxyMode> proxy_volume;
  std::optional<Box> proxy_bounds;     ///< For ProxyMode::custom, in the node's space.
  std::optional<float> proxy_density;  ///< Probes a metre.
  std::optional<std::array<int, 3>> proxy_resolution;
  std::optional<ProxyProbes> proxy_probes;
  std::optional<ProxyFormat> proxy_format;

  // These two hold for its children as well.
  std::optional<Sides> sides;  ///< Which sides of its double-sided faces get a lightmap.
  std::optional<Role> role;    ///< What it is, where lightkiln would otherwise guess.

  std::optional<std::string> proxy_of;  ///< The node whose proxy volume it and its children share.
};

/// Changes a light. With a `type` and a name that no light has, it adds one.
struct LightSettings {
  std::optional<bool> remove;
  std::optional<LightType> type;
  std::optional<Mobility> mobility;
  std::optional<std::string> group;
  std::optional<std::array<double, 3>> position;
  std::optional<std::array<float, 3>> direction;  ///< The way its light travels.
  std::optional<std::array<float, 3>> up;         ///< The top of its rectangle or cookie.
  std::optional<std::array<float, 3>> color;
  std::optional<float> intensity;  ///< Candela at its peak, or lux if directional.
  std::optional<float> range;
  std::optional<float> inner_angle;  ///< Degrees from a spot's axis.
  std::optional<float> outer_angle;
  std::optional<float> radius;               ///< Of a point or spot light's sphere, or of a disc.
  std::optional<float> angular_diameter;     ///< Of a directional light, in degrees.
  std::optional<std::array<float, 2>> size;  ///< Of a rectangle, or of one tile of a directional light's cookie.
  std::optional<std::filesystem::path> ies;
  std::optional<std::filesystem::path> cookie;
};

struct MaterialSettings {
  std::optional<std::array<float, 3>> albedo;    ///< For bounces, in place of the base colour.
  std::optional<std::array<float, 3>> emission;  ///< cd/m2.
  std::optional<std::string> group;
  std::optional<float> transmission;  ///< The share of light that passes straight through.
};

/// A convex part of space where the volume's levels are limited. Level 0 is the finest, and 2 the coarsest.
struct DensityVolume {
  std::optional<Box> bounds;
  std::vector<std::array<double, 4>> planes;  ///< Inside is where a x + b y + c z + d is not negative.
  int finest_level = 0;
  int coarsest_level = 2;
};

/// A cube map of the finished light, for shiny surfaces. It needs a position, bounds or both.
struct ReflectionProbe {
  std::optional<std::array<double, 3>> position;  ///< Empty is the middle of its bounds.
  std::optional<Box> bounds;                      ///< Its room. Without one, all that it sees counts as far away.
  float rotation = 0;                             ///< Of the bounds, in degrees about +Y through their middle.
};

}  // namespace lightkiln
