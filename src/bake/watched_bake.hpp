// One update among the many of `bake --watch`.
#pragma once

#include "backend/device.hpp"
#include "core/key.hpp"
#include "lightkiln/bake.hpp"
#include "scene/load.hpp"

namespace lightkiln {

inline constexpr const char* rough_warning = "the folder's light is still rough; `bake --update` finishes it";

/// What lasts from one update to the next, and hears of each one's steps.
struct Watch {
  std::function<void(const LoadedScene&)> on_loaded;
  /// The folder then holds a whole bake, with rough light.
  std::function<void(const Summary&)> on_rough;

  std::unique_ptr<Device> device;
  Key device_choice;  ///< Of the settings that it was opened for.
  LoadedScene input;  ///< Its textures serve the next update.
};

/// As bake(), but it first writes rough light.
Summary bake_watched(const std::filesystem::path& scene, const std::filesystem::path& output, const Settings& settings,
                     Watch& watch, Observer& observer);

}  // namespace lightkiln
