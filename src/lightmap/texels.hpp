// The texels of some pages, on the device. shaders/include/texel_types.glsl says how they lie there.
#pragma once

#include <vector>

#include "backend/device.hpp"

namespace lightkiln {

/// A page's place in the image of all pages.
struct PageRows {
  ivec2 size{0};
  std::uint32_t top = 0;
};

/// Stacks pages of these sizes.
std::vector<PageRows> stack_pages(std::span<const ivec2> sizes);

struct Texels {
  Device& device;
  std::vector<PageRows> pages;
  shader::TexelGrid grid{};

  Array<shader::TexelGrid> held_grid;
  Array<shader::Facet> facets;
  Array<shader::Texel> texels;
  Array<shader::TexelSite> sites;
  Array<std::uint32_t> point_facets;

  /// Makes these the texels that passes work on.
  void bind() const;
  /// Lists those of one kind, in order, and binds the list as chosen_texels. The device waits while the host learns how
  /// many they are.
  [[nodiscard]] Array<std::uint32_t> choose(std::uint32_t kind) const;
};

}  // namespace lightkiln
