// Owning handles for Embree, and the few calls that differ between its versions 3 and 4.
#pragma once

#include <memory>

#if LIGHTKILN_EMBREE_MAJOR >= 4
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

namespace lightkiln::embree {

struct Release {
  void operator()(RTCDevice device) const { rtcReleaseDevice(device); }
  void operator()(RTCScene scene) const { rtcReleaseScene(scene); }
  void operator()(RTCGeometry geometry) const { rtcReleaseGeometry(geometry); }
};

template <class Pointer>
using Owned = std::unique_ptr<std::remove_pointer_t<Pointer>, Release>;

/// Throws Failure::device if Embree cannot start. `threads` limits its builders; 0 is every core.
Owned<RTCDevice> open(int threads);

/// The same, with instructions that every processor of this architecture has, so that all find the same hits.
Owned<RTCDevice> open_portable();

/// Throws Failure::device if a call on this thread has failed since the last check.
void check(RTCDevice device);

#if LIGHTKILN_EMBREE_MAJOR >= 4
inline void intersect(RTCScene scene, RTCRayHit& ray) { rtcIntersect1(scene, &ray); }
inline void intersect(RTCScene scene, const int* valid, RTCRayHit16& rays) { rtcIntersect16(valid, scene, &rays); }
inline void occluded(RTCScene scene, const int* valid, RTCRay16& rays) { rtcOccluded16(valid, scene, &rays); }
#else
inline RTCIntersectContext new_context() {
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  return context;
}
inline void intersect(RTCScene scene, RTCRayHit& ray) {
  RTCIntersectContext context = new_context();
  rtcIntersect1(scene, &context, &ray);
}
inline void intersect(RTCScene scene, const int* valid, RTCRayHit16& rays) {
  RTCIntersectContext context = new_context();
  rtcIntersect16(valid, scene, &context, &rays);
}
inline void occluded(RTCScene scene, const int* valid, RTCRay16& rays) {
  RTCIntersectContext context = new_context();
  rtcOccluded16(valid, scene, &context, &rays);
}
#endif

}  // namespace lightkiln::embree
