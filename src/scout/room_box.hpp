// The room around a point, as a box.
#pragma once

#include "inspect/surroundings.hpp"
#include "scene/reflection_site.hpp"

namespace lightkiln {

/// In the space of the hits. Empty unless at least five of its sides are closed.
std::optional<RoomBox> fit_room_box(const Surroundings& around, const vec3& eye);

}  // namespace lightkiln
