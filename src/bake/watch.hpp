// Updates a bake whenever its files are saved.
#pragma once

#include <functional>

#include "lightkiln/bake.hpp"

namespace lightkiln {

struct WatchedScene {
  std::filesystem::path scene;
  std::filesystem::path output;
  std::optional<std::filesystem::path> config;
  /// Is called anew for each update, from any thread. It may throw Error.
  std::function<Settings()> read_settings;
};

struct WatchListener {
  std::function<void(const Summary&)> on_rough;
  std::function<void(const Summary&)> on_finished;
  /// The folder keeps what it has, until a file is saved again.
  std::function<void(const Error&)> on_failed;
};

/// Returns once the observer cancels. Throws only where no save could help: if the first settings are not valid, if the
/// first update finds no device or cannot write, or for a bug or a lack of memory.
void watch_scene(const WatchedScene& watched, const WatchListener& listener, Observer& observer);

}  // namespace lightkiln
