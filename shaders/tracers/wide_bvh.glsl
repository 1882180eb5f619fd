// next_hit() over a compressed 8-wide BVH (Ylitie, Karras and Laine 2017). backend/vulkan/wide_bvh.hpp has the layout.
#include "tracers/triangle.glsl"

// A stack in a private array takes a register for each word, which halves a GPU's occupancy. So the entries that nearly
// every ray needs are in shared memory, and the rest in an array so long that compilers leave it in memory.
const uint shared_entries = 8u;
const uint private_entries = 40u;
shared uvec2 shared_stack[shared_entries * gl_WorkGroupSize.x];
// Three more entries hold the world's ray while an instance is visited, for the same reason.
uvec2 private_stack[private_entries + 3u];

void keep_world_ray(Ray ray) {
  UNROLL for (uint k = 0u; k < 3u; ++k) private_stack[private_entries + k] =
      floatBitsToUint(vec2(ray.origin[k], ray.direction[k]));
}

Ray world_ray() {
  vec2 x = uintBitsToFloat(private_stack[private_entries]);
  vec2 y = uintBitsToFloat(private_stack[private_entries + 1u]);
  vec2 z = uintBitsToFloat(private_stack[private_entries + 2u]);
  return Ray(vec3(x[0], y[0], z[0]), 0.0, vec3(x[1], y[1], z[1]), 0u);
}

void push(inout uint depth, uvec2 entry) {
  if (depth < shared_entries) {
    shared_stack[depth * gl_WorkGroupSize.x + gl_LocalInvocationIndex] = entry;
  } else {
    private_stack[depth - shared_entries] = entry;
  }
  ++depth;
}

uvec2 pop(inout uint depth) {
  --depth;
  if (depth < shared_entries) return shared_stack[depth * gl_WorkGroupSize.x + gl_LocalInvocationIndex];
  return private_stack[depth - shared_entries];
}

vec4 bytes_of(uint word) { return vec4(ivec4((uvec4(word) >> uvec4(0, 8, 16, 24)) & 255u)); }

// Tests four children, whose quantized planes are a byte each. Returns their bits of the node's hit mask: inner
// children in the top byte, in the order to visit them, and triangles below.
uint intersect_children(uint meta, uvec3 near, uvec3 far, vec3 scale, vec3 near_base, vec3 far_base, float reach,
                        uint octant) {
  vec4 enter = max(max(bytes_of(near.x) * scale.x + near_base.x, bytes_of(near.y) * scale.y + near_base.y),
                   max(bytes_of(near.z) * scale.z + near_base.z, vec4(0.0)));
  vec4 leave = min(min(bytes_of(far.x) * scale.x + far_base.x, bytes_of(far.y) * scale.y + far_base.y),
                   min(bytes_of(far.z) * scale.z + far_base.z, vec4(reach)));
  uint inner = ((meta & (meta << 1u)) >> 4u) & 0x01010101u;
  uvec4 bytes = uvec4(meta ^ (inner * octant)) >> uvec4(0, 8, 16, 24);
  uvec4 bits = mix(uvec4(0u), ((bytes >> 5u) & 7u) << (bytes & 31u), lessThanEqual(enter, leave));
  return bits.x | bits.y | bits.z | bits.w;
}

LocalRay enter_instance(Ray ray, uint node, uint instance) {
  vec4 x = uintBitsToFloat(texelFetch(bvh_nodes, int(node + 2u)));
  vec4 y = uintBitsToFloat(texelFetch(bvh_nodes, int(node + 3u)));
  vec4 z = uintBitsToFloat(texelFetch(bvh_nodes, int(node + 4u)));
  mat3 rows = mat3(x.xyz, y.xyz, z.xyz);
  return local_ray((ray.origin - vec3(x.w, y.w, z.w)) * rows, ray.direction * rows, instance);
}

uint octant_of(bvec3 backward) { return (backward.x ? 0u : 1u) | (backward.y ? 0u : 2u) | (backward.z ? 0u : 4u); }

// Marks siblings in a prototype's tree. The first that are popped without it end the visit to an instance.
const uint within_instance = 256u;

Hit next_hit(Ray ray, float after, bool any_opaque) {
  Hit hit = Hit(ray.reach, none, vec2(0.0), none, 0u);
  LocalRay local = local_ray(ray.origin, ray.direction, none);
  if (HAS(feature_instances)) keep_world_ray(ray);
  uint first_see_through = constants[0].first_see_through;

  // A group of siblings: x is the first, y holds those left to visit in its top byte and the inner ones in its lowest.
  uint depth = 0u;
  uvec2 siblings = uvec2(0u, 0x80000000u);
  do {
    bvec3 backward = lessThan(local.inverse, vec3(0.0));
    uint octant = octant_of(backward);
    uint bit = uint(findMSB(siblings.y));
    siblings.y ^= 1u << bit;
    uint node = 5u * (siblings.x + uint(bitCount(siblings.y & 255u & ((1u << ((bit - 24u) ^ octant)) - 1u))));

    uvec4 frame = texelFetch(bvh_nodes, int(node));
    if (HAS(feature_instances) && frame.w == 0u) {
      // On to the root at once, so that lanes which enter an instance keep step with those that test a node.
      if (siblings.y > 0x00FFFFFFu) push(depth, siblings);
      siblings.y = 0u;
      local = enter_instance(world_ray(), node, frame.y);
      backward = lessThan(local.inverse, vec3(0.0));
      octant = octant_of(backward);
      node = 5u * frame.x;
      frame = texelFetch(bvh_nodes, int(node));
    }
    uvec4 links = texelFetch(bvh_nodes, int(node + 1u));
    uvec4 x = texelFetch(bvh_nodes, int(node + 2u));
    uvec4 y = texelFetch(bvh_nodes, int(node + 3u));
    uvec4 z = texelFetch(bvh_nodes, int(node + 4u));
    x = backward.x ? x.zwxy : x;
    y = backward.y ? y.zwxy : y;
    z = backward.z ? z.zwxy : z;
    vec3 scale = uintBitsToFloat(((uvec3(frame.w) >> uvec3(0, 8, 16)) & 255u) << 23u) * local.inverse;
    vec3 base = (uintBitsToFloat(frame.xyz) - local.origin) * local.inverse;
    // Widened by the worst rounding of these sums, so that no box is missed by a ray that meets its contents.
    vec3 error = (abs(base) + abs(scale) * 255.0) * 4e-7;
    uint mask = intersect_children(links.z, uvec3(x.x, y.x, z.x), uvec3(x.z, y.z, z.z), scale, base - error,
                                   base + error, hit.distance, octant) |
                intersect_children(links.w, uvec3(x.y, y.y, z.y), uvec3(x.w, y.w, z.w), scale, base - error,
                                   base + error, hit.distance, octant);

    bool blocked = false;
    for (uint left = mask & 0x00FFFFFFu; left != 0u && !blocked; left &= left - 1u) {
      blocked = intersect_triangle(links.y + uint(findLSB(left)), local, after, first_see_through, hit) && any_opaque;
    }
    if (blocked) break;

    if (mask > 0x00FFFFFFu) {
      if (siblings.y > 0x00FFFFFFu) push(depth, siblings);
      siblings = uvec2(links.x, (mask & 0xFF000000u) | (frame.w >> 24u));
      if (HAS(feature_instances) && local.instance != none) siblings.y |= within_instance;
    } else if (siblings.y <= 0x00FFFFFFu && depth > 0u) {
      siblings = pop(depth);
      if (HAS(feature_instances) && local.instance != none && (siblings.y & within_instance) == 0u) {
        Ray outer = world_ray();
        local = local_ray(outer.origin, outer.direction, none);
      }
    }
  } while (siblings.y > 0x00FFFFFFu);
  return hit;
}
