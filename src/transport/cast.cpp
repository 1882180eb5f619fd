#include "transport/cast.hpp"

#include <algorithm>

#include "backend/survey.hpp"
#include "core/parallel.hpp"

namespace lightkiln {

void cast_for_each(const DeviceScene& device_scene, std::size_t items, std::size_t most,
                   const std::function<std::size_t(std::size_t, shader::Ray*)>& aim,
                   const std::function<void(std::size_t, std::span<const shader::Hit>)>& use, std::uint32_t stop) {
  Device& device = device_scene.device();
  const std::size_t rays_at_once = std::max(device.batch_capacity(), 1U << 17U);
  const std::size_t piece = std::min(items, rays_at_once / most);
  std::vector<std::size_t> counts(piece);
  for (std::size_t first = 0; first < items; first += piece) {
    const std::size_t count = std::min(piece, items - first);
    const Array<shader::Ray> aimed = device.allocate(buffer::host_rays, count * most);
    device.write(aimed, [&](std::span<shader::Ray> rays) {
      parallel_for(count, 256, [&](std::size_t i) {
        counts[i] = aim(first + i, &rays[i * most]);
        for (std::size_t k = counts[i]; k < most; ++k) rays[i * most + k].reach = -1;
      });
    });
    const Download<shader::Hit> found = trace_host_rays(device, aimed, stop);
    const std::span<const shader::Hit> hits = found.wait();
    parallel_for(count, 256, [&](std::size_t i) { use(first + i, hits.subspan(i * most, counts[i])); });
  }
}

}  // namespace lightkiln
