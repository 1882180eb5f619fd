// next_hit() over the device's own acceleration structure. Geometry 0 is opaque, and geometry 1 see-through.
layout(binding = 63) uniform accelerationStructureEXT world;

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
      uint triangle = constants[0].first_see_through + uint(rayQueryGetIntersectionPrimitiveIndexEXT(query, false));
      if (!rayQueryGetIntersectionFrontFaceEXT(query, false)) triangle |= hit_back_face;
      layer = Hit(t, triangle, rayQueryGetIntersectionBarycentricsEXT(query, false), none, 0u);
    }
  }
  if (rayQueryGetIntersectionTypeEXT(query, true) == gl_RayQueryCommittedIntersectionNoneEXT) return layer;
  uint triangle = uint(rayQueryGetIntersectionPrimitiveIndexEXT(query, true));
  if (rayQueryGetIntersectionGeometryIndexEXT(query, true) != 0) triangle += constants[0].first_see_through;
  if (!rayQueryGetIntersectionFrontFaceEXT(query, true)) triangle |= hit_back_face;
  return Hit(rayQueryGetIntersectionTEXT(query, true), triangle, rayQueryGetIntersectionBarycentricsEXT(query, true),
             none, 0u);
}
