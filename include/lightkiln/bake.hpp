// Baking a scene, merging shards and encoding a bake, and the summary that each returns.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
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

/// One format over all pages.
struct EncodingSummary {
  std::string format;
  std::uint64_t bytes = 0;
  float scale = 1;
  double error = 0;    ///< Mean relative, against the EXR.
  double clipped = 0;  ///< The share of the texels past the format's range.
};

struct VolumeLevel {
  double cell = 0;
  std::uint64_t bricks = 0;
  std::uint64_t bytes = 0;  ///< On a GPU, with their visibility data.
};

struct VolumeSummary {
  std::vector<VolumeLevel> levels;  ///< Finest first.
  std::uint64_t bytes = 0;          ///< Of all that one light layer uploads.
  std::uint64_t probes = 0;         ///< Those that were traced.
  std::uint64_t buried_bricks = 0;  ///< Dropped, as are the next two.
  std::uint64_t predicted_bricks = 0;
  std::uint64_t over_budget_bricks = 0;
  std::vector<std::string> chunks;
  std::uint64_t unvisited_bricks = 0;  ///< Dropped, since little can be there.
};

/// What an update found changed, by name, and how much it traced.
struct UpdateSummary {
  std::vector<std::string> moved;  ///< Objects, as are the next four.
  std::vector<std::string> added;
  std::vector<std::string> removed;
  std::vector<std::string> reshaped;
  std::vector<std::string> restyled;  ///< Their materials or their settings have changed.
  std::vector<std::string> lights;    ///< Added, removed or changed.
  double texel_share = 1;             ///< That was traced, from 0 to 1.
  double probe_share = 1;
  bool kept_layout = false;
  std::string afresh;  ///< Why all was traced; empty if it was not.
};

/// What a bake did.
struct Summary {
  Settings settings;  ///< As used: what the presets, the scene and the machine decide is filled in.
  DeviceInfo device;
  std::uint64_t triangles = 0;
  std::uint64_t charts = 0;
  std::uint64_t texels = 0;  ///< Those that a surface covers.
  std::uint64_t rays = 0;
  std::vector<PageSize> pages;
  std::vector<StageTime> stages;
  std::vector<std::string> warnings;
  std::vector<std::string> groups;  ///< Empty unless there are several.
  std::vector<EncodingSummary> encodings;
  std::optional<VolumeSummary> volume;
  double tile_seconds = 0;  ///< The part of the time that shards would divide among them.

  bool unchanged = false;                     ///< The folder already held this bake, and was left alone.
  std::vector<std::filesystem::path> inputs;  ///< Every file that was read.

  std::vector<std::string> findings;  ///< What was guessed about the scene, or mended, a line each.

  /// The least and the most texels a metre, if they follow the light. `settings` then has those of the median texel.
  std::optional<std::array<float, 2>> density_range;

  std::vector<std::string> reflection_probes;  ///< Their names.

  std::optional<UpdateSummary> update;  ///< With Settings::update.
};

/// Bakes `scene` into the folder `output`. Throws Error, and then leaves an earlier bake in that folder as it was.
LIGHTKILN_API Summary bake(const std::filesystem::path& scene, const std::filesystem::path& output,
                           const Settings& settings, Observer& observer);

/// Makes one bake of the folders that all its shards wrote. Throws Error.
LIGHTKILN_API Summary merge(const std::vector<std::filesystem::path>& parts, const std::filesystem::path& output,
                            Observer& observer, int threads = 0);

/// Adds formats to a finished bake, with no tracing. With `strict` a warning is an Error, and nothing is written.
LIGHTKILN_API Summary encode(const std::filesystem::path& folder, const EncodeSettings& settings, Observer& observer,
                             bool strict = false, int threads = 0);

/// What a bake's manifest says of it. Throws Error.
LIGHTKILN_API Summary read_summary(const std::filesystem::path& folder);

}  // namespace lightkiln
