// Pictures of a baked scene, and how far two pictures differ.
#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "lightkiln/error.hpp"
#include "lightkiln/observer.hpp"
#include "lightkiln/settings.hpp"

namespace lightkiln {

enum class View { lit, light, texels, probes, reference };
enum class MovableLight { pixel, object, proxy };
enum class ShaftMethod { none, march, radial, billboards, extrusion };

/// Each member has the meaning of the flag of its name.
struct RenderSettings {
  Backend backend = Backend::automatic;
  Tracer tracer = Tracer::automatic;
  std::optional<int> device;
  int threads = 0;

  View view = View::lit;
  int width = 960;
  int height = 540;
  int antialias = 2;  ///< Rays along each side of a pixel.
  int samples = 256;
  std::optional<float> exposure;

  std::optional<std::string> camera;
  std::optional<std::array<double, 3>> eye;
  std::optional<std::array<double, 3>> target;
  std::optional<float> fov;

  std::string format = "exr";
  MovableLight movable = MovableLight::pixel;
  std::optional<std::filesystem::path> scene;
  std::optional<std::filesystem::path> allow_read;

  std::optional<float> fog;  ///< Extinction, in 1 / m.
  float fog_anisotropy = 0.3F;
  float fog_noise = 0;
  float fog_noise_size = 1;
  int fog_steps = 32;
  ShaftMethod shafts = ShaftMethod::none;
};

struct RenderSummary {
  std::vector<std::string> unbuilt;  ///< Static objects of an edited scene that are new or have moved.
  double seconds = 0;
};

/// Draws the bake in `folder` into a .png or .exr file. Throws Error.
LIGHTKILN_API RenderSummary render(const std::filesystem::path& folder, const std::filesystem::path& image,
                                   const RenderSettings& settings, Observer& observer);

struct Comparison {
  double relative_error = 0;  ///< The mean of each pixel's error over its reference plus a twentieth of their mean.
  double rmse = 0;
  double flip = 0;  ///< The mean, from 0 to 1.
};

/// Compares two .exr, .hdr or .png images of one size, and draws FLIP's error to `heat_map` as a PNG. Throws Error.
LIGHTKILN_API Comparison compare(const std::filesystem::path& image, const std::filesystem::path& reference,
                                 const std::optional<std::filesystem::path>& heat_map = {});

}  // namespace lightkiln
