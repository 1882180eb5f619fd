#include "transport/cast.hpp"

#include <algorithm>

#include "backend/survey_work.hpp"
#include "core/parallel.hpp"

namespace lightkiln {

void cast_for_each(const Stage& stage, std::size_t items, std::size_t most,
                   const std::function<std::size_t(std::size_t, kernel::Ray*)>& aim,
                   const std::function<void(std::size_t, std::span<const kernel::Hit>)>& use, std::uint32_t mode) {
  Device& device = stage.device();
  const std::size_t piece = std::min<std::size_t>(items, (std::size_t{1} << 17U) / most);
  std::vector<std::size_t> counts(piece);
  for (std::size_t first = 0; first < items; first += piece) {
    const std::size_t count = std::min(piece, items - first);
    device.write(buffer::survey_rays, count * most, [&](std::span<kernel::Ray> rays) {
      parallel_for(count, 256, [&](std::size_t i) {
        counts[i] = aim(first + i, &rays[i * most]);
        for (std::size_t k = counts[i]; k < most; ++k) rays[i * most + k].reach = -1;
      });
    });
    device.reserve(buffer::survey_hits, count * most);
    device.run(survey_work(count * most, mode));
    device.read(buffer::survey_hits, 0, count * most, [&](std::span<const kernel::Hit> hits) {
      parallel_for(count, 256, [&](std::size_t i) { use(first + i, hits.subspan(i * most, counts[i])); });
    });
  }
}

}  // namespace lightkiln
