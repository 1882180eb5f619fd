#pragma once

#include "backend/device.hpp"

namespace lightkiln {

/// Traces the first `rays` of the buffer survey_rays into survey_hits, by kernel::mode_survey or kernel::mode_solid.
inline Work survey_work(std::size_t rays, std::uint32_t mode) {
  const auto record = [mode](Commands& commands, std::size_t begin, std::size_t end) {
    const auto size = static_cast<std::uint32_t>(end - begin);
    const kernel::Params batch{.count = size, .first = static_cast<std::uint32_t>(begin), .mode = mode};
    commands.dispatch(Kernel::load_rays, batch);
    commands.dispatch(Kernel::open_queue, {.count = 1, .first = kernel::none});
    commands.dispatch(Kernel::trace_closest, batch);
    commands.dispatch(Kernel::store_hits, batch);
  };
  return {"survey", rays, [](std::size_t item) { return item; }, record};
}

}  // namespace lightkiln
