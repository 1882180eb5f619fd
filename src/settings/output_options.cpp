#include "settings/options.hpp"

#include <algorithm>

namespace lightkiln {

using namespace field;

const Fields<EncodeSettings>& encode_options() {
  using S = EncodeSettings;
  static const std::string formats =
      "Textures to write besides the EXR: " + join(std::span(format_names).subspan(1), ", ");
  static const std::string platforms = "Add the format that Unity uses there: " + join(platform_names, ", ");
  static const Fields<S> table{
      names("format", &S::formats, format_names, formats),
      choice("container", &S::container, container_names, "For all but the PNG and .hdr formats"),
      make(
          "platform", &S::platform, "NAME", platforms,
          {.kind = Kind::choice, .names = {platform_names.begin(), platform_names.end()}},
          [](std::string_view typed) { return std::string(platform_names[parse_choice(typed, platform_names)]); },
          [](const std::string& name) { return name; }),
      choice("encoding-quality", &S::encoding_quality, Names<3>{"low", "normal", "high"},
             "For --platform: dLDR, RGBM or HDR"),
      choice("color-space", &S::color_space, color_space_names, "The Unity project's, for RGBM and dLDR"),
      make(
          "exposure", &S::exposure, "N|auto",
          "Multiplies the light before encoding; 1 gives Unity's plain ranges [auto: the least error, or 1 for "
          "--platform]",
          {Kind::number_or_auto, 1e-20, 1e20},
          [](std::string_view typed) {
            return typed == "auto" ? std::nullopt : std::optional<float>(parse_number(typed, 1e-20, 1e20));
          },
          [](float value) { return fmt::format("{}", value); }),
      choice("effort", &S::effort, Names<2>{"fast", "best"}, "How hard block encoders search"),
      toggle("mips", &S::mips, "Write mip levels, in which no texel mixes charts"),
      toggle("zstd", &S::zstd, "Compress KTX2 files with Zstandard"),
      toggle("rgbm-fallback", &S::rgbm_fallback, "With rgb9e5, also write rgbm for devices that lack it"),
      number("max-clipped", &S::max_clipped, 0, 1, "The share of texels that a format may clip without a warning"),
  };
  return table;
}

const Fields<VolumeSettings>& volume_options() {
  using S = VolumeSettings;
  static const Fields<S> table{
      number("volume-cell", &S::cell, 1e-9, 1e9, "The volume's finest cell [by where things can be]", "METRES"),
      checked<S>(
          runs("volume-bounds", &S::bounds, "X0,Y0,Z0,X1,Y1,Z1",
               "An importance volume; give it again for more [the scene, but for wide open ground]"),
          [](const S& s) { return std::ranges::all_of(s.bounds, is_sound_box); }, box_remedy),
      number("volume-samples", &S::samples, 1, 1 << 22, "The budget for a probe [--samples, or 4 times the quality's]"),
      number("volume-memory", &S::memory_mb, 0.01, 8192,
             "The volume's budget; the finest bricks farthest from geometry go first", "MB"),
      number("volume-smoothing", &S::smoothing, 0, 1, "How much of their ringing to take out of the probes that ring"),
      number("volume-tolerance", &S::tolerance, 0, 1,
             "Drop bricks that their parent predicts to within this relative error"),
      number("volume-chunk", &S::chunk, 1e-9, 1e12,
             "Put the finest bricks in one chunk for each grid cell of this size", "METRES"),
      names("volume-export", &S::exports, Names<4>{"three", "bevy", "samples", "godot"},
            "Also write the volume as: three, bevy, samples, godot"),
      number("volume-grid-cell", &S::grid_cell, 1e-9, 1e12,
             "The cell of the three and bevy grids [the finest, up to 64 an axis]", "METRES"),
      number("volume-placement-scale", &S::placement_scale, 0.1, 100, "Multiplies the spacing of the exported samples"),
  };
  return table;
}

const Fields<RenderSettings>& render_options() {
  using S = RenderSettings;
  static const Fields<S> table = [] {
    Fields<S> all{
        choice("view", &S::view, Names<5>{"lit", "light", "texels", "probes", "reference"}, "What to draw"),
        number("width", &S::width, 1, 8192, "In pixels"),
        number("height", &S::height, 1, 8192, "In pixels"),
        number("antialias", &S::antialias, 1, 8, "Rays along each side of a pixel"),
        number("samples", &S::samples, 1, 1 << 20, "Paths for a pixel of the reference view"),
        number("exposure", &S::exposure, 1e-20, 1e20, "Multiplies a PNG's light before tone mapping [automatic]"),
        text("camera", &S::camera, "NAME", "A camera of the scene by name or number, or auto [its first, else auto]"),
        numbers("eye", &S::eye, "X,Y,Z", -1e12, 1e12, "Look from here"),
        numbers("target", &S::target, "X,Y,Z", -1e12, 1e12, "Look at this point"),
        number("fov", &S::fov, 0.01, 175, "The vertical field of view [the camera's, else 55]", "DEGREES"),
        text("format", &S::format, "NAME", "Read the lightmaps in this format of the bake's"),
        choice("movable", &S::movable, Names<3>{"pixel", "object", "proxy"}, "How movable objects read the volume"),
        text("scene", &S::scene, "FILE", "An edited scene to draw with this bake's light"),
        number("fog", &S::fog, 0, 1e6, "Extinction in 1/m, of fog lit by the volume [0, or 0.12 with --shafts]"),
        number("fog-anisotropy", &S::fog_anisotropy, -0.95, 0.95, "The g of the Henyey-Greenstein phase function"),
        number("fog-noise", &S::fog_noise, 0, 1, "How much the fog's density varies"),
        number("fog-noise-size", &S::fog_noise_size, 1e-6, 1e9, "The size of its patches", "METRES"),
        number("fog-steps", &S::fog_steps, 1, 1024, "Steps along each ray"),
        choice("shafts", &S::shafts, Names<5>{"none", "march", "radial", "billboards", "extrusion"},
               "How to draw light shafts"),
    };
    for (const Field<S>& option : device_options<S>()) all.push_back(option);
    return all;
  }();
  return table;
}

}  // namespace lightkiln
