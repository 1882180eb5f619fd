// The flags of each command, and the keys of each kind of object.
#pragma once

#include "lightkiln/render.hpp"
#include "lightkiln/settings.hpp"
#include "settings/field.hpp"

namespace lightkiln {

const Fields<Settings>& bake_options();
/// Those of `bake` that say what the scene is and what lights it.
const Fields<Settings>& scene_options();
const Fields<EncodeSettings>& encode_options();
const Fields<VolumeSettings>& volume_options();
const Fields<RenderSettings>& render_options();

const Fields<NodeSettings>& node_fields();
const Fields<LightSettings>& light_fields();
const Fields<MaterialSettings>& material_fields();
const Fields<DensityVolume>& density_volume_fields();
const Fields<ReflectionProbe>& reflection_probe_fields();

template <std::size_t Count>
using Names = std::array<std::string_view, Count>;

inline constexpr Names<3> backend_names{"auto", "vulkan", "cpu"};
inline constexpr Names<3> tracer_names{"auto", "bvh", "ray-query"};
inline constexpr Names<3> mobility_names{"static", "stationary", "movable"};
inline constexpr Names<5> light_type_names{"directional", "point", "spot", "rectangle", "disc"};
inline constexpr Names<2> container_names{"ktx2", "dds"};
inline constexpr Names<2> color_space_names{"linear", "gamma"};
inline constexpr Names<20> format_names{
    "exr",      "rgbm",          "dldr",          "rgbd",      "hdr",           "half",          "rgb9e5",
    "bc6h",     "astc-hdr-4x4",  "astc-hdr-6x6",  "rgbm-bc3",  "rgbm-astc-4x4", "rgbm-astc-6x6", "rgbm-etc2",
    "dldr-bc3", "dldr-astc-4x4", "dldr-astc-6x6", "dldr-etc1", "dldr-etc2",     "dldr-pvrtc"};
inline constexpr Names<11> platform_names{"desktop",
                                          "webgl",
                                          "ios",
                                          "tvos",
                                          "ios-pvrtc",
                                          "android-astc",
                                          "openharmony-astc",
                                          "android-etc2",
                                          "openharmony-etc2",
                                          "android-etc",
                                          "openharmony-etc"};

[[nodiscard]] inline bool is_sound_box(const Box& box) { return box[0] < box[3] && box[1] < box[4] && box[2] < box[5]; }
inline constexpr const char* box_remedy = "give the low corner first, and a high corner above it on every axis";

/// The options that choose where rays are traced, for any settings that have them.
template <class Owner>
Fields<Owner> device_options() {
  return field::grouped<Owner>(
      "Device",
      {
          field::choice("backend", &Owner::backend, backend_names,
                        "auto takes a hardware Vulkan device if there is one, else the CPU"),
          field::choice("tracer", &Owner::tracer, tracer_names,
                        "On Vulkan; auto takes ray queries on hardware that has them"),
          field::number("device", &Owner::device, 0, 1023, "A number from `lightkiln devices` [the most capable]"),
          field::number("threads", &Owner::threads, 0, 4096, "0 is every core"),
          field::text("allow-read", &Owner::allow_read, "DIR",
                      "One more folder tree from which a scene may name files"),
      });
}

}  // namespace lightkiln
