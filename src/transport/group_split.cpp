#include "transport/group_split.hpp"

#include <algorithm>
#include <cmath>

#include "backend/device.hpp"
#include "core/parallel.hpp"

namespace lightkiln {
namespace {

using shader::group_size;
using Coordinates = decltype(Outlook::coordinates);

/// A receiver that fills up a group farther away than this gets the samples and the guide of another view. Where it
/// needs more, it misses light and cannot tell, which shows as a dark speck.
constexpr float farthest_filler = 16;
/// A set of so many leaves a group unfilled instead. That wastes about 2 % of all lanes; smaller sets would waste more,
/// and are mostly clutter in one place.
constexpr std::size_t least_to_leave_unfilled = 1024;

/// A plane across one axis.
struct Divide {
  int axis = 0;
  float middle = 0;

  [[nodiscard]] auto coordinate() const {
    return [axis = axis](const Outlook& outlook) { return outlook.coordinates[axis]; };
  }
};

Divide across_widest(std::span<const Outlook> set) {
  Coordinates low = set[0].coordinates;
  Coordinates high = low;
  // A few hundred tell the shape of a set well enough.
  for (std::size_t i = 0, stride = set.size() / 256 + 1; i < set.size(); i += stride) {
    for (int axis = 0; axis < std::ssize(low); ++axis) {
      low[axis] = std::min(low[axis], set[i].coordinates[axis]);
      high[axis] = std::max(high[axis], set[i].coordinates[axis]);
    }
  }
  int widest = 0;
  for (int axis = 1; axis < std::ssize(low); ++axis) {
    if (high[axis] - low[axis] > high[widest] - low[widest]) widest = axis;
  }
  return {widest, (low[widest] + high[widest]) / 2};
}

/// Returns how many are below. It has no branches, which could not be predicted.
std::size_t put_lower_first(std::span<Outlook> set, Divide divide) {
  std::size_t below = 0;
  for (Outlook& outlook : set) {
    const bool is_below = outlook.coordinates[divide.axis] < divide.middle;
    std::swap(outlook, set[below]);
    below += is_below ? 1 : 0;
  }
  return below;
}

auto squared_distance_to(std::span<const Outlook> set) {
  Coordinates mean{};
  for (const Outlook& outlook : set) {
    for (std::size_t k = 0; k < mean.size(); ++k) mean[k] += outlook.coordinates[k] / static_cast<float>(set.size());
  }
  return [mean](const Outlook& outlook) {
    float sum = 0;
    for (std::size_t k = 0; k < mean.size(); ++k) sum += shader::square(outlook.coordinates[k] - mean[k]);
    return sum;
  };
}

/// Splits at the middle of the widest axis, moved to a whole number of groups. Returns the size of the first part.
std::size_t split_in_two(std::span<Outlook> set) {
  const Divide divide = across_widest(set);
  const auto coordinate = divide.coordinate();
  const std::size_t below = put_lower_first(set, divide);
  const std::size_t groups = (set.size() + group_size - 1) / group_size;
  // Keeping a 64th on each side bounds the depth.
  const std::size_t least = std::max<std::size_t>(groups / 64, 1);
  const std::size_t count = std::clamp((below + group_size / 2) / group_size, least, groups - least) * group_size;
  if (count == below) return count;

  // Fillers go from the side that has too many to the other.
  const bool go_up = count < below;
  const std::span giver = go_up ? set.first(below) : set.subspan(below);
  const std::span taker = go_up ? set.subspan(below) : set.first(below);
  const std::span fillers = go_up ? giver.subspan(count) : giver.first(count - below);
  const auto cut = giver.begin() + static_cast<std::ptrdiff_t>(go_up ? count : fillers.size());
  std::ranges::nth_element(giver, cut, {}, coordinate);
  if (taker.empty()) return count;
  const auto off_middle = [&](const Outlook& outlook) { return std::abs(coordinate(outlook) - divide.middle); };
  if (off_middle(std::ranges::max(fillers, {}, off_middle)) + off_middle(std::ranges::min(taker, {}, off_middle)) <=
      farthest_filler)
    return count;
  if (set.size() >= least_to_leave_unfilled) return below;

  // A flat surface has one coordinate all over, by which the fillers would be scattered across it.
  const auto distance = squared_distance_to(taker);
  std::ranges::nth_element(giver, cut, {}, [&](const Outlook& it) { return go_up ? -distance(it) : distance(it); });
  return count;
}

void order_lanes(std::span<Outlook> lanes) {
  if (lanes.size() <= 4) return;
  const std::size_t half = lanes.size() / 2;
  std::ranges::nth_element(lanes, lanes.begin() + static_cast<std::ptrdiff_t>(half), {},
                           across_widest(lanes).coordinate());
  order_lanes(lanes.first(half));
  order_lanes(lanes.subspan(half));
}

/// `sizes` runs beside `set`, and gets each group's size at its first member.
void split_set(std::span<Outlook> set, std::span<std::uint8_t> sizes) {
  if (set.size() <= group_size) {
    sizes[0] = static_cast<std::uint8_t>(set.size());
    return order_lanes(set);
  }
  const std::size_t count = split_in_two(set);
  const auto first = [&] { split_set(set.first(count), sizes.first(count)); };
  const auto second = [&] { split_set(set.subspan(count), sizes.subspan(count)); };
  if (set.size() > 8192) return parallel_invoke(first, second);
  first();
  second();
}

}  // namespace

std::vector<std::span<const Outlook>> split_into_groups(std::span<Outlook> outlooks) {
  if (outlooks.empty()) return {};
  std::vector<std::uint8_t> sizes(outlooks.size());
  split_set(outlooks, sizes);
  std::vector<std::span<const Outlook>> groups;
  for (std::size_t first = 0; first < outlooks.size(); first += sizes[first])
    groups.emplace_back(outlooks.subspan(first, sizes[first]));
  return groups;
}

}  // namespace lightkiln
