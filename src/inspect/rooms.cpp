#include "inspect/rooms.hpp"

#include <fmt/core.h>

#include "core/decimal.hpp"
#include "core/parallel.hpp"
#include "inspect/surroundings.hpp"
#include "scene/files/text_encoding.hpp"

namespace lightkiln {
namespace {

/// In metres. The widest is past that of nearly any hall, and below that of a room in inches.
constexpr float narrowest_room = 0.5F;
constexpr float widest_room = 60;
constexpr float usual_room = 3;

/// Whether half of what was met faces along three axes, as a room's walls do and a bowl's or a shade's do not.
bool has_flat_walls(const Surroundings& around) {
  std::vector<std::pair<std::size_t, vec3>> axes;  // How many hits face along each.
  for (const RayHit& hit : around.hits) {
    if (hit.escaped()) continue;
    const auto known = std::ranges::find_if(
        axes, [&](const auto& axis) { return std::abs(dot(axis.second, hit.point.normal)) > 0.999F; });
    ++(known != axes.end() ? *known : axes.emplace_back(0, hit.point.normal)).first;
  }
  std::ranges::stable_sort(axes, std::greater{}, [](const auto& axis) { return axis.first; });
  if (axes.size() < 3) return false;
  const bool are_apart = std::abs(determinant(glm::mat3(axes[0].second, axes[1].second, axes[2].second))) > 0.7F;
  return are_apart && 16 * axes[2].first > around.hits.size() &&
         2 * (axes[0].first + axes[1].first + axes[2].first) > around.hits.size();
}

bool holds_lamp_or_camera(const RayCaster& caster, const vec3& point) {
  const auto is_in_view = [&](const dvec3& place, float bulb_radius) {
    return caster.is_clear(place - caster.surfaces().origin(), point, Stop::light, bulb_radius);
  };
  return std::ranges::any_of(caster.scene().lights,
                             [&](const Light& light) {
                               return light.type != LightType::directional &&
                                      is_in_view(light.position, light.bulb_radius);
                             }) ||
         std::ranges::any_of(caster.scene().cameras,
                             [&](const Camera& camera) { return is_in_view(camera.to_world[3], 0); });
}

std::optional<Room> room_around(const RayCaster& caster, const vec3& point) {
  const auto is_drawn = [&](const RayHit& hit) { return hit.is_drawn(caster.scene()); };
  // A box with one side open still counts.
  if (Surroundings(caster, point, 8, Stop::sight).share(is_drawn) < 0.6F) return std::nullopt;
  const Surroundings around(caster, point, 64, Stop::sight);
  if (around.share(is_drawn) < 0.75F || around.extent() < caster.surfaces().size() / 8 || !has_flat_walls(around))
    return std::nullopt;
  const bool is_solid = around.front_share() < 0.5F && around.escapes() == 0 && !holds_furniture(caster, around) &&
                        !holds_lamp_or_camera(caster, point);
  if (is_solid) return std::nullopt;
  return Room{point, around.width(), most_met(around.hits), around.escapes() > 0, around.instance_count() == 1};
}

bool is_named_glass(std::string name) {
  name = lower_case(name);
  constexpr std::array words{"glas", "glaz", "window", "pane", "verre", "vitr", "vidr", "vetr", "fenster", "fenetre"};
  // A panel is no pane.
  for (std::size_t at = 0; (at = name.find("panel", at)) != std::string::npos;) name[at] = ' ';
  return std::ranges::any_of(words, [&](const char* word) { return name.find(word) != std::string::npos; });
}

/// Whether it has a dark room on one side, and light on the other.
bool shuts_light_out(const RayCaster& caster, const Air& air, std::uint32_t instance) {
  constexpr std::uint32_t points = 64;
  std::array<std::uint32_t, 3> counts{};
  for (std::uint32_t k = 0; k < points; ++k) {
    const SurfacePoint point = caster.surfaces().sample(instance, k);
    for (const vec3& side : {point.normal, -point.normal}) ++counts[static_cast<int>(air.before(point, side, 0, k))];
  }
  return std::min(counts[static_cast<int>(Space::dark_room)], counts[static_cast<int>(Space::lit)]) > points / 16;
}

}  // namespace

std::optional<Room> find_main_room(const RayCaster& caster) {
  constexpr std::uint32_t tries = 64;
  std::vector<std::optional<Room>> rooms(tries);
  parallel_for(tries, 1, [&](std::size_t k) {
    const SurfacePoint point = caster.surfaces().sample(static_cast<std::uint32_t>(k));
    for (const vec3& side : {point.normal, -point.normal}) {
      if (side == vec3(0) || rooms[k]) return;
      const RayHit ahead = caster.cast(point.beside(side), side, Stop::sight);
      if (!ahead.escaped()) rooms[k] = room_around(caster, point.position + side * (ahead.distance / 2));
    }
  });
  return std::ranges::max(rooms, {}, [](const std::optional<Room>& room) { return room ? room->width : 0; });
}

bool check_units(const Surfaces& surfaces, const Room& room, const Settings& settings, Findings& findings) {
  // A cupboard may be as narrow, but then the scene around it is large.
  const bool is_tiny = room.width < narrowest_room && surfaces.size() < usual_room / 2;
  if (!is_tiny && (room.width < widest_room || room.width >= shader::unlimited)) return false;
  constexpr std::array units{0.0001, 0.001, 0.01, 0.0254, 10.0, 100.0, 1000.0};
  const double unit =
      std::ranges::min(units, {}, [&](double each) { return std::abs(std::log(each * room.width / usual_room)); });
  const double longest = std::ranges::max(to_array(surfaces.bounds().size()));
  // Whoever gives a unit or a density has looked at the size.
  std::vector<std::string>& list =
      settings.units != 1 || settings.texels_per_meter ? findings.notes : findings.warnings;
  list.push_back(fmt::format(R"(the room within "{}" loads {} m long, so the file is probably not in metres; )"
                             "--units {} makes that {} m, and --texels-per-meter keeps it as it is",
                             surfaces.scene().instances[room.walls].name, decimal(longest),
                             decimal(unit * settings.units), decimal(longest * unit)));
  return true;
}

void check_dark_rooms(const RayCaster& caster, const std::optional<Room>& main_room,
                      const std::function<const Air&()>& air, Findings& findings) {
  const Scene& scene = caster.scene();
  if (scene.sky.color == vec3(0) && std::ranges::count(scene.lights, LightType::directional, &Light::type) == 0) return;
  std::vector<std::uint32_t> panes;
  std::vector<std::string> materials;
  for (const std::uint32_t i : caster.surfaces().instances()) {
    const Instance& instance = scene.instances[i];
    const Material& material = scene.material_of(instance);
    if (!instance.cast_shadows || !(is_named_glass(material.name) || is_named_glass(instance.name))) continue;
    if (!shuts_light_out(caster, air(), i)) continue;
    panes.push_back(i);
    materials.push_back(material.name);
  }
  constexpr const char* remedy =
      R"(export it with KHR_materials_transmission or alpha blending, or give the material "transmission": 1)";
  if (!panes.empty()) {
    findings.warnings.push_back(
        fmt::format("the glass of {} is opaque, which leaves the room behind it black; its material is {}: {}",
                    list_names(scene, panes), list_names(materials), remedy));
  } else if (main_room && !main_room->has_opening && !main_room->is_one_mesh &&
             air().at(main_room->middle, 0) == Space::dark_room) {
    findings.warnings.push_back(fmt::format(
        R"(no light gets into the room within "{}", which leaves it black; if its windows have opaque glass, {})",
        scene.instances[main_room->walls].name, remedy));
  }
}

}  // namespace lightkiln
