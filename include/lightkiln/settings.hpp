#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <variant>

namespace lightkiln {

enum class Backend { automatic, vulkan, cpu };
enum class Tracer { automatic, bvh, ray_query };
enum class Quality { draft, standard, final, reference };
enum class Mobility { fixed, stationary, movable };  // `fixed` is spelt "static" in files
enum class Filter { bilinear, bicubic };

/// A uniform radiance in cd/m2, or an equirectangular .hdr or .exr file.
using SkySetting = std::variant<std::array<float, 3>, std::filesystem::path>;

struct Sun {
  std::array<float, 3> direction{0, -1, 0};  ///< The way its light travels.
  float lux = 1;
};

/// What a node's `extras.lightkiln` can say. It holds for the node's children too, unless they say otherwise.
struct NodeSettings {
  std::optional<Mobility> mobility;
  std::optional<float> density_scale;  ///< Multiplies texels_per_meter.
};

/// What to bake and how well. An empty optional takes its value from `quality` or from the scene.
struct Settings {
  Backend backend = Backend::automatic;
  Tracer tracer = Tracer::automatic;
  std::optional<int> device;  ///< An index into list_devices().
  int threads = 0;            ///< 0 is every core.
  int device_memory_mb = 0;   ///< 0 is half of the device's own memory.

  Quality quality = Quality::standard;
  std::optional<int> samples;
  std::optional<int> bounces;
  std::optional<bool> denoise;
  std::uint32_t seed = 0;

  std::optional<float> texels_per_meter;
  int atlas_size = 1024;
  Filter filter = Filter::bilinear;  ///< The widest filter that must not mix charts.
  int mip_levels = 0;                ///< Levels below the first that must not mix charts.

  std::optional<SkySetting> sky;
  std::optional<Sun> sun;

  bool lightmaps = true;
  bool volume = true;
  bool debug_images = false;

  /// By node name. Overrides the node's own `extras.lightkiln`.
  std::map<std::string, NodeSettings> nodes;
};

}  // namespace lightkiln
