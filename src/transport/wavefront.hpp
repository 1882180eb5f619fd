// Records the passes of one round of samples: a wavefront path tracer (Laine, Karras and Aila 2013).
#pragma once

#include <optional>

#include "transport/trace_plan.hpp"

namespace lightkiln {

/// The most samples of one job, so that it fits any device's batch.
inline constexpr std::uint32_t max_job_samples = min_batch_capacity / shader::group_size;

struct Round {
  Sampling sampling = Sampling::paths;
  /// Where its jobs add their shares. A pilot has none, and goes to the buffer pilot_estimates.
  std::optional<shader::LanePlace> layer;
  float basis_noise = 0;   ///< As in shader::Resolve.
  bool is_guided = false;  ///< Follows the guides that an earlier round learned for these groups.
  bool learns = false;     ///< Improves them.
};

/// Traces `jobs`, at most one for each group of the sweep that is bound. Fills in their first rows.
void run_round(const DeviceScene& device_scene, const TracePlan& plan, const Round& round,
               std::vector<shader::Job> jobs, const Progress& progress);

}  // namespace lightkiln
