#include "backend/vulkan/spirv.hpp"

#include <array>

namespace lightkiln::vulkan {
namespace {

using Words = std::span<const std::uint32_t>;

#include "embedded_spirv.inc"

}  // namespace

Words spirv_of(Kernel kernel, Traversal traversal) {
  const auto variant = static_cast<std::size_t>(traversal);
  switch (kernel) {
#define KERNEL(name) \
  case Kernel::name: \
    return spirv_##name;
#include "passes.inc"
#undef KERNEL
    case Kernel::trace_closest:
      return std::array<Words, 3>{spirv_trace_closest_wide_bvh, spirv_trace_closest_binary_bvh,
                                  spirv_trace_closest_ray_query}[variant];
    case Kernel::trace_shadow:
      return std::array<Words, 3>{spirv_trace_shadow_wide_bvh, spirv_trace_shadow_binary_bvh,
                                  spirv_trace_shadow_ray_query}[variant];
  }
  return {};
}

std::vector<std::uint32_t> bindings_of(Words spirv) {
  constexpr std::size_t header_words = 5;
  constexpr std::uint32_t op_decorate = 71;
  constexpr std::uint32_t decoration_binding = 33;
  std::vector<std::uint32_t> bindings;
  for (std::size_t at = header_words; at < spirv.size(); at += spirv[at] >> 16U) {
    if ((spirv[at] & 0xFFFFU) == op_decorate && spirv[at + 2] == decoration_binding) bindings.push_back(spirv[at + 3]);
  }
  return bindings;
}

}  // namespace lightkiln::vulkan
