// next_hit() over the device's own acceleration structure. Geometry 0 is opaque, and geometry 1 see-through.
layout(binding = 63) uniform accelerationStructureEXT world;

Hit next_hit(Ray ray, float after, bool any_opaque) {
  // Ending at the first hit is only right if that cannot be a see-through one behind another.
  uint flags = any_opaque && !HAS(feature_see_through) ? gl_RayFlagsTerminateOnFirstHitEXT : 0u;
  rayQueryEXT query;
  rayQueryInitializeEXT(query, world, flags, 0xFFu, ray.origin, 0.0, ray.direction, ray.reach);
  while (rayQueryProceedEXT(query)) {
    if (rayQueryGetIntersectionTEXT(query, false) > after) rayQueryConfirmIntersectionEXT(query);
  }
  if (rayQueryGetIntersectionTypeEXT(query, true) == gl_RayQueryCommittedIntersectionNoneEXT) {
    return Hit(ray.reach, none, vec2(0.0));
  }
  uint triangle = uint(rayQueryGetIntersectionPrimitiveIndexEXT(query, true));
  if (rayQueryGetIntersectionGeometryIndexEXT(query, true) != 0) triangle += constants[0].first_see_through;
  if (!rayQueryGetIntersectionFrontFaceEXT(query, true)) triangle |= hit_back_face;
  return Hit(rayQueryGetIntersectionTEXT(query, true), triangle, rayQueryGetIntersectionBarycentricsEXT(query, true));
}
