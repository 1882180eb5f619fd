#pragma once

#include <array>
#include <vector>

#include "lightmap/texel_map.hpp"
#include "transport/stage.hpp"

namespace lightkiln {

/// For each texel, the neighbours that its surface runs on to with nothing in between, as in
/// shaders/include/filter_links.glsl. Every link has one coming back.
using Links = std::vector<uvec4>;

inline constexpr std::array<ivec2, 4> link_steps{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};

constexpr std::uint32_t linked_texel(std::uint32_t link) { return link >> 2U; }
constexpr int opposite(int direction) { return (direction + 2) % 4; }

/// Links `from`, going in direction `leaving`, to `to`, which it enters going in direction `entering`.
inline void connect(Links& links, std::uint32_t from, int leaving, std::uint32_t to, int entering) {
  links[from][leaving] = to << 2U | static_cast<std::uint32_t>(entering);
  links[to][opposite(entering)] = from << 2U | static_cast<std::uint32_t>(opposite(leaving));
}

/// The links within charts.
Links link_neighbours(const Stage& stage, const TexelMap& map);

/// For each texel, the first of all that links lead to from it: its patch.
std::vector<std::uint32_t> find_patches(const Links& links);

}  // namespace lightkiln
