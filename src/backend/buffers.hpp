// The buffers of shaders/include/buffers.glsl, by name and with the type of their elements.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "backend/shader_types.hpp"

namespace lightkiln {

/// A name under which passes reach whatever array is bound to it.
template <class Element>
struct Buffer {
  std::uint32_t binding;
};

/// A batch has room for at least this many slots, on any device.
inline constexpr std::uint32_t min_batch_capacity = 1U << 15U;
/// Queues are handed out in turn, so a batch can have half this many in use at once.
inline constexpr std::uint32_t queue_count = 64;

namespace buffer {

using namespace shader;
#define INPUT(slot, Type, name) inline constexpr Buffer<Type> name{slot};
#define OUTPUT INPUT
#define SCRATCH INPUT
#define FETCHED INPUT
#include "include/buffers.glsl"
#undef INPUT
#undef SCRATCH
#undef FETCHED

struct Description {
  std::string_view name;
  std::size_t element_bytes = 0;
  bool scratch = false;
  bool fetched = false;
};

/// Indexed by binding.
inline constexpr std::array descriptions{
#define INPUT(slot, Type, name) Description{#name, sizeof(Type), false},
#define SCRATCH(slot, Type, name) Description{#name, sizeof(Type), true},
#define FETCHED(slot, Type, name) Description{#name, sizeof(Type), false, true},
#include "include/buffers.glsl"
#undef INPUT
#undef OUTPUT
#undef SCRATCH
#undef FETCHED
};

inline constexpr std::size_t count = descriptions.size();

/// The size of a scratch buffer for batches of `capacity` slots.
constexpr std::size_t scratch_bytes(std::uint32_t binding, std::size_t capacity) {
  // Paths move between two halves as they are compacted.
  const bool halves = binding == rays.binding || binding == paths.binding;
  const std::size_t elements = binding == queues.binding      ? queue_count
                               : binding == ray_count.binding ? 1
                               : halves                       ? 2 * capacity
                                                              : capacity;
  return descriptions[binding].element_bytes * elements;
}

}  // namespace buffer
}  // namespace lightkiln
