// Loops across the cores, and the limit on their threads.
#pragma once

#include <cstddef>
#include <functional>

namespace lightkiln {

/// Calls `body(begin, end)` on pieces of [0, count) across the cores. Pieces are multiples of `grain` long, the last
/// one apart, but where they are cut varies from run to run. This header keeps oneTBB's out of most files.
void parallel_ranges(std::size_t count, std::size_t grain, const std::function<void(std::size_t, std::size_t)>& body);

/// Calls `body(i)` for each i in [0, count) across the cores, at least `grain` of them to a task.
template <class Body>
void parallel_for(std::size_t count, std::size_t grain, const Body& body) {
  parallel_ranges(count, grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) body(i);
  });
}

/// Runs both, side by side if a core is free.
void parallel_invoke(const std::function<void()>& first, const std::function<void()>& second);

/// How many threads the functions above use here, or would under with_threads(most).
int thread_count(int most = 0);

/// Runs `body` with the functions above limited to `threads` threads; 0 is every core.
void with_threads(int threads, const std::function<void()>& body);

}  // namespace lightkiln
