#include "backend/embree.hpp"

#include <fmt/core.h>

#include "core/parallel.hpp"
#include "lightkiln/error.hpp"

namespace lightkiln::embree {
namespace {

Owned<RTCDevice> open_with(const std::string& config) {
  // A build without oneTBB would pin its threads to cores.
  Owned<RTCDevice> device(rtcNewDevice((config + ",set_affinity=0").c_str()));
  check(device.get());
  return device;
}

}  // namespace

Owned<RTCDevice> open(int threads) { return open_with(fmt::format("threads={}", threads)); }

Owned<RTCDevice> open_portable() {
#ifdef __x86_64__
  const char* instructions = ",max_isa=sse4.2";
#else
  const char* instructions = "";
#endif
  return open_with(fmt::format("threads={}{}", thread_count(), instructions));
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
