#include "lightmap/sight.hpp"

#include <algorithm>
#include <numeric>

#include "core/parallel.hpp"

namespace lightkiln {

void cast_for_each(const Stage& stage, std::size_t items, std::size_t most,
                   const std::function<std::size_t(std::size_t, kernel::Ray*)>& aim,
                   const std::function<void(std::size_t, std::span<const kernel::Hit>)>& use, std::uint32_t mode) {
  const std::size_t piece = std::min<std::size_t>(items, (std::size_t{1} << 17U) / most);
  std::vector<kernel::Ray> rays(piece * most);
  std::vector<std::size_t> starts(piece + 1);
  for (std::size_t first = 0; first < items; first += piece) {
    const std::size_t count = std::min(piece, items - first);
    parallel_for(count, 256, [&](std::size_t i) { starts[i + 1] = aim(first + i, &rays[i * most]); });
    for (std::size_t i = 0; i < count; ++i) {
      if (starts[i] != i * most) std::copy_n(&rays[i * most], starts[i + 1], &rays[starts[i]]);
      starts[i + 1] += starts[i];
    }
    const std::vector<kernel::Hit> hits = stage.cast(std::span(rays).first(starts[count]), mode);
    parallel_for(count, 256,
                 [&](std::size_t i) { use(first + i, std::span(hits).subspan(starts[i], starts[i + 1] - starts[i])); });
  }
}

}  // namespace lightkiln
