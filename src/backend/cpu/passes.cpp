#include "backend/cpu/passes.hpp"

#include <atomic>
#include <bit>
#include <cmath>
#include <cstring>
#include <numeric>
#include <utility>

#include "backend/cpu/processor.hpp"

#ifdef __x86_64__
#include <pmmintrin.h>
#endif

// The C++ meaning of the words that shaders/include/prelude.glsl defines for GLSL. backend/shader_types.hpp has more.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define HAS(feature) ((features & (feature)) != 0U)
// A batch runs on one thread.
#define ADD_IN_BATCH(counter, value) std::exchange(counter, counter + value)
#define PASS(name, Parameters)                                         \
  void run_##name(uint first, uint end, Parameters given) {            \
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

  [[nodiscard]] Hit next_hit(Ray ray, float after, bool /*any_opaque*/) const {
    Hit hit;
    ray.slot = 0;
    bindings.scene->next_hits({&ray, 1}, &after, &hit);
    return hit;
  }

#include "include/queue.glsl"
#include "include/see_through.glsl"
#include "pass_sources.inc"

// clang-format off
#include "backend/cpu/rows/row.inc"
#include "backend/cpu/rows/shade.inc"
#include "backend/cpu/rows/spawn_gather.inc"
#include "backend/cpu/rows/spawn_lamps.inc"
// clang-format on
#include "tracers/follow_tail.comp"

  // The other passes of shaders/tracers, in packets.

  /// The rays of a packet that go on through a see-through surface.
  struct Passing {
    std::array<Ray, CpuTracer::packet_size> rays;
    std::array<float, CpuTracer::packet_size> after;
    std::array<uint, CpuTracer::packet_size> indices;  ///< In their queue.
    uint count = 0;

    void add(uint index, const Ray& ray, float distance) {
      rays[count] = ray;
      after[count] = distance * past_layer;
      indices[count++] = index;
    }
  };

  void run_trace_closest(uint first, uint end, const TraceClosest& params) {
    count_rays(end - first);
    Passing passing;
    const auto stop_or_pass = [&](uint i, uint layer) {
      Hit& hit = hits[rays[i].slot];
      if (hit.triangle == none) return;
      const bool may_pass = is_see_through(hit) && layer < max_see_through_layers;
      if (HAS(feature_twins) && (hit.triangle & hit_back_face) != 0) hit = facing_twin(hit);
      if (may_pass && passes_through(params, i, hit, layer)) return passing.add(i, rays[i], hit.distance);
      // `shade` is bound by these loads, which can overlap with tracing instead.
      if (params.stop != stop_by_chance) return;
      __builtin_prefetch(triangles + (hit.triangle & ~hit_back_face), 0, 2);
      if (cache_triangles != nullptr) __builtin_prefetch(cache_triangles + (hit.triangle & ~hit_back_face), 0, 2);
    };
    for (first += params.first_ray, end += params.first_ray; first < end; first += CpuTracer::packet_size) {
      const uint count = min<uint>(CpuTracer::packet_size, end - first);
      bindings.scene->first_hits({rays + first, count}, hits);
      for (uint i = first; i < first + count; ++i) stop_or_pass(i, 0);
      for (uint layer = 1; passing.count > 0; ++layer) {
        bindings.scene->next_hits({passing.rays.data(), passing.count}, passing.after.data(), hits);
        for (const uint i : std::span(passing.indices).first(std::exchange(passing.count, 0))) stop_or_pass(i, layer);
      }
    }
  }

  void run_trace_shadow(uint first, uint end, const TraceShadow& /*params*/) {
    count_rays(end - first);
    Passing passing;
    for (; first < end; first += CpuTracer::packet_size) {
      const uint count = min<uint>(CpuTracer::packet_size, end - first);
      std::array<Blocker, CpuTracer::packet_size> blockers;
      bindings.scene->blockers({shadow_rays + first, count}, blockers.data());
      for (uint i = first; i < first + count; ++i) {
        if (blockers[i - first] == Blocker::nothing) deliver_shadow_light(i);
        if (blockers[i - first] == Blocker::see_through) passing.add(i, shadow_rays[i], 0);
      }
      for (uint layer = 0; passing.count > 0; ++layer) {
        bindings.scene->next_hits({passing.rays.data(), passing.count}, passing.after.data(), hits);
        for (const uint i : std::span(passing.indices).first(std::exchange(passing.count, 0))) {
          const Hit& hit = hits[shadow_rays[i].slot];
          if (shadow_goes_on(i, hit, layer)) passing.add(i, shadow_rays[i], hit.distance);
        }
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

/// While it lives, numbers too small to be normal count as zero, as on a GPU. A light's unlimited range or density
/// makes them all the time, and an x86 processor can take a hundred cycles over each.
class FlushToZero {
#ifdef __x86_64__
 public:
  FlushToZero() { _mm_setcsr(before_ | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON); }
  FlushToZero(const FlushToZero&) = delete;
  FlushToZero& operator=(const FlushToZero&) = delete;
  ~FlushToZero() { _mm_setcsr(before_); }

 private:
  unsigned before_ = _mm_getcsr();
#endif
};

/// A pass that has a version in rows also has parameters of its own.
template <class Parameters>
void run_fastest(Shaders& shaders, const auto& run_plainly, uint first, uint end, const Parameters& parameters) {
  if constexpr (requires { shaders.run_in_rows(first, end, parameters); }) {
    shaders.run_in_rows(first, end, parameters);
  } else {
    run_plainly(shaders, first, end, parameters);
  }
}

#ifdef __x86_64__

[[gnu::flatten, gnu::target("avx2,fma,bmi,bmi2")]] void run_with_avx2(const auto& run) { run(); }

/// With everything inlined, for the processors since 2013. For older ones that is not worth its time to compile.
void run_optimized(const auto& run) { has_avx2() ? run_with_avx2(run) : run(); }

#else

[[gnu::flatten]] void run_optimized(const auto& run) { run(); }

#endif

}  // namespace
}  // namespace lightkiln::shader

namespace lightkiln {

void run_pass(const Launch& launch, const PassBindings& bindings) {
  [[maybe_unused]] const shader::FlushToZero flush;
  shader::Shaders shaders{bindings};
  const std::uint32_t end = launch.queue == shader::none ? launch.end : shaders.queues[launch.queue].size;
  switch (launch.pass) {
// A tracer's time is in the CpuTracer.
#define TRACER_PASS(name, Parameters) \
  case PassId::name:                  \
    return shaders.run_##name(launch.first, end, shader::parameters_of<shader::Parameters>(launch));
#define SHARED_PASS(folder, name, Parameters)                                                       \
  case PassId::name:                                                                                \
    return shader::run_optimized([&] {                                                              \
      shader::run_fastest(                                                                          \
          shaders, [](auto& self, auto... given) { self.run_##name(given...); }, launch.first, end, \
          shader::parameters_of<shader::Parameters>(launch));                                       \
    });
#include "passes.inc"
#undef TRACER_PASS
#undef SHARED_PASS
  }
}

}  // namespace lightkiln
