// The passes of shaders/passes.inc, by name and with the type of their parameters.
#pragma once

#include <array>
#include <cstddef>
#include <string_view>

#include "backend/shader_types.hpp"

namespace lightkiln {

enum class PassId {
#define TRACER_PASS(name, Parameters) name,
#define SHARED_PASS(folder, name, Parameters) name,
#include "passes.inc"
#undef TRACER_PASS
#undef SHARED_PASS
};

/// Indexed by PassId.
inline constexpr std::array pass_names{
#define TRACER_PASS(name, Parameters) std::string_view(#name),
#define SHARED_PASS(folder, name, Parameters) TRACER_PASS(name, Parameters)
#include "passes.inc"
#undef TRACER_PASS
};

/// With the two words of a launch's range, they fit the least room that Vulkan promises for push constants.
inline constexpr std::size_t max_parameter_bytes = 56;

template <class Parameters>
struct Pass {
  static_assert(sizeof(Parameters) <= max_parameter_bytes && alignof(Parameters) == 4);  // NOLINT(misc-redundant-*)

  PassId id;
};

namespace pass {
#define TRACER_PASS(name, Parameters) inline constexpr Pass<shader::Parameters> name{PassId::name};
#include "passes.inc"
#undef TRACER_PASS
#undef SHARED_PASS
}  // namespace pass

/// One run of a pass: for each index from `first` up to `end`, or for each entry of a queue.
struct Launch {
  PassId pass{};
  std::uint32_t first = 0;
  std::uint32_t end = 0;
  std::uint32_t queue = shader::none;
  std::array<std::byte, max_parameter_bytes> parameters{};
};

}  // namespace lightkiln
