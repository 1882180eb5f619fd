#include "backend/device.hpp"

#include <fmt/core.h>

#include "backend/cpu/cpu_device.hpp"
#include "backend/vulkan/vulkan_device.hpp"
#include "lightkiln/error.hpp"

namespace lightkiln {
namespace {

/// The backend that the options leave, or `automatic` if they leave both.
Backend required_backend(const DeviceOptions& options) {
  Backend backend = options.backend;
  if (options.index) {
    const std::vector<DeviceInfo> devices = list_devices();
    if (*options.index < 0 || static_cast<std::size_t>(*options.index) >= devices.size()) {
      throw Error(Failure::device,
                  fmt::format("there is no device {}; `lightkiln devices` lists the {} of this machine", *options.index,
                              devices.size()));
    }
    const DeviceInfo& device = devices[*options.index];
    if (backend != Backend::automatic && backend != device.backend) {
      throw Error(Failure::usage, fmt::format("device {} ({}) is not of the backend asked for; leave out --backend or "
                                              "--device",
                                              *options.index, device.name));
    }
    backend = device.backend;
  }
  if (options.tracer == Tracer::automatic) return backend;
  if (backend == Backend::cpu) {
    throw Error(Failure::usage,
                "--tracer chooses between Vulkan's tracers, and the CPU backend has only its own; use "
                "--backend vulkan, or leave out --tracer");
  }
  return Backend::vulkan;
}

}  // namespace

std::size_t Work::batch_end(std::size_t begin, std::size_t size) const {
  const std::size_t limit = size_before(begin) + size;
  std::size_t low = begin + 1;
  std::size_t high = items;
  while (low < high) {
    const std::size_t middle = (low + high + 1) / 2;
    if (size_before(middle) <= limit) {
      low = middle;
    } else {
      high = middle - 1;
    }
  }
  return low;
}

void Device::run_pass(std::string_view kind, Kernel kernel, std::size_t count, const kernel::Params& params) {
  run({kind, count, [](std::size_t item) { return item; },
       [&](Commands& commands, std::size_t begin, std::size_t end) {
         kernel::Params batch = params;
         batch.first += static_cast<std::uint32_t>(begin);
         batch.count = static_cast<std::uint32_t>(end - begin);
         commands.dispatch(kernel, batch);
       }});
}

std::vector<DeviceInfo> list_devices() {
  std::vector<DeviceInfo> devices = list_vulkan_devices();
  devices.push_back(cpu_device_info());
  return devices;
}

std::unique_ptr<Device> open_device(const DeviceOptions& options) {
  const Backend backend = required_backend(options);
  if (backend == Backend::vulkan || (backend == Backend::automatic && has_hardware_vulkan_device())) {
    return open_vulkan_device(options);
  }
  return open_cpu_device(options);
}

}  // namespace lightkiln
