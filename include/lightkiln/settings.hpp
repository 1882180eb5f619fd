// The settings of a bake.
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "lightkiln/export.hpp"
#include "lightkiln/object_settings.hpp"

// Each member has the meaning of the flag of its name. Later versions add members at the end of each struct, so set
// them by name.

namespace lightkiln {

enum class Backend { automatic, vulkan, cpu };
enum class Tracer { automatic, bvh, ray_query };
enum class Quality { draft, standard, final, reference };
enum class Filter { bilinear, bicubic };
enum class Axis { x, y, z };
enum class Directional { none, dominant, sh, both };
enum class Container { ktx2, dds };
enum class EncodingQuality { low, normal, high };
enum class ColorSpace { linear, gamma };
enum class Effort { fast, best };
enum class Engine { any, godot };

/// A uniform radiance in cd/m2, or an equirectangular .hdr or .exr file.
using SkySetting = std::variant<std::array<float, 3>, std::filesystem::path>;

struct Sun {
  std::array<float, 3> direction{0, -1, 0};  ///< The way its light travels.
  float lux = 1;
};

struct Shard {
  int index = 0;
  int count = 1;
  bool automatic = false;  ///< It came from Open MPI or Slurm.
};

/// Which textures to write besides the EXR.
struct EncodeSettings {
  std::vector<std::string> formats;
  Container container = Container::ktx2;
  std::optional<std::string> platform;
  EncodingQuality encoding_quality = EncodingQuality::normal;
  ColorSpace color_space = ColorSpace::linear;
  std::optional<float> exposure;  ///< Empty is automatic.
  Effort effort = Effort::fast;
  bool mips = false;
  bool zstd = false;
  bool rgbm_fallback = false;
  float max_clipped = 0.01F;
};

struct VolumeSettings {
  std::optional<float> cell;
  std::vector<Box> bounds;
  std::optional<int> samples;
  float memory_mb = 256;
  float smoothing = 0.25F;
  float tolerance = 0.03F;
  std::optional<float> chunk;
  std::vector<std::string> exports;
  std::optional<float> grid_cell;
  float placement_scale = 1;
};

/// What to bake and how well. An empty optional takes its value from `quality`, `engine` or the scene.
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
  int block_align = 1;

  std::optional<SkySetting> sky;
  std::optional<Sun> sun;
  float sky_rotation = 0;  ///< Degrees about +Y.
  float sky_intensity = 1;
  std::optional<std::string> sky_group;
  float sun_angle = 0;  ///< Degrees across, for directional lights that have no size of their own.
  float light_scale = 1;
  float emission_scale = 1;

  bool lightmaps = true;
  bool volume = true;
  bool debug_images = false;
  Directional directional = Directional::none;
  bool normal_maps = false;
  std::optional<float> ao;
  bool bent_normals = false;
  float blur = 0;
  bool combine = false;
  int combine_scale = 4;
  std::vector<std::string> shafts;
  bool report = false;
  EncodeSettings encode;
  VolumeSettings probes;

  float units = 1;
  Axis up_axis = Axis::y;
  std::optional<std::filesystem::path> allow_read;
  bool strict = false;
  bool cache = true;
  std::optional<std::filesystem::path> cache_dir;
  std::optional<float> time_limit;
  std::optional<Shard> shard;

  // By name. They override `extras.lightkiln`.
  std::map<std::string, NodeSettings> nodes;
  std::map<std::string, LightSettings> lights;
  std::map<std::string, MaterialSettings> materials;
  std::map<std::string, DensityVolume> density_volumes;

  Sides sides = Sides::automatic;  ///< Or Sides::front. A node's own setting overrides it.

  // The budget for the lightmaps, in place of `texels_per_meter`. With both, the smaller holds.
  std::optional<int> lightmap_pages;
  std::optional<float> lightmap_memory_mb;

  std::optional<bool> embed_hdr;
  std::optional<bool> page_array;

  std::optional<bool> reflections;
  int reflection_size = 128;
  std::map<std::string, ReflectionProbe> reflection_probes;

  Engine engine = Engine::any;

  bool update = false;
};

/// The settings of a JSON config. Paths in it start from its folder. Throws Failure::usage, naming the file.
LIGHTKILN_API Settings read_config(const std::filesystem::path& file);

}  // namespace lightkiln
