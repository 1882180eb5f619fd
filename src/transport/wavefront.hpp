#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "transport/stage.hpp"

namespace lightkiln {

/// The most samples of one job, so that it fits any device's batch.
inline constexpr std::uint32_t max_job_samples = min_batch_capacity / kernel::group_size;

/// The `light_kind` of scattered rays.
inline constexpr std::uint32_t gathering = 0;
/// That of scattered rays that only ask whether they meet anything.
inline constexpr std::uint32_t occlusion = 1U << 16U;
/// That of rays that ask whether one light is in view.
inline constexpr std::uint32_t masking = 1U << 17U;
/// That of the stationary lights of one channel, with no rays.
inline constexpr std::uint32_t unshadowed = 1U << 18U;

constexpr std::uint32_t moment_count(std::uint32_t basis) {
  return basis == kernel::basis_none      ? 0
         : basis == kernel::basis_surface ? kernel::surface_moments
                                          : kernel::probe_moments;
}

/// One way of sampling, for any jobs.
struct Round {
  /// One of the above, or the kernel::feature_* of the lights to sample.
  std::uint32_t light_kind = gathering;
  bool stationary_lights = false;

  int bounces = 0;
  /// Where paths may end at each depth: offsets into the buffer cache_light. Deeper ones use the last. Empty for none.
  std::vector<std::uint32_t> cache_levels;
  bool guided = false;    ///< Follows the guides that an earlier round learned for these groups.
  bool learning = false;  ///< Improves them.

  std::uint32_t basis = kernel::basis_none;  ///< Of what goes to the buffer `moments`.
  float reach = kernel::unlimited;           ///< For `occlusion`.
  std::uint32_t channel = kernel::none;      ///< For `masking` and `unshadowed`; none takes the brightest sun.
};

/// Traces `jobs`, at most one for each group of the buffer `points`, into the buffer `estimates`. Fills in first_row.
void run_round(const Stage& stage, const Round& round, std::vector<kernel::Job> jobs);

}  // namespace lightkiln
