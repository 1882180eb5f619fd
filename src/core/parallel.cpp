#include "core/parallel.hpp"

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>
#include <tbb/task_arena.h>

#include <algorithm>

namespace lightkiln {

void parallel_ranges(std::size_t count, std::size_t grain, const std::function<void(std::size_t, std::size_t)>& body) {
  const tbb::blocked_range<std::size_t> pieces(0, (count + grain - 1) / grain);
  tbb::parallel_for(pieces, [&](const auto& run) { body(run.begin() * grain, std::min(count, run.end() * grain)); });
}

void parallel_invoke(const std::function<void()>& first, const std::function<void()>& second) {
  tbb::parallel_invoke(first, second);
}

int thread_count(int most) {
  const int available = tbb::this_task_arena::max_concurrency();
  return most > 0 ? std::min(most, available) : available;
}

void with_threads(int threads, const std::function<void()>& body) {
  tbb::task_arena(thread_count(threads)).execute(body);
}

}  // namespace lightkiln
