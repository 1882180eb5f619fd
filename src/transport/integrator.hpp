#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "transport/ledger.hpp"
#include "transport/receivers.hpp"
#include "transport/stage.hpp"
#include "transport/wavefront.hpp"

namespace lightkiln {

/// Irradiance / pi, and the variance of its luminance.
struct Layer {
  vec3 light{0};
  float variance = 0;
};

/// A receiver's light is the sum of two layers, kept apart because their noise and their detail differ.
struct ReceivedLight {
  Layer sampled;     ///< From light sampling: the sharp shadows.
  Layer gathered;    ///< From scattered rays: bounces, and broad sources.
  float hidden = 0;  ///< The share of its view that is the backs of faces.

  [[nodiscard]] vec3 total() const { return sampled.light + gathered.light; }
};

/// As in Round.
struct Visibility {
  std::uint32_t light_kind = gathering;
  float reach = kernel::unlimited;
  std::uint32_t channel = kernel::none;
};

struct TracePlan {
  std::uint32_t samples = 1;  ///< For the average receiver.
  int bounces = 0;
  std::uint32_t seed = 0;
  bool sample_lights = true;
  bool stationary_lights = false;  ///< Whether their direct light counts; their bounces always do.
  bool gather = true;
  bool denoised = false;                    ///< Whether a denoiser follows.
  std::vector<std::uint32_t> cache_levels;  ///< As in Round.
  std::uint32_t basis = kernel::basis_none;
  /// A round of `occlusion`, `masking` or `unshadowed`, in place of light. Its result is the layer `sampled`.
  std::optional<Visibility> visibility;
};

/// The light of some receivers.
struct Traced {
  std::vector<ReceivedLight> light;
  /// For each receiver, the moments of the layer `sampled`, then those of `gathered`.
  std::vector<vec3> moments;

  static void members(auto& self, auto& visit) { visit(self.light, self.moments); }
};

/// Called with the fraction that is done. It may throw to cancel.
using Progress = std::function<void(double)>;

/// How a trace takes part in checkpoints and shards.
struct TraceRun {
  Progress progress = [](double) {};
  Ledger* ledger = nullptr;
  Key key;  ///< Of the scene, its lighting and the receivers.
  /// Gives the plan's cache_levels, if any tile needs tracing. It may use the device.
  std::function<std::vector<std::uint32_t>()> prepare;
};

/// Estimates receivers' light, a tile of groups at a time. A pilot round shows where the noise is and where light comes
/// from, and is then thrown away, so adapting to it adds no bias.
class Integrator {
 public:
  Integrator(const Stage& stage, ReceiverSource receivers);

  /// Is given a tile's receivers and their light. Tiles come in one order, whatever the device.
  using Sink = std::function<void(std::span<const std::uint32_t>, const Traced&)>;

  void trace(TracePlan plan, const TraceRun& run, const Sink& sink);
  /// Receivers of other shards are left black.
  [[nodiscard]] Traced trace(const TracePlan& plan, const TraceRun& run);

 private:
  void load_tile(const std::vector<std::uint32_t>& groups);

  const Stage& stage_;
  ReceiverSource receivers_;
  ReceiverGroups groups_;
  std::vector<std::uint32_t> loaded_groups_;
};

}  // namespace lightkiln
