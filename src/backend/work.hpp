// Work with rays, which a device cuts into batches, and the commands that make up one batch.
#pragma once

#include <cstring>
#include <functional>
#include <string>
#include <type_traits>

#include "backend/passes.hpp"

namespace lightkiln {

/// Called with the fraction that is done. It may throw to cancel.
using Progress = std::function<void(double)>;

template <class Parameters>
Launch launch_of(Pass<Parameters> pass, const Parameters& parameters, std::size_t threads) {
  Launch launch{.pass = pass.id, .end = static_cast<std::uint32_t>(threads)};
  std::memcpy(launch.parameters.data(), &parameters, sizeof(parameters));
  return launch;
}

/// The passes of one batch. Each sees all that those before it wrote.
class Commands {
 public:
  virtual ~Commands() = default;

  /// An empty queue.
  [[nodiscard]] virtual std::uint32_t new_queue() = 0;
  /// Whether the last few paths of a batch are best left to the pass follow_tail.
  [[nodiscard]] virtual bool prefers_one_tail() const = 0;
  /// A device that records ahead cannot know, and says no.
  [[nodiscard]] virtual bool is_known_empty(std::uint32_t queue) const = 0;

  template <class Parameters>
  void dispatch(Pass<Parameters> pass, const std::type_identity_t<Parameters>& parameters, std::size_t threads) {
    launch(launch_of(pass, parameters, threads));
  }

  /// Runs the pass for each entry of its queue.
  template <class Parameters>
  void dispatch(Pass<Parameters> pass, const std::type_identity_t<Parameters>& parameters) {
    Launch over_queue = launch_of(pass, parameters, 0);
    over_queue.queue = parameters.queue;
    launch(over_queue);
  }

 protected:
  virtual void launch(const Launch& launch) = 0;
};

/// Independent items. Each takes some slots of the scratch buffers, and none more than min_batch_capacity.
struct Work {
  std::string kind;  ///< Work of one kind takes about the same time for each slot.
  std::size_t items = 0;
  /// The slots of all items before `item`.
  std::function<std::size_t(std::size_t item)> slots_before;
  /// Issues the passes for the items [begin, end). It may be called from several threads at once.
  std::function<void(Commands&, std::size_t begin, std::size_t end)> record;
  /// Called now and then on the calling thread, while part of the work is left.
  Progress progress;

  /// The end of the batch that starts at `begin`: as many items as fit in `slots`, and at least one.
  [[nodiscard]] std::size_t batch_end(std::size_t begin, std::size_t slots) const {
    const std::size_t limit = slots_before(begin) + slots;
    std::size_t low = begin + 1;
    std::size_t high = items;
    while (low < high) {
      const std::size_t middle = (low + high + 1) / 2;
      if (slots_before(middle) <= limit) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }

  void report(std::size_t done) const {
    if (progress && done < items)
      progress(static_cast<double>(slots_before(done)) / static_cast<double>(slots_before(items)));
  }
};

}  // namespace lightkiln
