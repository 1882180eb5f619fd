// Moves each probe out of shallow geometry and clear of surfaces, or settles it, or finds that it stays buried.
#include "include/hit_normal.glsl"

CONSTANT float probe_clearance = 0.12f;
// A probe leaves a solid through a face this near at most.
CONSTANT float max_escape = 0.65f;
// A back face nearer than this is crossed even by a probe that does not seem to be inside anything.
CONSTANT float skin_depth = 0.02f;
// Nearer to a face than this, rounding would decide which side a probe is on.
CONSTANT float touching = 0.003f;
// So few rays seldom meet a surface at its nearest.
CONSTANT float feeler_slack = 1.25f;
// One sheet hides at most half of the sphere, so more back faces than that enclose the probe.
CONSTANT float enclosed = 0.56f;
CONSTANT float behind_a_sheet = 0.35f;
// In a corner, a solid may touch others with three faces.
CONSTANT uint max_sealed_faces = 3u;
// Faces nearer to each other than this lie in one plane.
CONSTANT float coincident = 0.0003f;

// What the feelers of one probe met.
struct Surroundings {
  float backs;  // Shares of all feelers.
  float single_sided_backs;
  uint nearest;  // A feeler.
  float nearest_depth;
};

Surroundings surroundings_of(uint first_slot, float cell) {
  Surroundings around;
  around.backs = 0.0f;
  around.single_sided_backs = 0.0f;
  around.nearest = 0u;
  around.nearest_depth = unlimited;
  for (uint k = 0u; k < feelers; ++k) {
    uint triangle = hits[first_slot + k].triangle;
    if (triangle == none) continue;
    float depth = hits[first_slot + k].distance / cell;
    around.nearest = depth < around.nearest_depth ? k : around.nearest;
    around.nearest_depth = min(around.nearest_depth, depth);
    if ((triangle & hit_back_face) == 0u) continue;
    around.backs += 1.0f / float(feelers);
    if ((materials[triangles[triangle & ~hit_back_face].material].flags & material_double_sided) == 0u)
      around.single_sided_backs += 1.0f / float(feelers);
  }
  return around;
}

// The feeler that meets the nearest back face within `reach` and has no bit in `barred`; else none.
uint nearest_back_within(uint first_slot, float reach, uvec2 barred) {
  uint nearest = none;
  // Unrolled at each of its calls, this spills registers on AMD's GPUs.
  DONT_UNROLL for (uint k = 0u; k < feelers; ++k) {
    Hit hit = hits[first_slot + k];
    bool is_barred = ((k < 32u ? barred.x : barred.y) >> (k & 31u) & 1u) != 0u;
    if (is_barred || hit.triangle == none || (hit.triangle & hit_back_face) == 0u || hit.distance >= reach) continue;
    nearest = k;
    reach = hit.distance;
  }
  return nearest;
}

// Whether the back face that a feeler met lies against the front of another, as a wall's underside does on a floor.
// Rounding then gives some rays one face and some the other. Sets the bits of the feelers that end in its plane.
bool is_sealed(uint first_slot, uint feeler, float cell, INOUT(uvec2) in_plane) {
  Hit met = hits[first_slot + feeler];
  vec3 normal = hit_normal(met);
  float height = dot(vec3(feeler_directions[feeler]), normal) * met.distance;
  bool sealed = false;
  for (uint k = 0u; k < feelers; ++k) {
    Hit hit = hits[first_slot + k];
    if (hit.triangle == none) continue;
    if (abs(dot(vec3(feeler_directions[k]), normal) * hit.distance - height) > coincident * cell) continue;
    in_plane |= (k < 32u ? uvec2(1u, 0u) : uvec2(0u, 1u)) << (k & 31u);
    // A front farther off may belong to something else that stands on this face.
    sealed = sealed || ((hit.triangle & hit_back_face) == 0u && hit.distance < 2.0f * met.distance);
  }
  return sealed;
}

vec3 step_through(uint first_slot, uint feeler, float cell) {
  float depth = hits[first_slot + feeler].distance / cell;
  return vec3(feeler_directions[feeler]) * (depth + min(probe_clearance, skin_depth + depth));
}

// The step through the nearest back face within `reach` that is neither barred nor sealed; zero if there is none.
vec3 step_through_bare_face(uint first_slot, float reach, float cell, uvec2 barred) {
  for (uint face = 0u; face < max_sealed_faces; ++face) {
    uint feeler = nearest_back_within(first_slot, reach, barred);
    if (feeler == none) break;
    if (!is_sealed(first_slot, feeler, cell, barred)) return step_through(first_slot, feeler, cell);
  }
  return vec3(0.0f);
}

// For a probe that has just crossed a sealed face. If it is still behind that, the step to the nearer way out: from
// here, or the other way that it had. Zero if it has come through, as it does through a rug.
vec3 leave_dead_end(IN(FeelingProbe) probe, uint first_slot) {
  float reach = max_escape * probe.cell;
  uvec2 barred = uvec2(0u);
  uint back = nearest_back_within(first_slot, reach, barred);
  if (back == none || !is_sealed(first_slot, back, probe.cell, barred)) return vec3(0.0f);
  vec3 here = probe.offset / offset_steps;
  vec3 onward = step_through_bare_face(first_slot, reach, probe.cell, barred);
  return onward != vec3(0.0f) && length(here + onward) < length(probe.other_way) ? onward : probe.other_way - here;
}

// The step to a better place; zero if there is none. Sets the probe's other way.
vec3 next_move(IN(Surroundings) around, uint first_slot, INOUT(FeelingProbe) probe) {
  vec3 way_out = probe.other_way != vec3(0.0f) ? leave_dead_end(probe, first_slot) : vec3(0.0f);
  probe.other_way = vec3(0.0f);
  if (way_out != vec3(0.0f)) return way_out;

  float cell = probe.cell;
  bool inside = around.backs > enclosed || around.single_sided_backs > behind_a_sheet;
  float reach = (inside ? max_escape : skin_depth) * cell;
  uvec2 barred = uvec2(0u);
  uint back = around.backs > 0.0f ? nearest_back_within(first_slot, reach, barred) : none;
  if (back != none) {
    if (is_sealed(first_slot, back, cell, barred)) {
      vec3 other_step = step_through_bare_face(first_slot, reach, cell, barred);
      if (other_step != vec3(0.0f)) probe.other_way = probe.offset / offset_steps + other_step;
    }
    return step_through(first_slot, back, cell);
  }
  if (around.nearest_depth > 0.75f * probe_clearance) return vec3(0.0f);
  vec3 toward = vec3(feeler_directions[around.nearest]);
  vec3 away = hit_normal(hits[first_slot + around.nearest]);
  away = dot(away, toward) < 0.0f ? away : -away;
  float height = -dot(away, toward) * around.nearest_depth;
  float step = probe_clearance - height;
  // In a narrow gap, no farther than its middle. Its other side lies ahead, and roughly faces this one.
  for (uint k = 0u; k < feelers; ++k) {
    Hit hit = hits[first_slot + k];
    float along = dot(vec3(feeler_directions[k]), away);
    if (hit.triangle != none && along > 0.85f && abs(dot(hit_normal(hit), away)) > 0.7f)
      step = min(step, (hit.distance * along / cell - height) / 2.0f);
  }
  return step > 0.01f ? away * step : vec3(0.0f);
}

PASS(move_probes, ProbeMove) {
  FeelingProbe probe = feeling_probes[params.batch.first + i];
  if (probe.state != probe_moving) return;
  Surroundings around = surroundings_of(i * feelers, probe.cell);
  probe.is_near_geometry = around.nearest_depth < feeler_slack * depth_reach ? 1u : 0u;
  vec3 step = params.may_move != 0u ? next_move(around, i * feelers, probe) : vec3(0.0f);
  vec3 offset = floor(probe.offset + step * offset_steps + 0.5f);
  if (step != vec3(0.0f) && max_component(abs(offset)) <= offset_steps) {
    probe.offset = offset;
  } else {
    // Inside double-sided faces it may be in a hut of one sheet, and keeps whatever light is there.
    probe.state =
        around.single_sided_backs > enclosed || around.nearest_depth < touching ? probe_buried : probe_settled;
  }
  feeling_probes[params.batch.first + i] = probe;
}
