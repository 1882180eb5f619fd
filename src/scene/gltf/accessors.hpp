// Reads and adds glTF accessors.
#pragma once

#include <cstddef>

#include "scene/gltf/document.hpp"
#include "scene/gltf/elements.hpp"

namespace lightkiln {

/// An accessor's count and type, tightly packed and with no bytes yet. Refuses a type that glTF does not have.
Elements accessor_layout(const Json& accessor);

/// `layout` over the bytes that `place` points at with its "bufferView" and "byteOffset". Refuses a view too short.
Elements elements_in_view(const Document& document, const Json& place, Elements layout);

Elements read_accessor(const Document& document, std::size_t index);

/// The same, refusing elements that are not `width` wide. `role` names them in the message.
Elements read_accessor(const Document& document, std::size_t index, std::size_t width, std::string_view role);

/// Puts elements of one to four components in a view of their own, and returns the new accessor's index.
std::size_t add_accessor(Document& document, const Elements& elements, ViewTarget target);

/// The same for a vertex attribute. POSITION gets the bounds that glTF requires.
std::size_t add_attribute(Document& document, std::string_view name, const Elements& elements);

}  // namespace lightkiln
