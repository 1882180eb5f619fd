#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace lightkiln {

/// What a pilot round learned of one way of sampling one group.
struct Demand {
  float relative_noise = 0;  ///< Of a single sample, against all the light that the group gets.
  float importance = 1;
};

/// Shares out about `mean_samples` for each demand so that the mean relative error is least. Samples that would not
/// show are not spent, and no demand gets too few for what its pilot may have missed.
std::vector<std::uint32_t> allocate_samples(std::span<const Demand> demands, float mean_samples,
                                            std::uint32_t nominal_samples);

}  // namespace lightkiln
