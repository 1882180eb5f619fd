// A few texels of a large image, side by side, for passes that go by links alone. Those cost as much for an empty
// pixel.
#pragma once

#include "lightmap/links.hpp"
#include "lightmap/texel_map.hpp"
#include "transport/received_light.hpp"

namespace lightkiln {

class PackedTexels {
 public:
  /// Of all that are not empty in `map`, the host's view of `whole`.
  PackedTexels(const Texels& whole, const TexelMap& map, std::span<const Links> whole_links);

  /// Replaces its terms, but not its hidden shares, with those of the packed texels.
  void pack(ReceivedLight& light) const;
  /// Puts a packed term's colours in their places in the image.
  void unpack(std::span<const vec4> term, std::span<vec3> image) const;

  Texels texels;
  Array<Links> links;

 private:
  template <class Element>
  [[nodiscard]] Array<Element> upload(Buffer<Element> buffer, std::span<const Element> image) const;

  std::vector<std::uint32_t> pixels_;
};

}  // namespace lightkiln
