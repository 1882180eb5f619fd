#include "settings/options.hpp"

#include <bit>
#include <glm/gtc/type_ptr.hpp>

#include "core/limits.hpp"
#include "core/math.hpp"
#include "settings/launcher.hpp"

namespace lightkiln {
namespace {

using namespace field;

SkySetting read_sky(std::string_view typed) {
  if (!looks_like_numbers(typed)) return std::filesystem::path(parse_text(typed));
  const vec3 rgb = glm::make_vec3(parse_numbers(typed, 3, "R,G,B, or a file", 0, scene_limits::brightness).data());
  return std::array{rgb.x, rgb.y, rgb.z};
}

std::string write_sky(const SkySetting& sky) {
  if (const auto* file = std::get_if<std::filesystem::path>(&sky)) return file->string();
  return fmt::format("{}", fmt::join(std::get<0>(sky), ","));
}

Sun read_sun(std::string_view typed) {
  const vec4 v = glm::make_vec4(parse_numbers(typed, 4, "DX,DY,DZ,LUX").data());
  if (vec3(v) == vec3(0)) throw Error(Failure::usage, "use a direction other than 0,0,0");
  return {{v.x, v.y, v.z}, static_cast<float>(parse_number(split_list(typed)[3], 0, scene_limits::brightness))};
}

std::string write_sun(const Sun& sun) { return fmt::format("{},{}", fmt::join(sun.direction, ","), sun.lux); }

Shard read_shard(std::string_view typed) {
  if (typed == "auto") return shard_from_launcher();
  const std::size_t slash = typed.find('/');
  Shard shard{-1, 0};
  if (slash != std::string_view::npos) {
    shard = {static_cast<int>(parse_whole_number(typed.substr(0, slash), 0, max_shards)),
             static_cast<int>(parse_whole_number(typed.substr(slash + 1), 1, max_shards))};
  }
  if (shard.index < 0 || shard.index >= shard.count)
    throw Error(Failure::usage, "use auto, or I/N with I from 0 to N - 1");
  return shard;
}

Fields<Settings> quality_options() {
  using S = Settings;
  return {
      choice("quality", &S::quality, Names<4>{"draft", "standard", "final", "reference"},
             "Samples: 32, 128, 512, or 4096 with no cache or denoiser"),
      number("samples", &S::samples, 1, 1 << 20,
             "The budget for a texel or probe, which adaptive sampling moves around [by quality]"),
      number("bounces", &S::bounces, 0, 1024, "0 is direct light only [until the light has converged]"),
      toggle("denoise", &S::denoise, "Filter out the noise that is left [by quality]"),
      number("seed", &S::seed, 0, 0xFFFFFFFFU, "Chooses the noise"),
  };
}

Fields<Settings> atlas_options() {
  using S = Settings;
  return {
      number("texels-per-meter", &S::texels_per_meter, 1e-9, 1e9,
             "An even lightmap density [what the light needs, within the budget]"),
      number("lightmap-pages", &S::lightmap_pages, 1, 4096,
             "The budget for the lightmaps, in pages of --atlas-size [1]"),
      number("lightmap-memory", &S::lightmap_memory_mb, 1e-3, 1e6,
             "The same in MB on a GPU, for all layers in the largest --format", "MB"),
      number("atlas-size", &S::atlas_size, 16, 16384,
             "The largest page's side; pages shrink to fit and multiply as needed"),
      toggle("page-array", &S::page_array, "Give all pages one size, and keep each node on one of them [off]"),
      choice("filter", &S::filter, Names<2>{"bilinear", "bicubic"},
             "The engine's filter, which the gutters must be wide enough for"),
      number("mip-levels", &S::mip_levels, 0, 6, "Mip levels below the first in which charts must not mix"),
      checked<S>(
          number(
              "block-align", &S::block_align, 1, 12,
              "Keep charts out of each other's blocks of this side, for a later `encode`; --format does so by itself"),
          [](const S& s) { return 12 % s.block_align == 0; }, "use 4 or 6 for such blocks, or 12 for both"),
  };
}

Fields<Settings> light_options() {
  using S = Settings;
  return {
      make(
          "sky", &S::sky, "R,G,B|FILE",
          "Radiance in cd/m2, or an equirectangular .hdr or .exr [black, or daylight if nothing else lights the scene]",
          {Kind::numbers_or_path, 0, scene_limits::brightness, 3}, read_sky, write_sky),
      number("sky-rotation", &S::sky_rotation, -360, 360, "Turns the sky about +Y, counter-clockwise from above",
             "DEGREES"),
      number("sky-intensity", &S::sky_intensity, 0, 1e9, "Multiplies the sky"),
      text("sky-group", &S::sky_group, "NAME", "The light group of the sky"),
      make("sun", &S::sun, "DX,DY,DZ,LUX", "One more directional light, travelling along D",
           {Kind::numbers, -scene_limits::brightness, scene_limits::brightness, 4}, read_sun, write_sun),
      number("sun-angle", &S::sun_angle, 0, 90, "The angular diameter of directional lights; the real sun's is 0.53",
             "DEGREES"),
      number("light-scale", &S::light_scale, 0, 1e9, "Multiplies the scene file's lights"),
      number("emission-scale", &S::emission_scale, 0, 1e9, "Multiplies the scene file's emissive materials"),
  };
}

Fields<Settings> reading_options() {
  using S = Settings;
  return {
      number("units", &S::units, 1e-9, 1e9, "The length of one unit of the scene as it loads; 0.01 for centimetres",
             "METRES"),
      choice("up-axis", &S::up_axis, Names<3>{"x", "y", "z"}, "The axis that points up in the scene as it loads"),
      choice("sides", &S::sides, Names<2>{"auto", "front"},
             "Light the back of a double-sided face too where it can be seen, or never"),
  };
}

Fields<Settings> result_options() {
  using S = Settings;
  return {
      choice("engine", &S::engine, Names<2>{"any", "godot"},
             "godot adds --page-array, --filter bicubic, --volume-export godot, --reflections and --no-embed-hdr"),
      toggle("lightmaps", &S::lightmaps, "Bake lightmaps"),
      toggle("volume", &S::volume, "Bake the light volume"),
      choice("directional", &S::directional, Names<4>{"none", "dominant", "sh", "both"},
             "Also store where light comes from, for normal maps"),
      toggle("normal-maps", &S::normal_maps, "Apply the materials' normal maps during the bake"),
      number("ao", &S::ao, 1e-9, 1e12, "Also bake ambient occlusion out to this distance", "METRES"),
      toggle("bent-normals", &S::bent_normals, "Also bake the mean open direction, out to the distance of --ao"),
      number("blur", &S::blur, 0, 1e9, "Soften the light along surfaces, with this standard deviation", "METRES"),
      toggle("reflections", &S::reflections, "Also bake a reflection probe for each room, and one for outdoors [off]"),
      checked<S>(
          number("reflection-size", &S::reflection_size, 16, 512, "The side of a reflection probe's faces"),
          [](const S& s) { return std::has_single_bit<unsigned>(s.reflection_size); }, "use a power of two"),
      toggle("embed-hdr", &S::embed_hdr,
             "Put the lightmaps in scene.glb as Radiance images too, which plain importers complain of [on]"),
      toggle("combine", &S::combine, "Also write combined.glb, unlit, with albedo x light as its textures"),
      number("combine-scale", &S::combine_scale, 1, 16, "Pixels of those textures along one lightmap texel"),
      names("shafts", &S::shafts, Names<2>{"billboards", "extrusion"},
            "Also write light shafts as a GLB: billboards, extrusion"),
      toggle("report", &S::report, "Also write report.html, with pictures, atlases, warnings and times"),
      toggle("debug-images", &S::debug_images,
             "Also draw charts, density, validity, variance and the light before denoising"),
  };
}

Fields<Settings> run_options() {
  using S = Settings;
  return {
      toggle("update", &S::update, "Keep the layout of the bake in the folder, and trace only what an edit changed"),
      toggle("strict", &S::strict, "Exit with status 6 if there is any warning"),
      toggle("cache", &S::cache, "Keep stages and checkpoints, and use those of earlier bakes"),
      text("cache-dir", &S::cache_dir, "DIR", "Where to keep them [inside the output folder]"),
      number("time-limit", &S::time_limit, 1e-3, 1e9, "Finish in about this time, with fewer samples if need be",
             "SECONDS"),
      make("shard", &S::shard, "I/N|auto",
           "Trace part I, from 0, of N, for `lightkiln merge`; auto asks Open MPI or Slurm", {}, read_shard,
           [](const Shard& shard) { return fmt::format("{}/{}", shard.index, shard.count); }),
  };
}

}  // namespace

const Fields<Settings>& scene_options() {
  static const Fields<Settings> table = [] {
    Fields<Settings> all = grouped("Light", light_options());
    for (const Field<Settings>& option : grouped("Reading the scene", reading_options())) all.push_back(option);
    return all;
  }();
  return table;
}

const Fields<Settings>& bake_options() {
  static const Fields<Settings> table = [] {
    Fields<Settings> all;
    const auto add = [&](const Fields<Settings>& some) { all.insert(all.end(), some.begin(), some.end()); };
    add(grouped("Quality", quality_options()));
    add(grouped("Lightmap layout", atlas_options()));
    add(scene_options());
    add(grouped("What to bake", result_options()));
    include(all, &Settings::probes, grouped("Light volume", volume_options()));
    include(all, &Settings::encode, grouped("Texture formats", encode_options()));
    add(device_options<Settings>());
    add(grouped<Settings>("Device", {number("device-memory", &Settings::device_memory_mb, 0, 1 << 24,
                                            "The most MB to use on a Vulkan device; 0 is half of its memory")}));
    add(grouped("Pipelines", run_options()));
    return all;
  }();
  return table;
}

}  // namespace lightkiln
