// Reads reflection probes. Copy this file; it is GLSL 3.30, GLSL ES 3.00 and Vulkan GLSL. For one probe:
//
//   textureLod(cube, lk_parallax(room, position, reflected), roughness * (levels - 1.0)).rgb * scale
//
// Take the probes in the manifest's order, and give each lk_room_weight() of the weight that is left.

struct LkRoom {
  vec3 eye;     // The probe's `position`.
  vec3 middle;  // Of its `bounds`.
  vec3 half_size;
  vec2 turn;  // The cosine and the sine of its `rotation`.
};

vec3 lk_to_room(LkRoom room, vec3 v) {
  return vec3(v.x * room.turn.x - v.z * room.turn.y, v.y, v.x * room.turn.y + v.z * room.turn.x);
}

// How far a position lies outside the room, in twelfths of its least half side.
float lk_room_gap(LkRoom room, vec3 position) {
  vec3 beyond = max(abs(lk_to_room(room, position - room.middle)) - room.half_size, 0.0);
  return 12.0 * length(beyond) / min(room.half_size.x, min(room.half_size.y, room.half_size.z));
}

// 1 within the room, and 0 a little outside it. The normal keeps the far side of a thin wall out.
float lk_room_weight(LkRoom room, vec3 position, vec3 normal) {
  float margin = min(room.half_size.x, min(room.half_size.y, room.half_size.z)) / 12.0;
  return max(1.0 - lk_room_gap(room, position + normal * margin), 0.0);
}

// The direction in which the probe sees the place where a ray meets the room's walls.
vec3 lk_parallax(LkRoom room, vec3 position, vec3 direction) {
  vec3 along = lk_to_room(room, direction);
  vec3 from = lk_to_room(room, position - room.middle) * sign(along);
  vec3 reach = max(room.half_size - from, 0.0) / max(abs(along), 1e-9);
  return position + direction * min(reach.x, min(reach.y, reach.z)) - room.eye;
}
