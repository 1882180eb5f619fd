// lightkiln_reflection.glsl in WGSL. That file has the comments.

struct LkRoom {
  eye: vec3f,
  middle: vec3f,
  half_size: vec3f,
  turn: vec2f,
}

fn lk_to_room(room: LkRoom, v: vec3f) -> vec3f {
  return vec3f(v.x * room.turn.x - v.z * room.turn.y, v.y, v.x * room.turn.y + v.z * room.turn.x);
}

fn lk_room_gap(room: LkRoom, position: vec3f) -> f32 {
  let beyond = max(abs(lk_to_room(room, position - room.middle)) - room.half_size, vec3f(0));
  return 12 * length(beyond) / min(room.half_size.x, min(room.half_size.y, room.half_size.z));
}

fn lk_room_weight(room: LkRoom, position: vec3f, normal: vec3f) -> f32 {
  let margin = min(room.half_size.x, min(room.half_size.y, room.half_size.z)) / 12;
  return max(1 - lk_room_gap(room, position + normal * margin), 0);
}

fn lk_parallax(room: LkRoom, position: vec3f, direction: vec3f) -> vec3f {
  let along = lk_to_room(room, direction);
  let start = lk_to_room(room, position - room.middle) * sign(along);
  let reach = max(room.half_size - start, vec3f(0)) / max(abs(along), vec3f(1e-9));
  return position + direction * min(reach.x, min(reach.y, reach.z)) - room.eye;
}
