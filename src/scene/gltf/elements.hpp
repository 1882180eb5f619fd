// The values of an accessor, in any component type.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/shared_bytes.hpp"

namespace lightkiln {

/// glTF's numbers for component types.
enum class Component { int8 = 5120, uint8 = 5121, int16 = 5122, uint16 = 5123, uint32 = 5125, float32 = 5126 };

/// Calls `visit` with a zero of the component's C++ type.
template <class Visitor>
void with_component_type(Component component, const Visitor& visit) {
  switch (component) {
    case Component::int8:
      return visit(std::int8_t{});
    case Component::uint8:
      return visit(std::uint8_t{});
    case Component::int16:
      return visit(std::int16_t{});
    case Component::uint16:
      return visit(std::uint16_t{});
    case Component::uint32:
      return visit(std::uint32_t{});
    case Component::float32:
      return visit(float{});
  }
}

/// 0 for a number that is no component type.
std::size_t component_size(Component component);

/// What an accessor holds: `count` elements of `width` components each, `stride` bytes apart.
struct Elements {
  SharedBytes bytes;
  std::size_t count = 0;
  std::size_t width = 1;
  std::size_t stride = 0;
  Component component = Component::float32;
  bool normalized = false;

  [[nodiscard]] std::size_t element_size() const { return width * component_size(component); }
  /// glTF starts each vertex of an attribute on a multiple of four bytes.
  [[nodiscard]] std::size_t vertex_stride() const { return (element_size() + 3) / 4 * 4; }
  [[nodiscard]] const std::byte* at(std::size_t index) const { return bytes.data() + index * stride; }
};

Elements float_elements(std::vector<float> values, std::size_t width);

/// In 16 bits if they fit.
Elements index_elements(std::span<const std::uint32_t> indices);

/// Every component in order, with normalized integers scaled as glTF says.
std::vector<float> to_floats(const Elements& elements);

/// Every component in order, of an integer type.
std::vector<std::uint32_t> to_integers(const Elements& elements);

/// The same values as tightly packed floats, without a copy if they are that already.
Elements as_packed_floats(const Elements& elements);

/// The elements at `indices`, laid out as a vertex attribute.
Elements gather(const Elements& elements, std::span<const std::uint32_t> indices);

/// Of each component. Integers count at face value, normalized or not, as in an accessor's `min` and `max`.
struct ComponentRange {
  std::vector<float> low;
  std::vector<float> high;
};
ComponentRange component_range(const Elements& elements);

}  // namespace lightkiln
