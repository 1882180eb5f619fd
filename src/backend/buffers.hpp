#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "backend/kernel_types.hpp"

namespace lightkiln {

/// Names one of the buffers in shaders/include/buffers.glsl.
template <class Element>
struct Buffer {
  std::uint32_t binding;
};

/// A batch holds at least this many items, on any device.
inline constexpr std::uint32_t min_batch_capacity = 1U << 15U;

namespace buffer {

using namespace kernel;
#define INPUT(slot, Type, name) inline constexpr Buffer<Type> name{slot};
#define OUTPUT INPUT
#define SCRATCH INPUT
#define TEXELS INPUT
#include "include/buffers.glsl"
#undef INPUT
#undef SCRATCH
#undef TEXELS

struct Description {
  std::string_view name;
  std::size_t element_bytes = 0;
  bool scratch = false;
  bool texels = false;
};

/// Indexed by binding.
inline constexpr std::array descriptions{
#define INPUT(slot, Type, name) Description{#name, sizeof(Type), false},
#define SCRATCH(slot, Type, name) Description{#name, sizeof(Type), true},
#define TEXELS(slot, Type, name) Description{#name, sizeof(Type), false, true},
#include "include/buffers.glsl"
#undef INPUT
#undef OUTPUT
#undef SCRATCH
#undef TEXELS
};

inline constexpr std::size_t count = descriptions.size();

/// The size of a scratch buffer for batches of `capacity` items.
constexpr std::size_t scratch_bytes(std::uint32_t binding, std::size_t capacity) {
  // Paths move between two halves as they are compacted.
  const bool halves = binding == rays.binding || binding == paths.binding;
  return descriptions[binding].element_bytes * (binding == queues.binding ? 1 : halves ? 2 * capacity : capacity);
}

}  // namespace buffer
}  // namespace lightkiln
