#include "scout/room_box.hpp"

#include <numbers>

namespace lightkiln {
namespace {

constexpr double quarter_turn = std::numbers::pi / 2;
/// A side lies as far as this share of what faces the eye there: past most furniture, and short of what a door shows.
constexpr double wall_rank = 0.75;
/// A side is closed if it stops this share of the rays that go its way.
constexpr double closed_share = 0.6;

bool is_upright(const RayHit& hit) { return !hit.escaped() && std::abs(hit.point.normal.y) < 0.2F; }

/// The turn that most of the walls agree on, of which the farther count more, since the nearer may be furniture.
double find_yaw(std::span<const RayHit> hits) {
  constexpr std::size_t bins = 45;
  std::array<dvec2, bins> sums{};  // Of the directions at four times their angle, which are one for all four walls.
  for (const RayHit& hit : hits) {
    if (!is_upright(hit)) continue;
    const double angle = 4 * std::atan2(-hit.point.normal.z, hit.point.normal.x);
    const auto bin = static_cast<std::size_t>(std::lround((angle / (4 * quarter_turn) + 2) * bins)) % bins;
    sums[bin] += dvec2(std::cos(angle), std::sin(angle)) * double{hit.distance};
  }
  const dvec2 most = std::ranges::max(sums, {}, [](const dvec2& sum) { return dot(sum, sum); });
  return std::atan2(most.y, most.x) / 4;
}

double ranked(std::vector<double> values, double rank) {
  if (values.empty()) return 0;
  const auto place = values.begin() + static_cast<std::ptrdiff_t>(rank * static_cast<double>(values.size()));
  std::ranges::nth_element(values, place);
  return *place;
}

struct Side {
  double depth = 0;
  bool is_closed = false;
};

Side find_side(std::span<const RayHit> hits, const vec3& eye, const glm::dmat3& axes, int axis, double sign) {
  std::vector<double> facing;
  std::vector<double> ahead;
  std::vector<double> walls;
  for (const RayHit& hit : hits) {
    if (hit.escaped()) continue;
    const dvec3 offset = dvec3(hit.point.position - eye) * axes * sign;
    if (is_upright(hit)) walls.push_back(offset[axis]);
    if (offset[axis] <= 0 || longest_axis(abs(offset)) != axis) continue;
    ahead.push_back(offset[axis]);
    if (std::abs(dot(dvec3(hit.point.normal), axes[axis])) > 0.9) facing.push_back(offset[axis]);
  }
  // An open side ends where the walls beside it do.
  if (static_cast<double>(ahead.size()) < closed_share * static_cast<double>(hits.size()) / 6)
    return {ranked(walls, 0.995)};
  // A vault or a round wall has little that faces the eye squarely.
  return {ranked(16 * facing.size() > ahead.size() ? facing : ahead, wall_rank), true};
}

}  // namespace

std::optional<RoomBox> fit_room_box(const Surroundings& around, const vec3& eye) {
  const double yaw = find_yaw(around.hits);
  const glm::dmat3 axes = turn_about_y(yaw);
  Bounds<dvec3> box;
  int closed = 0;
  for (int axis = 0; axis < 3; ++axis) {
    for (const double sign : {-1.0, 1.0}) {
      const Side side = find_side(around.hits, eye, axes, axis, sign);
      (sign < 0 ? box.low : box.high)[axis] = sign * std::max(side.depth, 0.0);
      closed += side.is_closed ? 1 : 0;
    }
  }
  if (closed < 5) return std::nullopt;
  return RoomBox{dvec3(eye) + axes * box.center(), box.size(), yaw};
}

}  // namespace lightkiln
