#include "backend/cpu/kernels.hpp"

#include <bit>
#include <cmath>
#include <utility>

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define FOR_EACH_PROCESSOR , gnu::target_clones("arch=x86-64-v3", "default")
#else
#define FOR_EACH_PROCESSOR
#endif

// The C++ meaning of the words that shaders/include/prelude.glsl defines for GLSL.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define OUT(Type) Type&
#define INOUT(Type) Type&
#define IN(Type) const Type&
#define UNROLL
#define HAS(feature) ((features & (feature)) != 0U)
#define PASS_OVER(name, length)                                             \
  [[gnu::flatten FOR_EACH_PROCESSOR]] void run_##name() {                   \
    for (uint index = 0, end = (length); index < end; ++index) name(index); \
  }                                                                         \
  void name(uint i)
#define PASS(name) PASS_OVER(name, params.count)
#define RAY_PASS(name) PASS_OVER(name, queues[0].rays.w)
// NOLINTEND(bugprone-macro-parentheses)

namespace lightkiln::kernel {
namespace {

using glm::atan;

using glm::exp;
using glm::floor;
using glm::mix;

// NOLINTBEGIN(readability-identifier-naming): GLSL's names.
int bitCount(uint x) { return std::popcount(x); }
uint floatBitsToUint(float x) { return std::bit_cast<uint>(x); }
vec4 unpackUnorm4x8(uint x) {
  return vec4(glm::ivec4(x & 255U, (x >> 8U) & 255U, (x >> 16U) & 255U, x >> 24U)) / 255.F;
}
// A batch runs on one thread, and no two batches write the same place.
uint atomicAdd(uint& counter, uint value) { return std::exchange(counter, counter + value); }
void atomicMin(uint& place, uint value) { place = std::min(place, value); }
// NOLINTEND(readability-identifier-naming)

/// The shaders' functions become members, and their buffers member pointers.
struct Shaders {
  const KernelBindings& bindings;
  const Params params;
  const uint features = bindings.features;

// NOLINTBEGIN(bugprone-macro-parentheses)
#define INPUT(slot, Type, name) const Type* const name = static_cast<const Type*>(bindings.buffers[slot]);
#define OUTPUT(slot, Type, name) Type* const name = static_cast<Type*>(bindings.buffers[slot]);
#define SCRATCH OUTPUT
#define TEXELS(slot, Type, name)
// NOLINTEND(bugprone-macro-parentheses)
#include "include/buffers.glsl"

  [[nodiscard]] Hit next_hit(const Ray& ray, float after, bool /*any_opaque*/) const {
    return bindings.scene->next_hit(ray, after);
  }

#include "include/see_through.glsl"
#include "pass_sources.inc"

  // The two passes of shaders/tracers, with packets for the first step. Only rays that meet a see-through surface go
  // on alone.
  void run_trace_closest() {
    for (uint first = 0, end = queues[0].rays.w; first < end; first += EmbreeScene::packet_size) {
      const uint count = min<uint>(EmbreeScene::packet_size, end - first);
      bindings.scene->first_hits({rays + params.source + first, count}, hits + first);
      for (uint i = first; i < first + count; ++i) {
        const Hit facing = facing_twin(hits[i]);
        const bool passes = is_see_through(hits[i]) && passes_through(params.source + i, facing, 0);
        hits[i] = passes ? stopping_hit(params.source + i, facing.distance * past_layer, 1) : facing;
        // `shade` is bound by these loads, which can overlap with tracing instead.
        if (hits[i].triangle == none || params.mode != 0) continue;
        __builtin_prefetch(triangles + (hits[i].triangle & ~hit_back_face), 0, 2);
        if (params.cache_level != none) __builtin_prefetch(cache_triangles + (hits[i].triangle & ~hit_back_face), 0, 2);
      }
    }
  }

  void run_trace_shadow() {
    for (uint first = 0, end = queues[0].shadows.w; first < end; first += EmbreeScene::packet_size) {
      const uint count = min<uint>(EmbreeScene::packet_size, end - first);
      std::array<Blocker, EmbreeScene::packet_size> blockers;
      bindings.scene->blockers({shadow_rays + first, count}, blockers.data());
      for (uint i = first; i < first + count; ++i) {
        if (blockers[i - first] == Blocker::opaque) continue;
        const vec3 passed = blockers[i - first] == Blocker::nothing ? vec3(1) : transmittance(i);
        results[shadow_rays[i].slot] += shadow_light[i] * vec4(passed, 0);
      }
    }
  }
};

}  // namespace
}  // namespace lightkiln::kernel

namespace lightkiln {

void run_kernel(Kernel kernel, const KernelBindings& bindings, const kernel::Params& params) {
  kernel::Shaders shaders{bindings, params};
  switch (kernel) {
#define KERNEL(name) \
  case Kernel::name: \
    return shaders.run_##name();
#include "passes.inc"
    KERNEL(trace_closest)
    KERNEL(trace_shadow)
#undef KERNEL
  }
}

}  // namespace lightkiln
