#include "lightmap/packed_texels.hpp"

namespace lightkiln {

template <class Element>
Array<Element> PackedTexels::upload(Buffer<Element> buffer, std::span<const Element> image) const {
  Array<Element> array = texels.device.allocate(buffer, pixels_.size());
  texels.device.write(array, [&](std::span<Element> packed) {
    std::ranges::transform(pixels_, packed.begin(), [&](std::uint32_t pixel) { return image[pixel]; });
  });
  return array;
}

PackedTexels::PackedTexels(const Texels& whole, const TexelMap& map, std::span<const Links> whole_links)
    : texels(whole), pixels_(map.list([](std::uint32_t) { return true; })) {
  texels.texels = upload(buffer::texels, map.texels);
  texels.sites = upload(buffer::texel_sites, map.sites);
  std::vector<std::uint32_t> places(map.pixels());
  for (std::uint32_t i = 0; i < pixels_.size(); ++i) places[pixels_[i]] = i;
  std::vector<Links> packed;
  for (const std::uint32_t pixel : pixels_) {
    for (std::uint32_t& link : packed.emplace_back(whole_links[pixel]).to) {
      if (link != shader::none) link = shader::link_to(places[linked_texel(link)], shader::link_direction(link));
    }
  }
  links = texels.device.upload(buffer::links, packed);
}

void PackedTexels::pack(ReceivedLight& light) const {
  for (Layer& layer : light.layers) {
    for (Term& term : layer.terms) {
      const Download<vec4> whole = texels.device.download(term);
      term = upload(buffer::target_term, whole.wait());
    }
  }
}

void PackedTexels::unpack(std::span<const vec4> term, std::span<vec3> image) const {
  for (std::size_t i = 0; i < term.size(); ++i) image[pixels_[i]] = term[i];
}

}  // namespace lightkiln
