#include "backend/cpu/passes.hpp"

#include <atomic>
#include <bit>
#include <cmath>
#include <cstring>
#include <utility>

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define FOR_EACH_PROCESSOR , gnu::target_clones("arch=x86-64-v3", "default")
#else
#define FOR_EACH_PROCESSOR
#endif

// The C++ meaning of the words that shaders/include/prelude.glsl defines for GLSL. backend/shader_types.hpp has more.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define HAS(feature) ((features & (feature)) != 0U)
// A batch runs on one thread.
#define ADD_IN_BATCH(counter, value) std::exchange(counter, counter + value)
#define OPTIMIZED [[gnu::flatten FOR_EACH_PROCESSOR]]
#define PASS(name, Parameters)                                         \
  OPTIMIZED void run_##name(uint first, uint end, Parameters given) {  \
    for (uint index = first; index < end; ++index) name(index, given); \
  }                                                                    \
  void name(uint i, [[maybe_unused]] const Parameters& params)
#define QUEUE_PASS PASS
// NOLINTEND(bugprone-macro-parentheses)

namespace lightkiln::shader {
namespace {

using glm::atan;
using glm::exp;
using glm::floor;
using glm::pow;

// NOLINTBEGIN(readability-identifier-naming): GLSL's names.
int bitCount(uint x) { return std::popcount(x); }
int findLSB(uint x) { return std::countr_zero(x); }
uint floatBitsToUint(float x) { return std::bit_cast<uint>(x); }
vec4 unpackUnorm4x8(uint x) {
  return vec4(glm::ivec4(x & 255U, (x >> 8U) & 255U, (x >> 16U) & 255U, x >> 24U)) / 255.F;
}
void atomicAnd(uint& place, uint value) { std::atomic_ref(place).fetch_and(value, std::memory_order_relaxed); }
void atomicMin(uint& place, uint value) {
  const std::atomic_ref shared(place);
  uint known = shared.load(std::memory_order_relaxed);
  while (value < known && !shared.compare_exchange_weak(known, value, std::memory_order_relaxed)) {
  }
}
// NOLINTEND(readability-identifier-naming)

/// The shaders' functions become members, and their buffers member pointers.
struct Shaders {
  const PassBindings& bindings;
  const uint features = bindings.features;

// NOLINTBEGIN(bugprone-macro-parentheses)
#define INPUT(slot, Type, name) const Type* const name = static_cast<const Type*>(bindings.buffers[slot]);
#define OUTPUT(slot, Type, name) Type* const name = static_cast<Type*>(bindings.buffers[slot]);
#define SCRATCH OUTPUT
#define FETCHED(slot, Type, name)
// NOLINTEND(bugprone-macro-parentheses)
#include "include/buffers.glsl"

  [[nodiscard]] Hit next_hit(const Ray& ray, float after, bool /*any_opaque*/) const {
    return bindings.scene->next_hit(ray, after);
  }

#include "include/queue.glsl"
#include "include/see_through.glsl"
#include "pass_sources.inc"
#undef OPTIMIZED
// Bakes take a step at a time here, in packets, and so this is not worth its time to compile.
#define OPTIMIZED
#include "tracers/follow_tail.comp"

  // The other passes of shaders/tracers, with packets for the first step. Only rays that meet a see-through surface go
  // on alone.
  void run_trace_closest(uint first, uint end, const TraceClosest& params) {
    count_rays(end - first);
    for (first += params.first_ray, end += params.first_ray; first < end; first += EmbreeScene::packet_size) {
      const uint count = min<uint>(EmbreeScene::packet_size, end - first);
      bindings.scene->first_hits({rays + first, count}, hits);
      for (uint i = first; i < first + count; ++i) {
        Hit& hit = hits[rays[i].slot];
        if (hit.triangle == none) continue;
        const bool may_pass = is_see_through(hit);
        if (HAS(feature_twins) && (hit.triangle & hit_back_face) != 0) hit = facing_twin(hit);
        if (may_pass && passes_through(params, i, hit, 0)) hit = stopping_hit(params, i, hit.distance * past_layer, 1);
        // `shade` is bound by these loads, which can overlap with tracing instead.
        if (hit.triangle == none || params.stop != stop_by_chance) continue;
        __builtin_prefetch(triangles + (hit.triangle & ~hit_back_face), 0, 2);
        if (cache_triangles != nullptr) __builtin_prefetch(cache_triangles + (hit.triangle & ~hit_back_face), 0, 2);
      }
    }
  }

  void run_trace_shadow(uint first, uint end, const TraceShadow& /*params*/) {
    count_rays(end - first);
    for (; first < end; first += EmbreeScene::packet_size) {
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

template <class Parameters>
Parameters parameters_of(const Launch& launch) {
  Parameters parameters;
  std::memcpy(static_cast<void*>(&parameters), launch.parameters.data(), sizeof(parameters));
  return parameters;
}

}  // namespace
}  // namespace lightkiln::shader

namespace lightkiln {

void run_pass(const Launch& launch, const PassBindings& bindings) {
  shader::Shaders shaders{bindings};
  const std::uint32_t end = launch.queue == shader::none ? launch.end : shaders.queues[launch.queue].size;
  switch (launch.pass) {
#define TRACER_PASS(name, Parameters) \
  case PassId::name:                  \
    return shaders.run_##name(launch.first, end, shader::parameters_of<shader::Parameters>(launch));
#define SHARED_PASS(folder, name, Parameters) TRACER_PASS(name, Parameters)
#include "passes.inc"
#undef TRACER_PASS
#undef SHARED_PASS
  }
}

}  // namespace lightkiln
