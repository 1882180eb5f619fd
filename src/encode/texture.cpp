#include "encode/texture.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "core/limits.hpp"
#include "core/refusal.hpp"

namespace lightkiln {
namespace {

/// In the order of Storage. ETC1 is a subset of ETC2, and has no format of its own.
constexpr auto all_traits = std::to_array<StorageTraits>({
    {1, 4, {37, 43}, {28, 29}},
    {1, 4, {38}},
    {1, 4},
    {1, 2, {76}},
    {1, 8, {97}, {10}},
    {1, 16, {109}},
    {1, 4, {98}},
    {1, 8, {101}},
    {1, 8, {95}},
    {1, 4, {123}, {67}},
    {4, 16, {137, 138}, {77, 78}},
    {4, 16, {143}, {95}},
    {4, 8, {147, 148}},
    {4, 8, {147, 148}},
    {4, 16, {151, 152}},
    {4, 16, {157, 158}},
    {6, 16, {165, 166}},
    {4, 16, {1000066000}},
    {6, 16, {1000066004}},
    {4, 8, {1000054001, 1000054005}},
});
static_assert(all_traits.size() == static_cast<std::size_t>(Storage::pvrtc) + 1);

}  // namespace

StorageTraits traits_of(Storage storage) { return all_traits[static_cast<std::size_t>(storage)]; }

std::size_t stored_bytes(Storage storage, const ivec3& size) {
  const StorageTraits traits = traits_of(storage);
  const ivec2 blocks = max((ivec2(size) + traits.block - 1) / traits.block, storage == Storage::pvrtc ? 2 : 1);
  return traits.block_bytes * blocks.x * blocks.y * std::max(size.z, 1);
}

GpuTexture texture_with_format(std::array<std::uint32_t, 2> StorageTraits::*column, std::uint32_t format,
                               const uvec3& size) {
  check_limit(std::max({size.x, size.y, size.z}), scene_limits::image_side, "texels along one side", "bake again");
  for (std::size_t storage = all_traits.size(); format != 0 && size.x > 0 && size.y > 0 && storage-- > 0;) {
    const auto [linear, srgb] = all_traits[storage].*column;
    if (format == linear || format == srgb) return {static_cast<Storage>(storage), format == srgb, size, {}};
  }
  refuse(fmt::format("it is empty, or its format {} is not one that lightkiln writes", format), "bake again");
}

}  // namespace lightkiln
