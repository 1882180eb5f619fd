#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "lightkiln/devices.hpp"
#include "lightkiln/error.hpp"
#include "lightkiln/observer.hpp"
#include "lightkiln/settings.hpp"

namespace lightkiln {

struct StageTime {
  std::string stage;
  double seconds = 0;
};

struct PageSize {
  int width = 0;
  int height = 0;
};

/// What a bake did.
struct Summary {
  Settings settings;  ///< As used: samples, bounces, denoise, texels_per_meter, backend and tracer are all decided.
  DeviceInfo device;
  std::uint64_t triangles = 0;
  std::uint64_t charts = 0;
  std::uint64_t texels = 0;  ///< Those that a surface covers.
  std::uint64_t rays = 0;
  std::vector<PageSize> pages;
  std::vector<StageTime> stages;
  std::vector<std::string> warnings;
};

/// Bakes `scene` into the folder `output`. Throws Error, and then leaves an earlier bake in that folder as it was.
Summary bake(const std::filesystem::path& scene, const std::filesystem::path& output, const Settings& settings,
             Observer& observer);

}  // namespace lightkiln
