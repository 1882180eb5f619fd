// Links join each texel to the neighbours that its surface runs on to with nothing in between. Every link has one
// coming back.
#pragma once

#include <vector>

#include "lightmap/texels.hpp"

namespace lightkiln {

using shader::link_step;
using shader::linked_texel;
using shader::Links;

/// Links `from`, going in direction `leaving`, to `to`, which it enters going in direction `entering`.
inline void connect(std::span<Links> links, std::uint32_t from, std::uint32_t leaving, std::uint32_t to,
                    std::uint32_t entering) {
  links[from].to[leaving] = shader::link_to(to, entering);
  links[to].to[shader::opposite(entering)] = shader::link_to(from, shader::opposite(leaving));
}

/// The links within charts.
Array<Links> link_neighbours(const Texels& texels);

/// A patch is all the texels that links lead to from one of them.
struct Patches {
  std::vector<std::uint32_t> of_pixel;  ///< Empty pixels all have the last, which holds nothing else.
  std::size_t count = 0;
};

Patches find_patches(std::span<const shader::Texel> texels, std::span<const Links> links);

}  // namespace lightkiln
