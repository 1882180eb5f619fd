// Picks one of many lamps in proportion to a bound on its light (Conty Estevez and Kulla 2018).
#ifndef LIGHTKILN_LIGHT_TREE
#define LIGHTKILN_LIGHT_TREE

#include "include/geometry.glsl"

// cos(max(a - b, 0)), from the cosines of a and b.
float cos_of_excess(float cos_a, float cos_b) {
  float of_difference = cos_a * cos_b + sqrt(max((1.0f - cos_a * cos_a) * (1.0f - cos_b * cos_b), 0.0f));
  return cos_a >= cos_b ? 1.0f : of_difference;
}

// Zero only if nothing under the node can light the point. It has no branches, so a CPU can weigh several at once.
float light_importance(IN(LightNode) node, vec3 position, vec3 normal) {
  vec3 offset = node.center - position;
  float distance2 = max(dot(offset, offset), 1e-20f);
  float radius2 = node.radius * node.radius;
  float span = sqrt(distance2);
  float per_span = 1.0f / span;
  vec3 direction = offset * per_span;
  float cos_outside = sqrt(max(1.0f - radius2 * per_span * per_span, 0.0f));
  float cos_bounds = distance2 > radius2 ? cos_outside : -1.0f;
  float cos_emitter = cos_of_excess(cos_of_excess(-dot(node.axis, direction), node.cos_spread), cos_bounds);
  float cos_receiver = cos_of_excess(dot(normal, direction), cos_bounds);
  float bound = node.intensity * max(cos_emitter, 0.01f) * max(cos_receiver, 0.0f) / max(distance2, 0.5f * radius2);
  bound = cos_emitter < node.cos_reach ? 0.0f : bound;
  return span - node.radius > node.range ? 0.0f : bound;
}

// Chooses between two children by their importances. Returns 0 or 1, and rescales `u` to be uniform again. If neither
// has any, the probability becomes zero.
uint choose_child(float first, float second, INOUT(float) u, INOUT(float) probability) {
  float total = first + second;
  float share = first / (total > 0.0f ? total : 1.0f);
  bool takes_first = u < share;
  float taken = takes_first ? share : 1.0f - share;
  u = min((takes_first ? u : u - share) / taken, below_one);
  probability *= total > 0.0f ? taken : 0.0f;
  return takes_first ? 0u : 1u;
}

struct PickedLamp {
  uint leaf;
  float probability;  // Zero if no lamp can light the point.
  float u;            // Uniform again.
};

PickedLamp pick_lamp(uint root, vec3 position, vec3 normal, float u) {
  PickedLamp picked;
  picked.leaf = root;
  picked.probability = 1.0f;
  picked.u = u;
  while (light_nodes[picked.leaf].first_child != none && picked.probability > 0.0f) {
    uint child = light_nodes[picked.leaf].first_child;
    picked.leaf =
        child + choose_child(light_importance(light_nodes[child], position, normal),
                             light_importance(light_nodes[child + 1u], position, normal), picked.u, picked.probability);
  }
  return picked;
}

// The probability with which pick_lamp() reaches `leaf`.
float lamp_probability(uint leaf, vec3 position, vec3 normal) {
  float probability = 1.0f;
  for (uint node = leaf; light_nodes[node].parent != none; node = light_nodes[node].parent) {
    float own = light_importance(light_nodes[node], position, normal);
    probability *= own > 0.0f ? own / (own + light_importance(light_nodes[node ^ 1u], position, normal)) : 0.0f;
  }
  return probability;
}

#endif
