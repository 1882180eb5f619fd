// Tells of a room that has the wrong size, or that no light gets into.
#pragma once

#include <functional>
#include <optional>

#include "inspect/air.hpp"
#include "inspect/findings.hpp"

namespace lightkiln {

/// A space within flat walls that is most of a scene.
struct Room {
  vec3 middle{0};
  float width = 0;          ///< As Surroundings::width().
  std::uint32_t walls = 0;  ///< The instance that most of them belong to.
  bool has_opening = false;
  bool is_one_mesh = false;  ///< It may then be a solid that is inside out.
};

/// The widest, if the scene is an interior.
std::optional<Room> find_main_room(const RayCaster& caster);

/// Tells about --units if no person could be meant to stand in the room, and says whether it did.
bool check_units(const Surfaces& surfaces, const Room& room, const Settings& settings, Findings& findings);

/// Warns of the rooms that the sky and the sun cannot get into, and names the opaque glass that shuts them out.
void check_dark_rooms(const RayCaster& caster, const std::optional<Room>& main_room,
                      const std::function<const Air&()>& air, Findings& findings);

}  // namespace lightkiln
