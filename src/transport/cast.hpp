// Rays that the host aims and reads itself. The device waits for each piece, so this is for pictures and for a few
// rays; a bake's surveys are passes.
#pragma once

#include <functional>
#include <span>

#include "transport/device_scene.hpp"

namespace lightkiln {

/// Casts up to `most` rays for each of `items`, a bounded number at a time. `aim` writes an item's rays and returns
/// how many; `use` gets their hits. Both run on several threads, and all of a piece is aimed before any of it is used.
void cast_for_each(const DeviceScene& device_scene, std::size_t items, std::size_t most,
                   const std::function<std::size_t(std::size_t, shader::Ray*)>& aim,
                   const std::function<void(std::size_t, std::span<const shader::Hit>)>& use,
                   std::uint32_t stop = shader::stop_at_opaque);

}  // namespace lightkiln
