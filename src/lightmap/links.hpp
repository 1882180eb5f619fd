// Links join each texel to the neighbours that its surface runs on to with nothing in between. Every link has one
// coming back.
#pragma once

#include <vector>

#include "lightmap/texels.hpp"

namespace lightkiln {

using kernel::link_step;
using kernel::linked_texel;
using kernel::Links;

/// Links `from`, going in direction `leaving`, to `to`, which it enters going in direction `entering`.
inline void connect(std::span<Links> links, std::uint32_t from, std::uint32_t leaving, std::uint32_t to,
                    std::uint32_t entering) {
  links[from].to[leaving] = kernel::link_to(to, entering);
  links[to].to[kernel::opposite(entering)] = kernel::link_to(from, kernel::opposite(leaving));
}

/// The links within charts.
Array<Links> link_neighbours(const Texels& texels);

/// A patch is all the texels that links lead to from one of them.
struct Patches {
  std::vector<std::uint32_t> of_pixel;  ///< Empty pixels all have the last, which holds nothing else.
  std::size_t count = 0;
};

Patches find_patches(std::span<const kernel::Texel> texels, std::span<const Links> links);

}  // namespace lightkiln
