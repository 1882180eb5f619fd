#include "backend/device.hpp"

#include <fmt/core.h>

#include "backend/cpu/cpu_device.hpp"
#include "backend/ray_trial.hpp"
#include "backend/vulkan/vulkan_device.hpp"
#include "core/decimal.hpp"
#include "lightkiln/error.hpp"

namespace lightkiln {
namespace {

/// The backend that the options leave, or `automatic` if they leave both.
Backend required_backend(const DeviceOptions& options) {
  Backend backend = options.backend;
  if (options.index) {
    const std::vector<DeviceInfo> devices = list_devices();
    check_device_index(*options.index, devices);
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

std::vector<DeviceInfo> list_devices() {
  std::vector<DeviceInfo> devices = list_vulkan_devices();
  devices.push_back(cpu_device_info());
  return devices;
}

void check_device_index(int index, std::span<const DeviceInfo> devices) {
  if (index >= 0 && index < std::ssize(devices)) return;
  throw Error(Failure::device, fmt::format("there is no device {}; `lightkiln devices` lists the {} of this machine",
                                           index, devices.size()));
}

std::unique_ptr<Device> open_device(const DeviceOptions& options) {
  const Backend backend = required_backend(options);
  if (backend == Backend::vulkan) return open_vulkan_device(options);
  if (backend == Backend::cpu || !has_hardware_vulkan_device()) return open_cpu_device(options);
  std::unique_ptr<Device> gpu = open_vulkan_device(options);
  if (!options.on_slow_gpu) return gpu;
  std::unique_ptr<Device> cpu = open_cpu_device(options);
  const TrialResult rates = run_ray_trial(*gpu, *cpu);
  if (rates.gpu >= rates.cpu) return gpu;
  options.on_slow_gpu(
      fmt::format("{} traces {} million rays a second and the CPU {}, so the CPU is used; --backend vulkan "
                  "takes the GPU anyway",
                  gpu->info().name, decimal(rates.gpu / 1e6, 2), decimal(rates.cpu / 1e6, 2)));
  return cpu;
}

}  // namespace lightkiln
