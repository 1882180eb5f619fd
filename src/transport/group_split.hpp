// The k-d split that makes groups of receivers.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace lightkiln {

/// A receiver as a point in a space where distance means a different view: position in receivers' sizes, then normal
/// and importance.
struct Outlook {
  std::array<float, 7> coordinates;
  std::uint32_t receiver;
};

/// Reorders them so that neighbours are next to each other, and returns the runs that are groups. Nearly all have
/// shader::group_size members, and none has more.
std::vector<std::span<const Outlook>> split_into_groups(std::span<Outlook> outlooks);

}  // namespace lightkiln
