#include "core/twins.hpp"

#include <bit>

#include "core/parallel.hpp"

namespace lightkiln {
namespace {

using Corners = std::array<vec3, 3>;

std::uint64_t mixed(std::uint64_t x) {
  x *= 0x9E3779B97F4A7C15U;
  return x ^ (x >> 32U);
}

/// The same whichever corner comes first, but not for the other winding.
std::uint64_t hash_of(const Corners& corners) {
  const std::array own{hash_of_place(corners[0]), hash_of_place(corners[1]), hash_of_place(corners[2])};
  return mixed(mixed(own[0]) + own[1]) + mixed(mixed(own[1]) + own[2]) + mixed(mixed(own[2]) + own[0]);
}

}  // namespace

std::uint64_t hash_of_place(const vec3& place) {
  const uvec3 bits = std::bit_cast<uvec3>(place + 0.F);  // Adding 0 turns -0 into 0.
  return mixed(mixed(mixed(bits.x) + bits.y) + bits.z);
}

std::vector<Twin> find_twins(std::size_t count, const std::function<Corners(std::uint32_t)>& corners_of) {
  std::vector<std::uint64_t> hashes(count);
  parallel_for(count, 4096, [&](std::size_t i) { hashes[i] = hash_of(corners_of(static_cast<std::uint32_t>(i))); });
  std::vector<std::uint32_t> table(std::bit_ceil(2 * count + 1), no_index);
  const auto entry = [&](std::uint64_t hash) -> std::uint32_t& {
    std::size_t slot = hash & (table.size() - 1);
    while (table[slot] != no_index && hashes[table[slot]] != hash) slot = (slot + 1) & (table.size() - 1);
    return table[slot];
  };
  for (std::uint32_t i = 0; i < count; ++i) {
    if (std::uint32_t& first = entry(hashes[i]); first == no_index) first = i;
  }

  std::vector<Twin> twins(count);
  parallel_for(count, 4096, [&](std::size_t i) {
    const auto [a, b, c] = corners_of(static_cast<std::uint32_t>(i));
    const std::uint32_t other = entry(hash_of({a, c, b}));
    if (other == no_index || a == b || b == c || c == a) return;
    const Corners found = corners_of(other);
    for (std::uint32_t k = 0; k < 3; ++k) {
      if (found[k] == a && found[(k + 1) % 3] == c && found[(k + 2) % 3] == b) twins[i] = {other, k};
    }
  });
  return twins;
}

}  // namespace lightkiln
