// The limits on input that docs/scenes.md states. Each is checked before the memory that it guards is allocated.
#pragma once

#include <cstdint>

namespace lightkiln::scene_limits {

inline constexpr std::uint64_t file_bytes = 0xFFFFFFFFU;  ///< What a GLB can hold.
inline constexpr std::uint64_t json_bytes = 1U << 30U;
inline constexpr std::uint64_t json_depth = 256;
inline constexpr std::uint64_t unpacked_bytes = file_bytes;  ///< Of all Draco, meshopt and sparse data together.
inline constexpr std::uint64_t nodes = 2'000'000;
inline constexpr std::uint64_t instances = 4'000'000;
inline constexpr std::uint64_t triangles = 100'000'000;           ///< The copies without a lightmap count as one.
inline constexpr std::uint64_t placed_triangles = 4'000'000'000;  ///< Counting every instance; 32 bits can number them.
inline constexpr std::uint64_t vertices = 3 * triangles;
inline constexpr std::uint64_t image_side = 16384;
inline constexpr std::uint64_t texture_pixels = 1U << 31U;  ///< Of all the textures that the bake reads together.
inline constexpr std::uint32_t uv_sets = 7;
inline constexpr std::uint64_t lods = 16;
inline constexpr std::uint64_t light_groups = 64;
inline constexpr std::uint64_t ies_values = 4'000'000;
inline constexpr double coordinate = 1e12;  ///< Metres; areas stay finite as floats.
inline constexpr double brightness = 1e15;  ///< Candela, lux or cd/m2; squares stay finite as floats.

}  // namespace lightkiln::scene_limits
