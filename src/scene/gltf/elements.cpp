#include "scene/gltf/elements.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <type_traits>

namespace lightkiln {
namespace {

static_assert(std::endian::native == std::endian::little, "glTF's binary data is read in place");

template <class Result>
std::vector<Result> face_values(const Elements& elements) {
  std::vector<Result> values(elements.count * elements.width);
  with_component_type(elements.component, [&]<class Stored>(Stored) {
    const auto convert = [](const std::byte* from, std::span<Result> to) {
      for (std::size_t i = 0; i < to.size(); ++i) {
        // NOLINTNEXTLINE(bugprone-signed-char-misuse): a signed byte is a number here, not a character.
        to[i] = static_cast<Result>(load_unaligned<Stored>(from + i * sizeof(Stored)));
      }
    };
    if (elements.stride == elements.element_size()) return convert(elements.at(0), values);
    for (std::size_t i = 0; i < elements.count; ++i) {
      convert(elements.at(i), std::span(values).subspan(i * elements.width, elements.width));
    }
  });
  return values;
}

}  // namespace

std::size_t component_size(Component component) {
  std::size_t size = 0;
  with_component_type(component, [&](auto zero) { size = sizeof zero; });
  return size;
}

Elements float_elements(std::vector<float> values, std::size_t width) {
  const std::size_t count = values.size() / width;
  return {SharedBytes(std::move(values)), count, width, width * sizeof(float), Component::float32};
}

Elements index_elements(std::span<const std::uint32_t> indices) {
  // 65535 itself restarts a strip, so glTF forbids it.
  if (std::ranges::all_of(indices, [](std::uint32_t index) { return index < 0xFFFF; })) {
    return {SharedBytes(std::vector<std::uint16_t>(indices.begin(), indices.end())), indices.size(), 1, 2,
            Component::uint16};
  }
  return {SharedBytes(std::vector(indices.begin(), indices.end())), indices.size(), 1, 4, Component::uint32};
}

std::vector<float> to_floats(const Elements& elements) {
  std::vector<float> values = face_values<float>(elements);
  with_component_type(elements.component, [&]<class Stored>(Stored) {
    if (!elements.normalized || !std::is_integral_v<Stored>) return;
    const auto largest = static_cast<float>(std::numeric_limits<Stored>::max());
    for (float& value : values) value = std::max(value / largest, -1.F);
  });
  return values;
}

std::vector<std::uint32_t> to_integers(const Elements& elements) { return face_values<std::uint32_t>(elements); }

Elements as_packed_floats(const Elements& elements) {
  if (elements.component == Component::float32 && elements.stride == elements.element_size()) return elements;
  return float_elements(to_floats(elements), elements.width);
}

Elements gather(const Elements& elements, std::span<const std::uint32_t> indices) {
  Elements result = elements;
  result.count = indices.size();
  result.stride = elements.vertex_stride();
  const std::size_t size = elements.element_size();
  std::vector<std::byte> bytes(result.count * result.stride);
  for (std::size_t i = 0; i < indices.size(); ++i) {
    std::memcpy(&bytes[i * result.stride], elements.at(indices[i]), size);
  }
  result.bytes = SharedBytes(std::move(bytes));
  return result;
}

ComponentRange component_range(const Elements& elements) {
  using Limits = std::numeric_limits<float>;
  ComponentRange range{std::vector(elements.width, Limits::max()), std::vector(elements.width, Limits::lowest())};
  with_component_type(elements.component, [&]<class Stored>(Stored) {
    for (std::size_t c = 0; c < elements.width; ++c) {
      float low = range.low[c];
      float high = range.high[c];
      for (std::size_t i = 0; i < elements.count; ++i) {
        const auto value = static_cast<float>(load_unaligned<Stored>(elements.at(i) + c * sizeof(Stored)));
        low = std::min(low, value);
        high = std::max(high, value);
      }
      range.low[c] = low;
      range.high[c] = high;
    }
  });
  return range;
}

}  // namespace lightkiln
