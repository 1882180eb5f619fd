// Picks one of many lamps in proportion to a bound on its light (Conty Estevez and Kulla 2018).
#ifndef LIGHTKILN_LIGHT_TREE
#define LIGHTKILN_LIGHT_TREE

#include "include/geometry.glsl"

// cos(max(a - b, 0)), from the cosines of a and b.
float cos_of_excess(float cos_a, float cos_b) {
  if (cos_a >= cos_b) return 1.0f;
  return cos_a * cos_b + sqrt(max((1.0f - cos_a * cos_a) * (1.0f - cos_b * cos_b), 0.0f));
}

// Zero only if nothing under the node can light the point.
float light_importance(uint index, vec3 position, vec3 normal) {
  LightNode node = light_nodes[index];
  vec3 offset = node.center - position;
  float distance2 = max(dot(offset, offset), 1e-20f);
  float radius2 = node.radius * node.radius;
  vec3 direction = offset / sqrt(distance2);
  float cos_bounds = distance2 > radius2 ? sqrt(1.0f - radius2 / distance2) : -1.0f;
  float cos_emitter = cos_of_excess(cos_of_excess(-dot(node.axis, direction), node.cos_spread), cos_bounds);
  float cos_receiver = cos_of_excess(dot(normal, direction), cos_bounds);
  if (cos_emitter < node.cos_reach || cos_receiver <= 0.0f || sqrt(distance2) - node.radius > node.range) return 0.0f;
  return node.intensity * max(cos_emitter, 0.01f) * cos_receiver / max(distance2, 0.5f * radius2);
}

// Returns the `light` of a leaf, or none, and rescales `u` to be uniform again.
uint pick_lamp(vec3 position, vec3 normal, INOUT(float) u, OUT(float) probability) {
  uint node = 1u;
  probability = 1.0f;
  for (uint child = light_nodes[node].first_child; child != none; child = light_nodes[node].first_child) {
    float first = light_importance(child, position, normal);
    float total = first + light_importance(child + 1u, position, normal);
    if (total <= 0.0f) return none;
    float share = first / total;
    bool take_first = u < share;
    float taken = take_first ? share : 1.0f - share;
    u = min((take_first ? u : u - share) / taken, 0.99999994f);
    probability *= taken;
    node = take_first ? child : child + 1u;
  }
  return light_nodes[node].light;
}

// The probability with which pick_lamp() reaches `leaf`.
float lamp_probability(uint leaf, vec3 position, vec3 normal) {
  float probability = 1.0f;
  for (uint node = leaf; node != 1u; node = light_nodes[node].parent) {
    float own = light_importance(node, position, normal);
    probability *= own > 0.0f ? own / (own + light_importance(node ^ 1u, position, normal)) : 0.0f;
  }
  return probability;
}

#endif
