// The CPU backend's tracer for processors with AVX2.
//
// A lone ray's walk through a BVH mostly waits: for memory, and for branches that cannot be predicted. Here the rays of
// a packet take turns, a step each. A step tests eight boxes or eight triangles and has no branch, and the ray's next
// node is fetched while the others have their turns. So scattered rays cost little more than parallel ones. The step
// through a node follows Fuetterling et al. 2017.
#pragma once

#include "backend/cpu/cpu_tracer.hpp"

namespace lightkiln {

/// Null if this processor cannot run it, or if `geometry` has instances or nothing to trace.
std::unique_ptr<CpuTracer> make_vector_tracer(const Geometry& geometry);

}  // namespace lightkiln
