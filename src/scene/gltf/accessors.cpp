#include "scene/gltf/accessors.hpp"

#include <fmt/core.h>

#include "core/refusal.hpp"

namespace lightkiln {
namespace {

std::string type_name(std::size_t width) { return width == 1 ? "SCALAR" : fmt::format("VEC{}", width); }

/// A matrix counts the padding that starts each column on a multiple of four bytes.
std::size_t width_of(const std::string& type, std::size_t component_bytes) {
  if (type == "SCALAR") return 1;
  if (type.size() == 4 && type[3] >= '2' && type[3] <= '4') {
    const std::size_t side = type[3] - '0';
    if (type.starts_with("VEC")) return side;
    if (type.starts_with("MAT")) return side * ((side * component_bytes + 3) / 4 * 4) / component_bytes;
  }
  refuse_malformed(fmt::format("an accessor has the unknown type \"{}\"", type));
}

}  // namespace

Elements accessor_layout(const Json& accessor) {
  Elements layout;
  layout.component = static_cast<Component>(whole(accessor, "componentType"));
  if (component_size(layout.component) == 0) refuse_malformed("an accessor has an unknown componentType");
  layout.width = width_of(text(accessor, "type"), component_size(layout.component));
  layout.count = whole(accessor, "count");
  layout.stride = layout.element_size();
  layout.normalized = flag(accessor, "normalized", false);
  return layout;
}

Elements elements_in_view(const Document& document, const Json& place, Elements layout) {
  constexpr std::size_t max_stride = 252;
  const std::size_t view = whole(place, "bufferView");
  if (const std::size_t stride = whole(items(document.json, "bufferViews")[view], "byteStride", 0); stride != 0) {
    if (stride < layout.element_size() || stride > max_stride) {
      refuse_malformed(fmt::format("buffer view {} has a byteStride of {} for elements of {} bytes", view, stride,
                                   layout.element_size()));
    }
    layout.stride = stride;
  }
  const std::size_t offset = whole(place, "byteOffset", 0);
  const std::size_t length = layout.count == 0 ? 0 : (layout.count - 1) * layout.stride + layout.element_size();
  if (!document.views[view].holds(offset, length)) {
    refuse_malformed(fmt::format("an accessor of {} elements runs past the end of buffer view {}, which has {} bytes",
                                 layout.count, view, document.views[view].size()));
  }
  layout.bytes = document.views[view].slice(offset, length);
  return layout;
}

Elements read_accessor(const Document& document, std::size_t index) {
  const Json& accessor = items(document.json, "accessors")[index];
  return elements_in_view(document, accessor, accessor_layout(accessor));
}

Elements read_accessor(const Document& document, std::size_t index, std::size_t width, std::string_view role) {
  Elements elements = read_accessor(document, index);
  if (elements.width != width) {
    refuse_malformed(fmt::format("accessor {} has {} components, but {} needs {}", index, elements.width, role, width));
  }
  return elements;
}

std::size_t add_accessor(Document& document, const Elements& elements, ViewTarget target) {
  const std::size_t stride = elements.stride == elements.element_size() ? 0 : elements.stride;
  Json accessor;
  accessor["bufferView"] = add_view(document, elements.bytes, target, stride);
  accessor["componentType"] = static_cast<int>(elements.component);
  accessor["count"] = elements.count;
  accessor["type"] = type_name(elements.width);
  if (elements.normalized) accessor["normalized"] = true;
  return append(document.json, "accessors", std::move(accessor));
}

std::size_t add_attribute(Document& document, std::string_view name, const Elements& elements) {
  const std::size_t index = add_accessor(document, elements, ViewTarget::vertices);
  if (name == "POSITION") {
    const ComponentRange range = component_range(elements);
    Json& accessor = document.json["accessors"][index];
    accessor["min"] = json_array(range.low);
    accessor["max"] = json_array(range.high);
  }
  return index;
}

}  // namespace lightkiln
