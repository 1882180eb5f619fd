// next_hit() over the device's own acceleration structure, whose bottom levels are the pieces of
// backend/vulkan/pieces.hpp. In each, geometry 0 is opaque, and geometry 1 see-through.
layout(binding = world_binding) uniform accelerationStructureEXT world;

// Turns a hit's primitive and entry of the top level, as `triangle` and `instance` hold them, into what those names
// say.
Hit resolved(Hit hit, bool see_through) {
  if (hit.triangle == none) return hit;
  uvec4 piece = placed_pieces[hit.instance];
  uint index = (see_through ? piece.y : piece.x) + (hit.triangle & ~hit_back_face);
  hit.triangle = (piece.w != 0u ? piece_triangles[index] : index) | (hit.triangle & hit_back_face);
  hit.instance = piece.z;
  return hit;
}

// A macro, since `committed` must be a constant. Vulkan tells front from back in the prototype's space, as is wanted.
#define UNRESOLVED_HIT(query, committed)                                                \
  Hit(rayQueryGetIntersectionTEXT(query, committed),                                    \
      uint(rayQueryGetIntersectionPrimitiveIndexEXT(query, committed)) |                \
          (rayQueryGetIntersectionFrontFaceEXT(query, committed) ? 0u : hit_back_face), \
      rayQueryGetIntersectionBarycentricsEXT(query, committed),                         \
      uint(rayQueryGetIntersectionInstanceIdEXT(query, committed)), 0u)

Hit next_hit(Ray ray, float after, bool any_opaque) {
  rayQueryEXT query;
  rayQueryInitializeEXT(query, world, any_opaque ? gl_RayFlagsTerminateOnFirstHitEXT : 0u, 0xFFu, ray.origin, 0.0,
                        ray.direction, ray.reach);
  // A see-through hit must not end a shadow ray's search, so that keeps the nearest here and commits none.
  Hit layer = Hit(ray.reach, none, vec2(0.0), none, 0u);
  while (rayQueryProceedEXT(query)) {
    float t = rayQueryGetIntersectionTEXT(query, false);
    if (t <= after) continue;
    if (!any_opaque) {
      rayQueryConfirmIntersectionEXT(query);
    } else if (t < layer.distance) {
      layer = UNRESOLVED_HIT(query, false);
    }
  }
  if (rayQueryGetIntersectionTypeEXT(query, true) == gl_RayQueryCommittedIntersectionNoneEXT)
    return resolved(layer, true);
  return resolved(UNRESOLVED_HIT(query, true), rayQueryGetIntersectionGeometryIndexEXT(query, true) != 0);
}
