// From the light of probes to the bricks that hold it.
#pragma once

#include "volume/probe_set.hpp"

namespace lightkiln {

/// For each of VolumePart::lights, the light of each probe.
using ProbeLayers = std::vector<std::vector<ProbeLight>>;

/// Gives the probes that are not among `traced` the mean of their neighbours, ring after ring.
void refill_probes(const ProbeSet& set, std::span<const std::uint32_t> traced, ProbeLayers& layers);

/// The resident part, then one for each chunk by name. Without `by_chunk` there is one part, in the order of the
/// bricks.
std::vector<VolumePart> assemble(const ProbeSet& set, const ProbeLayers& layers, bool by_chunk);

/// Flags the bricks of one level that have no children, are not forced, and whose parent gives their light to within
/// the relative error `tolerance`.
std::vector<bool> find_predicted(const ProbeSet& set, const ProbeLayers& layers, int level, float tolerance);

/// Flags the bricks that have a child.
std::vector<bool> find_parents(std::span<const PlannedBrick> bricks);

}  // namespace lightkiln
