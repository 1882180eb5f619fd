#include "backend/embree.hpp"

#include <fmt/core.h>

#include "lightkiln/error.hpp"

namespace lightkiln::embree {

Owned<RTCDevice> open(int threads) {
  Owned<RTCDevice> device(rtcNewDevice(fmt::format("threads={}", threads).c_str()));
  check(device.get());
  return device;
}

void check(RTCDevice device) {
  const RTCError error = rtcGetDeviceError(device);
  if (error == RTC_ERROR_NONE) return;
  if (error == RTC_ERROR_OUT_OF_MEMORY) {
    throw Error(Failure::device, "out of memory for the scene's BVH; bake fewer triangles, or on a larger machine");
  }
  throw Error(Failure::device, fmt::format("Embree failed with error {}; check that its library suits this processor",
                                           static_cast<int>(error)));
}

}  // namespace lightkiln::embree
