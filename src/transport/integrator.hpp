// Estimates the light of receivers, a tile of groups at a time.
#pragma once

#include "core/archive.hpp"
#include "core/key.hpp"
#include "transport/sweep.hpp"

namespace lightkiln {

/// A tile's light on its way to the host.
struct TileDownload {
  Download<vec4> terms;
  Download<float> hidden;

  /// Waits for it. Only this build can read the result.
  [[nodiscard]] Bytes bytes() const;
};

class Integrator {
 public:
  /// `device_scene` must outlive it.
  Integrator(const DeviceScene& device_scene, const Receivers& receivers);
  Integrator(const Integrator&) = delete;
  Integrator& operator=(const Integrator&) = delete;

  /// All tiles.
  [[nodiscard]] ReceivedLight trace(
      const TracePlan& plan, const Progress& progress = [](double) {});

  // The same in steps, for those who trace only some of the tiles.

  [[nodiscard]] std::size_t tile_count(const TracePlan& plan) const;
  /// Of the plan, its cache apart, and of the groups, which tell of any difference that rounding made to the receivers.
  [[nodiscard]] Key key(const TracePlan& plan) const;
  /// Where tiles can be added.
  [[nodiscard]] ReceivedLight darkness(const TracePlan& plan) const;
  /// Is shown the tiles of each sweep and their light, once those are recorded.
  using SweepListener = std::function<void(std::span<const std::size_t> tiles, const Lanes&)>;
  /// Traces some tiles into `light`.
  void add_tiles(const TracePlan& plan, std::span<const std::size_t> tiles, const ReceivedLight& light,
                 const Progress& progress, const SweepListener& listener = {});
  /// For each of the tiles that gave `lanes`.
  [[nodiscard]] std::vector<TileDownload> download(const TracePlan& plan, std::span<const std::size_t> tiles,
                                                   const Lanes& lanes) const;
  /// Adds a tile that was traced before.
  void add_tile(const TracePlan& plan, std::size_t tile, std::span<const std::byte> bytes,
                const ReceivedLight& light) const;

  [[nodiscard]] std::size_t receiver_count() const { return groups_.members.size(); }

 private:
  /// How many fill the device without keeping it for long.
  [[nodiscard]] std::size_t tiles_per_sweep(const TracePlan& plan) const;
  [[nodiscard]] Tile cut_tile(const TracePlan& plan, std::size_t tile) const;

  const DeviceScene& device_scene_;
  std::size_t index_end_;
  PlacePoints place_points_;
  ReceiverGroups groups_;
  Sweep sweep_;
};

/// A way to have an integrator trace a plan. The caller's may add the radiance cache, or leave tiles to others.
using Trace = std::function<ReceivedLight(Integrator&, const TracePlan&)>;

}  // namespace lightkiln
