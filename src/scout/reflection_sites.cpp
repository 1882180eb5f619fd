#include "scout/reflection_sites.hpp"

#include <fmt/core.h>

#include "core/parallel.hpp"
#include "scout/glances.hpp"
#include "scout/room_box.hpp"

namespace lightkiln {
namespace {

constexpr std::size_t viewer_count = 4096;
constexpr std::uint32_t lines_around = 160;
/// A loader tries each probe's box for every pixel.
constexpr std::size_t most_rooms = 48;
/// Fewer viewers than this agree on a box by chance.
constexpr std::size_t least_viewers = 4;
/// Above the floor, in metres.
constexpr double eye_height = 1.5;

/// A place where a viewer can be, in the world, and the room that it seems to be in.
struct Viewer {
  dvec3 eye{0};
  std::optional<RoomBox> room;
  float open_share = 0;
  bool is_served = false;
};

/// One that stands in a doorway takes two rooms for one, but few others agree with it.
bool agree(const RoomBox& a, const RoomBox& b) {
  constexpr double slack = 0.12;
  if (std::abs(a.middle.y - b.middle.y) > slack * a.size.y || distance(a.middle, b.middle) > slack * length(a.size))
    return false;
  const glm::dmat3 turn = turn_about_y(b.yaw - a.yaw);
  const dvec3 size = abs(turn[0]) * b.size.x + turn[1] * b.size.y + abs(turn[2]) * b.size.z;
  return all(lessThan(abs(a.offset_of(b.middle)) + abs(size - a.size) / 2.0, slack * a.size));
}

class SiteFinder {
 public:
  explicit SiteFinder(const Scene& scene) : faces_(scene, 0), origin_(faces_.surfaces().origin()) {
    for (const Glance& glance : take_glances(faces_, viewer_count)) viewers_.push_back({origin_ + dvec3(glance.eye)});
    parallel_for(viewers_.size(), 16, [&](std::size_t i) { look_around(viewers_[i]); });
    agreeing_.resize(viewers_.size());
    parallel_for(viewers_.size(), 16, [&](std::size_t i) {
      for (std::size_t k = 0; viewers_[i].room && k < viewers_.size(); ++k) {
        if (viewers_[k].room && agree(*viewers_[i].room, *viewers_[k].room)) agreeing_[i].push_back(k);
      }
    });
  }

  void serve(const RoomBox& room) {
    for (Viewer& viewer : viewers_) viewer.is_served |= room.holds(viewer.eye);
  }

  /// The one that most of the viewers who are left agree on.
  std::optional<ReflectionSite> next_room() {
    std::size_t best = 0;
    std::size_t most = 0;
    for (std::size_t i = 0; i < viewers_.size(); ++i) {
      if (viewers_[i].is_served) continue;
      const std::size_t count =
          std::ranges::count(agreeing_[i], false, [&](std::size_t k) { return viewers_[k].is_served; });
      if (count > most) std::tie(best, most) = std::pair(i, count);
    }
    if (most < least_viewers) return std::nullopt;
    // The box that those agree on is surest as the one nearest its middle sees it.
    const dvec3 middle = viewers_[best].room->middle;
    const Viewer& central = viewers_[std::ranges::min(
        agreeing_[best], {}, [&](std::size_t k) { return distance(viewers_[k].eye, middle); })];
    for (const std::size_t k : agreeing_[best]) viewers_[k].is_served = true;
    serve(*central.room);
    return ReflectionSite{"", eye_in(*central.room, central.eye), central.room};
  }

  /// The place that sees most sky, near the middle of those that are in no room.
  [[nodiscard]] std::optional<ReflectionSite> outdoors(bool is_needed) const {
    std::vector<const Viewer*> outside;
    dvec3 sum(0);
    for (const Viewer& viewer : viewers_) {
      if (!viewer.is_served && (is_needed || (!viewer.room && viewer.open_share > 0.1F)))
        sum += outside.emplace_back(&viewer)->eye;
    }
    if (outside.size() < (is_needed ? 1 : least_viewers)) return std::nullopt;
    const dvec3 middle = sum / static_cast<double>(outside.size());
    const Viewer* best = std::ranges::max(outside, {}, [&](const Viewer* viewer) {
      return std::min(viewer->open_share, 0.5F) - distance(viewer->eye, middle) / faces_.surfaces().size();
    });
    return ReflectionSite{"outdoors", best->eye};
  }

 private:
  void look_around(Viewer& viewer) const {
    const vec3 eye = viewer.eye - origin_;
    const Surroundings around(faces_.caster(), eye, lines_around, Stop::surface);
    viewer.open_share = around.share([](const RayHit& hit) { return hit.escaped(); });
    const std::optional<RoomBox> room = fit_room_box(around, eye);
    if (!room || std::ranges::min(to_array(room->size)) < 2 * least_room_width(faces_.surfaces())) return;
    viewer.room = {room->middle + origin_, room->size, room->yaw};
  }

  /// As near to the middle as can be reached in a line from `known`, with nothing so close that it fills the view.
  [[nodiscard]] dvec3 eye_in(const RoomBox& room, const dvec3& known) const {
    const dvec3 wanted =
        room.middle - dvec3(0, std::max(room.size.y / 2 - std::max(eye_height, room.size.y / 4), 0.0), 0);
    const auto clearance = static_cast<float>(std::ranges::min(to_array(room.size)) / 8);
    for (const double share : {1.0, 0.75, 0.5, 0.25}) {
      const vec3 eye = mix(known, wanted, share) - origin_;
      const float crowded = Surroundings(faces_.caster(), eye, 32, Stop::surface).share([&](const RayHit& hit) {
        return hit.distance < clearance;
      });
      if (crowded == 0 && faces_.caster().is_clear(known - origin_, eye, Stop::surface)) return origin_ + dvec3(eye);
    }
    return known;
  }

  LitFaces faces_;
  dvec3 origin_;
  std::vector<Viewer> viewers_;
  std::vector<std::vector<std::size_t>> agreeing_;  ///< For each viewer.
};

ReflectionSite given_site(const std::string& name, const ReflectionProbe& probe) {
  ReflectionSite site{name};
  if (probe.bounds) {
    const Bounds<dvec3> bounds = to_bounds(*probe.bounds);
    site.room = {bounds.center(), bounds.size(), glm::radians(double{probe.rotation})};
    site.eye = bounds.center();
  }
  if (probe.position) site.eye = to_vec3(*probe.position);
  return site;
}

void add_found_sites(const Scene& scene, std::vector<ReflectionSite>& sites, Observer& observer) {
  SiteFinder finder(scene);
  for (const ReflectionSite& site : sites) {
    if (site.room) finder.serve(*site.room);
  }
  const bool has_outdoors = std::ranges::any_of(sites, [](const ReflectionSite& site) { return !site.room; });
  for (std::size_t rooms = 0; std::optional<ReflectionSite> site = finder.next_room();) {
    if (++rooms > most_rooms) {
      observer.warn(
          fmt::format("only the {} most visited rooms get a reflection probe; give the others one under "
                      "\"reflection-probes\" in the config",
                      most_rooms));
      break;
    }
    sites.emplace_back(*site).name = fmt::format("room {}", rooms);
  }
  if (has_outdoors) return;
  if (const std::optional<ReflectionSite> site = finder.outdoors(sites.empty())) sites.push_back(*site);
  if (sites.empty())
    observer.warn("found no place for a reflection probe; give one under \"reflection-probes\" in the config");
}

}  // namespace

std::vector<ReflectionSite> place_reflection_probes(const Scene& scene, const Settings& settings, Observer& observer) {
  std::vector<ReflectionSite> sites;
  for (const auto& [name, probe] : settings.reflection_probes) {
    const ReflectionSite& site = sites.emplace_back(given_site(name, probe));
    if (site.room && !site.room->holds(site.eye))
      observer.warn(fmt::format("the reflection probe \"{}\" lies outside its bounds; move it into them", name));
  }
  if (settings.reflections.value_or(false)) add_found_sites(scene, sites, observer);
  std::ranges::stable_sort(sites, {}, [](const ReflectionSite& site) {
    return site.room ? site.room->size.x * site.room->size.y * site.room->size.z
                     : std::numeric_limits<double>::infinity();
  });
  return sites;
}

}  // namespace lightkiln
