#include "backend/vulkan/spirv.hpp"

#include <array>

namespace lightkiln::vulkan {
namespace {

using Words = std::span<const std::uint32_t>;

#include "embedded_spirv.inc"

constexpr std::uint32_t decoration_spec_id = 1;
constexpr std::uint32_t decoration_binding = 33;

/// The operand of each decoration of one kind.
std::vector<std::uint32_t> decorations(Words spirv, std::uint32_t kind) {
  constexpr std::size_t header_words = 5;
  constexpr std::uint32_t op_decorate = 71;
  std::vector<std::uint32_t> values;
  for (std::size_t at = header_words; at < spirv.size(); at += spirv[at] >> 16U) {
    if ((spirv[at] & 0xFFFFU) == op_decorate && spirv[at + 2] == kind) values.push_back(spirv[at + 3]);
  }
  return values;
}

}  // namespace

Words spirv_of(PassId pass, Traversal traversal) {
  const auto variant = static_cast<std::size_t>(traversal);
  switch (pass) {
#define TRACER_PASS(name, Parameters) \
  case PassId::name:                  \
    return std::array<Words, 3>{spirv_##name##_wide_bvh, spirv_##name##_binary_bvh, spirv_##name##_ray_query}[variant];
#define SHARED_PASS(folder, name, Parameters) \
  case PassId::name:                          \
    return spirv_##name;
#include "passes.inc"
#undef TRACER_PASS
#undef SHARED_PASS
  }
  return {};
}

std::vector<std::uint32_t> bindings_of(Words spirv) { return decorations(spirv, decoration_binding); }

bool is_specialized(Words spirv) { return !decorations(spirv, decoration_spec_id).empty(); }

}  // namespace lightkiln::vulkan
